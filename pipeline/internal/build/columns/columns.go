// Package columns settles how a table is read: which columns are its position,
// classes, weight, measures and time, how their numbers are written, and how classes
// are cut. What the flags leave open is guessed from the header and its preview.
// The outcome is a Plan, which does not change while rows flow.
package columns

import (
	"errors"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/internal/text/words"
)

// Flags say which columns to read, and how. A column is given by its name or by
// its number from 1. What is empty is guessed.
type Flags struct {
	X, Y, Geometry string
	Classes        []string // each COLUMN or COLUMN:CUT
	ClassColumns   []string
	Weight         string
	Measures       []string
	Time           string // COLUMN, or DATE+CLOCK, and perhaps :UNIT
	Track          string
	// Dimensions, if there are any, are read in place of a position. LogDimensions lists those that are Log.
	Dimensions, LogDimensions []string

	Coordinates Coordinates
	// Axes has the axes of a plane that are to be Log.
	Axes dtile.Axes
	// UnitsStated is true if Coordinates come from the user, and so override what a file declares.
	UnitsStated bool
	// ReverseGuess is true if the rows have shown that the customary order of longitude and latitude is wrong.
	ReverseGuess bool

	Decimal   string
	Order     string
	DateOrder string
	TimeZone  string
}

var errMeasureOfCounts = errors.New("--measure needs a row for each point, and these rows are counts of several")

// Check refuses flags that have no meaning, alone or together.
func (f *Flags) Check() error {
	choices := []struct {
		flag, value string
		valid       []string
	}{
		{"--decimal", f.Decimal, []string{".", ",", "point", "comma"}},
		{"--order", f.Order, []string{"latlon", "lonlat"}},
	}
	for _, c := range choices {
		if c.value != "" && !slices.Contains(c.valid, c.value) {
			return fmt.Errorf("%s %s is unknown; %s", c.flag, c.value, words.Choices(c.value, c.valid))
		}
	}
	if err := f.checkDates(); err != nil {
		return err
	}
	switch {
	case f.Geometry != "" && (f.X != "" || f.Y != ""):
		return errors.New("give --geometry or --x and --y, not both")
	case f.Weight != "" && len(f.ClassColumns) > 0:
		return errors.New("--class-columns hold the counts, so leave out --weight")
	case len(f.Measures) > 0 && len(f.ClassColumns) > 0:
		return errMeasureOfCounts
	case f.Track != "" && len(f.ClassColumns) > 0:
		return errors.New("--track needs a row for each point, and --class-columns are counts of several")
	}
	return nil
}

// A Planner makes the plans of a build's tables. The first table decides which
// columns are classes, and the others must have them too.
type Planner struct {
	flags Flags
	hints *hints.List
	// cuts has one for each class. It is nil until the first plan is made.
	cuts         []Cut
	lastDeclared declaration
	// axes is nil until the first plan is made.
	axes *axisChoice
	// dimensions are those of the first table, or nil.
	dimensions []Dimension
	// time is that of the first table, or nil.
	time *Time
	// hasOrder is true if the first table has a Plan.Order.
	hasOrder bool
}

// NewPlanner returns a planner that tells hints what it has guessed.
func NewPlanner(flags Flags, hints *hints.List) *Planner {
	return &Planner{flags: flags, hints: hints}
}
