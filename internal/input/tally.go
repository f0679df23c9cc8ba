package input

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"
)

// A reason is why a row is skipped.
type reason int

const (
	usable reason = iota
	tooFewFields
	tooManyFields
	emptyCoordinate
	badCoordinate
	badLongitude
	badLatitude
	polar
	badMetres
	outsideExtent
	emptyWeight
	badWeight
	negativeWeight
	weightRange
	badPixel
	wrongHemisphere
	badGeometry
	lineGeometry
	badValue
	badDate
	reasonCount
)

// These are keys of `build --json`, so they do not change.
var reasonNames = [reasonCount]string{
	tooFewFields:    "too few fields",
	tooManyFields:   "too many fields",
	emptyCoordinate: "empty coordinate",
	badCoordinate:   "coordinate is not a number",
	badLongitude:    "longitude out of range",
	badLatitude:     "latitude out of range",
	polar:           "latitude beyond Web Mercator",
	badMetres:       "metres out of range",
	outsideExtent:   "outside the extent",
	emptyWeight:     "empty weight",
	badWeight:       "weight is not a number",
	negativeWeight:  "negative weight",
	weightRange:     "weight out of range",
	badPixel:        "pixel out of range",
	wrongHemisphere: "hemisphere of the other axis",
	badGeometry:     "malformed geometry",
	lineGeometry:    "geometry is a line",
	badValue:        "value is not a number",
	badDate:         "value is not a date",
}

// examplesKept is how many rows are shown for each reason.
const examplesKept = 3

// A Skip counts the rows that were left out for one reason.
type Skip struct {
	Reason   string
	Rows     int64
	Examples []Example // the first few
}

// An Example is one skipped row.
type Example struct {
	Input string
	// Unit is what Line counts: "line", "row" or "record".
	Unit    string
	Line    int64
	Problem string
}

// A tally counts rows. One goroutine sees its rows in order, so its first
// examples are its earliest.
type tally struct {
	rows     int64
	skipped  [reasonCount]int64
	examples [reasonCount][]example
}

type example struct {
	input   int
	line    int64
	problem string
}

// skip counts a row, and describes it only if it is to be an example.
func (t *tally) skip(why reason, input int, line int64, describe func() string) {
	if t.skipped[why]++; t.skipped[why] <= examplesKept {
		t.examples[why] = append(t.examples[why], example{input, line, describe()})
	}
}

func (t *tally) merge(other *tally) {
	t.rows += other.rows
	for why := range reasonCount {
		t.skipped[why] += other.skipped[why]
		examples := slices.Concat(t.examples[why], other.examples[why])
		slices.SortFunc(examples, func(a, b example) int {
			return cmp.Or(cmp.Compare(a.input, b.input), cmp.Compare(a.line, b.line))
		})
		t.examples[why] = examples[:min(len(examples), examplesKept)]
	}
}

func (t *tally) skips(inputs []*input) (skips []Skip) {
	for why, rows := range t.skipped {
		if rows == 0 {
			continue
		}
		skip := Skip{Reason: reasonNames[why], Rows: rows}
		for _, e := range t.examples[why] {
			skip.Examples = append(skip.Examples, Example{inputs[e.input].name, inputs[e.input].unit, e.line, e.problem})
		}
		skips = append(skips, skip)
	}
	slices.SortStableFunc(skips, func(a, b Skip) int { return cmp.Compare(b.Rows, a.Rows) })
	return skips
}

// nothingUsable blames the commonest reason for a scan that found no point.
func (t *tally) nothingUsable(inputs []*input) error {
	skips := t.skips(inputs)
	switch {
	case t.rows == 0:
		return fmt.Errorf("%s: %w", inputs[0].name, errNoRows)
	case len(skips) == 0:
		return fmt.Errorf("%s: every weight is 0; is --weight the right column?", inputs[0].name)
	}
	first := skips[0].Examples[0]
	return fmt.Errorf("%s: %s %d: %s\nno usable row among %s", first.Input, first.Unit, first.Line, first.Problem, humanize.Comma(t.rows))
}
