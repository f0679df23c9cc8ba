package period

import (
	"errors"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/text/words"
)

// An Axis is the time of a dataset.
type Axis struct {
	// Column is the name of what the times were read from.
	Column string `json:"column"`
	Unit   Unit   `json:"unit"`
	// Range runs from the first slot that has a row to the last. Both are Undated if no row has a time.
	Range
	// Grain is the longest unit, weeks aside, at whose starts all the times lay: Day for dates with no clock.
	Grain Unit `json:"grain"`
	// Stated is true if the user gave the unit, and false if it was chosen from the span.
	Stated bool `json:"stated,omitzero"`
}

// nested are the units that are each made of whole slots of those before.
var nested = []Unit{Minute, Hour, Day, Month, Year}

// mostDefaultSlots allows minutes for four weeks, hours for four years, and days for a century.
const mostDefaultSlots = 40_000

// IsExact reports whether every row lay at the start of its slot, so that no part of a time was lost.
func (a *Axis) IsExact() bool { return a.Unit.Divides(a.Grain) }

// minutes returns the first and the last minute that a row may have.
func (a *Axis) minutes() Range {
	if a.IsExact() {
		return Range{First: a.Unit.FirstMinute(a.First), Last: a.Unit.FirstMinute(a.Last)}
	}
	return Range{First: a.Unit.FirstMinute(a.First), Last: a.Unit.LastMinute(a.Last)}
}

// Format writes a range as ParseRange reads it.
func (a *Axis) Format(r Range) string { return a.Unit.Format(r) }

// ParseRange reads FROM/TO, or one time that is both. Each end is included as far as it is written, and .. is an open
// end. A range that cuts through a slot is refused, since the rows of a slot cannot be told apart.
func (a *Axis) ParseRange(text string) (Range, error) {
	if a.First == Undated {
		return Range{}, errors.New("no row of the dataset has a time")
	}
	whole := Range{First: a.Unit.FirstMinute(a.First), Last: a.Unit.LastMinute(a.Last)}
	minutes, err := parseMinutes(text, whole)
	if err != nil {
		return Range{}, err
	}
	touched := Range{First: a.Unit.Of(minutes.First), Last: a.Unit.Of(minutes.Last)}
	cutsFirst := !a.Unit.Starts(minutes.First) && a.Holds(touched.First)
	cutsLast := !a.Unit.Starts(minutes.Last+1) && a.Holds(touched.Last)
	if cutsFirst || cutsLast {
		return Range{}, fmt.Errorf("%s cuts through one of the %ss that the dataset keeps; write %s%s",
			words.Quote(text), a.Unit, a.Format(touched), a.finerAdvice(minutes))
	}
	return touched, nil
}

// finerAdvice names the longest unit that some minutes are whole slots of, if the rows had so much detail.
func (a *Axis) finerAdvice(minutes Range) string {
	for _, u := range slices.Backward(nested) {
		if a.Unit.Longer(u) && !a.Grain.Longer(u) && u.Starts(minutes.First) && u.Starts(minutes.Last+1) {
			return fmt.Sprintf(", or rebuild with --time %s:%s", a.Column, u)
		}
	}
	return ""
}

// Validate checks an axis that was read from a file.
func (a *Axis) Validate() error {
	if !slices.Contains(Units, a.Unit) || !slices.Contains(nested, a.Grain) || a.First > a.Last {
		return errors.New("the time has an unknown unit, or ends before it starts")
	}
	return nil
}

// A Survey finds the span and the grain of some times. The zero value has seen none.
type Survey struct {
	minutes Range
	grain   int // an index of nested
}

// Add takes in some minutes.
func (s *Survey) Add(minutes []Slot) {
	// Subtracting 1 wraps Undated round to the largest slot, so min skips it without a branch.
	firstLessOne, last := Always.Last, Undated
	for _, minute := range minutes {
		firstLessOne = min(firstLessOne, minute-1)
		last = max(last, minute)
	}
	s.Join(Survey{minutes: Range{First: firstLessOne + 1, Last: last}, grain: len(nested) - 1})
	for s.grain > 0 && !nested[s.grain].startsAll(minutes) {
		s.grain--
	}
}

// Join takes in what another survey has seen.
func (s *Survey) Join(other Survey) {
	switch {
	case s.minutes.First == Undated && other.minutes.First != Undated:
		*s = other
	case other.minutes.First != Undated:
		s.minutes.First = min(s.minutes.First, other.minutes.First)
		s.minutes.Last = max(s.minutes.Last, other.minutes.Last)
		s.grain = min(s.grain, other.grain)
	}
}

// Axis returns the axis of the times. If unit is "", it is the shortest that the times have and that keeps the
// number of slots moderate.
func (s *Survey) Axis(column string, unit Unit) *Axis {
	a := &Axis{Column: column, Unit: unit, Grain: nested[s.grain], Stated: unit != ""}
	if !a.Stated {
		shortest := s.grain
		if s.minutes.Len() == 1 { // One date does not show that the times are months, even if it is the first of one.
			shortest = min(shortest, slices.Index(nested, Day))
		}
		fits := func(u Unit) bool { return s.slots(u).Len() <= mostDefaultSlots }
		a.Unit = nested[shortest+slices.IndexFunc(nested[shortest:], fits)] // Years always fit.
	}
	a.Range = s.slots(a.Unit)
	return a
}

func (s *Survey) slots(u Unit) Range {
	return Range{First: u.Of(s.minutes.First), Last: u.Of(s.minutes.Last)}
}

// Unite returns the axis that one build of the rows of several axes would have. Each of them can be converted to it
// with Unit.Convert.
func Unite(axes []*Axis) (*Axis, error) {
	var all Survey
	var stated Unit
	for _, a := range axes {
		all.Join(Survey{minutes: a.minutes(), grain: slices.Index(nested, a.Grain)})
		if a.Stated && stated == "" {
			stated = a.Unit
		}
	}
	united := all.Axis(axes[0].Column, stated)
	for _, a := range axes {
		converts := a.Unit.Divides(united.Unit) || a.IsExact()
		if !converts || a.Stated && a.Unit != united.Unit {
			return nil, fmt.Errorf("some keep time by the %s, and some by the %s; build all with --time %s:%[1]s",
				united.Unit, a.Unit, united.Column)
		}
	}
	return united, nil
}
