package kml

import (
	"bytes"
	"regexp"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
)

// Coordinates ought to be tuples of "lon,lat" or "lon,lat,height", with spaces between them and nowhere else.
const (
	longestTuple = 3
	heightAt     = 2
)

var (
	comma       = []byte(",")
	spacedComma = regexp.MustCompile(`\s*,\s*`)
)

// parsePoint reads one tuple. Its numbers may have only spaces between them, as those of a gx:coord do.
func parsePoint(text []byte) (p orb.Point, ok bool) {
	if !bytes.Contains(text, comma) {
		text = bytes.Join(bytes.Fields(text), comma)
	}
	points, ok := parseTuples(text)
	if !ok || len(points) != 1 {
		return p, false
	}
	return points[0], true
}

// parseTuples reads coordinates as they ought to be written, or else with spaces round their commas.
func parseTuples(text []byte) (points []orb.Point, ok bool) {
	if points, ok := parseWords(text); ok {
		return points, true
	}
	return parseWords(spacedComma.ReplaceAll(text, comma))
}

// parseWords reads a tuple from each run of text between spaces. It allows commas between
// tuples too, where the heights show where each ends: where they are all the same.
func parseWords(text []byte) (points []orb.Point, ok bool) {
	var numbers []float64
	for word := range bytes.FieldsSeq(text) {
		numbers = numbers[:0]
		for field := range bytes.SplitSeq(bytes.TrimRight(word, ","), comma) {
			v, ok := parse.Float(field)
			isMissingHeight := len(numbers) == heightAt && parse.IsMissing(field)
			if !ok && !isMissingHeight {
				return nil, false
			}
			numbers = append(numbers, v)
		}
		if len(numbers) != 2 && !areLevelTriples(numbers) {
			return nil, false
		}
		for i := 0; i < len(numbers); i += longestTuple {
			points = append(points, orb.Point{numbers[i], numbers[i+1]})
		}
	}
	return points, true
}

// areLevelTriples reports whether numbers come in threes, of which the third is always the same.
func areLevelTriples(numbers []float64) bool {
	for i := heightAt + longestTuple; i < len(numbers); i += longestTuple {
		if numbers[i] != numbers[heightAt] {
			return false
		}
	}
	return len(numbers)%longestTuple == 0
}
