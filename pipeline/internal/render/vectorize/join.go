package vectorize

import (
	"image"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/internal/vector/polygon"
)

// lineTolerance is how many units a line may be moved, to spare it some of its points.
const lineTolerance = 1.5

// A segment is a piece of a line, in no particular direction.
type segment [2]image.Point

// join puts segments end to end, into lines that are as long as they can be, and simplifies those.
func join(segments []segment) []vector.Path {
	neighbours := make(map[image.Point][]image.Point, len(segments))
	for _, s := range segments {
		if s[0] != s[1] {
			neighbours[s[0]] = append(neighbours[s[0]], s[1])
			neighbours[s[1]] = append(neighbours[s[1]], s[0])
		}
	}
	// extend follows segments from the end of a line, and uses them up.
	extend := func(line vector.Path) vector.Path {
		for end := line[len(line)-1]; len(neighbours[end]) > 0; end = line[len(line)-1] {
			next := neighbours[end][0]
			neighbours[end] = neighbours[end][1:]
			back := slices.Index(neighbours[next], end)
			neighbours[next] = slices.Delete(neighbours[next], back, back+1)
			line = append(line, next)
		}
		return line
	}

	var lines []vector.Path
	for _, s := range segments {
		for len(neighbours[s[0]]) > 0 {
			line := extend(vector.Path{s[0]})
			slices.Reverse(line)
			if line = simplified(extend(line)); len(line) > 1 {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// simplified reuses a line's memory. A tiny ring is left as one point.
func simplified(line vector.Path) vector.Path {
	exact := make(orb.LineString, len(line))
	for i, p := range line {
		exact[i] = orb.Point{float64(p.X), float64(p.Y)}
	}
	line = line[:0]
	for _, p := range simplify.DouglasPeucker(lineTolerance).LineString(exact) {
		line = append(line, polygon.Round(p))
	}
	return slices.Compact(line)
}
