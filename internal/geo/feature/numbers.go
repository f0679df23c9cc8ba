package feature

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
)

// Number returns a property that is a finite number, even one that is written as text.
func (p Properties) Number(name string) (float64, bool) { return parseNumber(p.Text(name)) }

func parseNumber(text string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
}

// codeLike matches digits that name something, such as 06037, and the signed positions in census files.
var codeLike = regexp.MustCompile(`^(0\d|\+)`)

// NumericProperties returns, sorted, the properties that are quantities in a sample of the features: most of their
// values are numbers, and neither those nor the name are a code's. The slice is never nil.
func (c *Collection) NumericProperties() []string {
	names := []string{}
	for name, texts := range c.sampleValues() {
		loose := table.Loose(name)
		isID := slices.ContainsFunc(idPatterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(loose) })
		if !isID && !slices.ContainsFunc(texts, codeLike.MatchString) && 2*countNumbers(texts) > len(texts) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func countNumbers(texts []string) int {
	count := 0
	for _, text := range texts {
		if _, ok := parseNumber(text); ok {
			count++
		}
	}
	return count
}
