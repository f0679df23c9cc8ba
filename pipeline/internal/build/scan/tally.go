package scan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/table"
)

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

// A tally counts rows, and keeps the earliest examples of each reason.
type tally struct {
	rows     int64
	undated  int64 // the usable rows that lack a time
	skipped  [reasonCount]int64
	examples [reasonCount][]Example

	// reversed counts the rows that are degrees only with x and y swapped, and reversedBound holds them.
	reversed      int64
	reversedBound orb.Bound
}

// skip counts skipped rows, and describes them only if they are to be an example.
// A worker sees its rows in order, so its first examples are its earliest.
func (t *tally) skip(why reason, rows int64, describe func() Example) {
	t.skipped[why] += rows
	if len(t.examples[why]) < examplesKept {
		t.examples[why] = append(t.examples[why], describe())
	}
}

func (t *tally) addReversed(at orb.Point) { t.joinReversed(1, at.Bound()) }

func (t *tally) joinReversed(rows int64, bound orb.Bound) {
	if rows == 0 {
		return
	}
	if t.reversed == 0 {
		t.reversedBound = bound
	}
	t.reversed += rows
	t.reversedBound = t.reversedBound.Union(bound)
}

// disprovesOrder reports whether too many rows are reversed to be slips, and they are not all one placeholder.
func (t *tally) disprovesOrder() bool {
	const rowsPerSlip = 200
	return t.reversed*rowsPerSlip >= t.rows && t.reversedBound.Bottom() < t.reversedBound.Top()
}

// merge adds the tally of another worker on the same file.
func (t *tally) merge(other *tally) {
	t.add(other, func(a, b Example) int { return cmp.Compare(a.Line, b.Line) })
}

// append adds the tally of a later file.
func (t *tally) append(later *tally) {
	t.add(later, func(Example, Example) int { return 0 })
}

func (t *tally) add(other *tally, order func(a, b Example) int) {
	t.rows += other.rows
	t.undated += other.undated
	t.joinReversed(other.reversed, other.reversedBound)
	for why := range reasonCount {
		t.skipped[why] += other.skipped[why]
		examples := slices.Concat(t.examples[why], other.examples[why])
		slices.SortStableFunc(examples, order)
		t.examples[why] = examples[:min(len(examples), examplesKept)]
	}
}

// skips lists the reasons that were met, the most frequent first.
func (t *tally) skips() []Skip {
	var skips []Skip
	for why, rows := range t.skipped {
		if rows > 0 {
			skips = append(skips, Skip{Reason: reasonNames[why], Rows: rows, Examples: t.examples[why]})
		}
	}
	slices.SortStableFunc(skips, func(a, b Skip) int { return cmp.Compare(b.Rows, a.Rows) })
	return skips
}

// nothingUsable explains a scan that found no point, by its commonest reason.
func (t *tally) nothingUsable(firstFile string) error {
	if t.rows == 0 {
		return fmt.Errorf("%s: %w", firstFile, table.ErrNoRows)
	}
	skips := t.skips()
	if len(skips) == 0 {
		return fmt.Errorf("%s: every weight is 0; is --weight the right column?", firstFile)
	}
	first := skips[0].Examples[0]
	switch {
	case skips[0].Reason == reasonNames[lineGeometry]:
		return fmt.Errorf("%s: %w, and no point among them is usable; --lines reads the lines", first.Input, ErrNoPoints)
	case t.skipped[notLine] == t.rows:
		return fmt.Errorf("%s: no row is a line; leave out --lines, or give --track to join points into lines", first.Input)
	}
	return fmt.Errorf("%s: %s %d: %s\nno usable row among %s",
		first.Input, first.Unit, first.Line, first.Problem, humanize.Comma(t.rows))
}
