// Package likeness judges, by their names and their headers, whether tables that
// lie together are parts of one table, copies of one another, or different things.
package likeness

import (
	"slices"

	"github.com/densitile/densitile/internal/input/table"
)

// Columns are what is kept of a header to compare it with others.
type Columns struct {
	// Named is false of a table with no header. Only its Width says anything.
	Named bool
	Width int
	// HasPosition says that the header names a position.
	HasPosition bool

	all    []string // as table.Loose makes them
	others []string // those that are not the position
}

// ColumnsOf sums up a header. namesPosition is table.Options.NamesPosition, and may be nil.
func ColumnsOf(header *table.Header, namesPosition func(*table.Header) bool) *Columns {
	c := &Columns{Named: header.Named, Width: len(header.Names)}
	c.HasPosition = c.Named && (namesPosition == nil || namesPosition(header))

	trial := *header
	trial.Geometry = ""
	trial.Names = slices.Clone(header.Names)
	isNamedByColumns := c.HasPosition && namesPosition != nil && namesPosition(&trial)
	for i, name := range header.Names {
		loose := table.Loose(name)
		c.all = append(c.all, loose)
		isPosition := slices.Contains([]string{header.Geometry, header.Geometry + ".x", header.Geometry + ".y"}, name)
		if isNamedByColumns && i < mostTried { // A column is part of the position if there is none without it.
			trial.Names[i] = ""
			isPosition = isPosition || !namesPosition(&trial)
			trial.Names[i] = name
		}
		if !isPosition && loose != "" && !slices.Contains(rowNumbers, loose) {
			c.others = append(c.others, loose)
		}
	}
	return c
}

// mostTried bounds the search for the position, whose cost is the square of a table's width.
const mostTried = 100

// rowNumbers are the columns that formats add of themselves.
var rowNumbers = []string{"fid", "ogcfid"}

// Describes reports whether a header has the names that c was made from, which spares summing it up again.
func (c *Columns) Describes(header *table.Header) bool {
	isSame := func(loose, name string) bool { return loose == table.Loose(name) }
	return c.Named == header.Named && slices.EqualFunc(c.all, header.Names, isSame)
}

// A Likeness says how well the columns of two tables agree.
type Likeness int

// The degrees of likeness.
const (
	// Different tables mean different things.
	Different Likeness = iota
	// Doubtful ones may be parts of one table whose columns have changed a good deal.
	Doubtful
	// Alike ones are parts of one table.
	Alike
)

// Compare judges two tables by their columns other than the position. inSeries says that
// their names are those of parts, which are allowed to drift further apart.
func Compare(a, b *Columns, inSeries bool) Likeness {
	if !a.Named || !b.Named {
		return compareWidths(a, b)
	}
	shared := countShared(a.others, b.others)
	fewer := min(len(a.others), len(b.others))
	either := len(a.others) + len(b.others) - shared
	switch {
	case 3*(shared+1) >= 2*(either+1): // The position counts as one more column that they share.
		return Alike
	case 4*shared >= 3*fewer, inSeries && 2*shared >= fewer:
		return Doubtful
	}
	return Different
}

func compareWidths(a, b *Columns) Likeness {
	switch {
	case a.Width == b.Width:
		return Alike
	case a.Named == b.Named:
		return Doubtful
	}
	return Different
}

// IsPartOf reports whether a table with no position otherwise has the columns of
// whole. A list of codes has a column or two of whole's, and more of its own.
func (c *Columns) IsPartOf(whole *Columns, inSeries bool) bool {
	const tooManyForChance = 3
	shared := countShared(whole.others, c.all)
	own := len(c.others) - countShared(c.others, whole.all)
	if !c.Named || !whole.Named || 4*shared < 3*len(whole.others) {
		return false
	}
	return own == 0 || inSeries && c.Width == whole.Width || shared >= tooManyForChance && own <= max(2, shared/4)
}

// countShared returns how many of some names are among others.
func countShared(names, others []string) (shared int) {
	among := make(map[string]bool, len(others))
	for _, name := range others {
		among[name] = true
	}
	for _, name := range names {
		if among[name] {
			shared++
		}
	}
	return shared
}
