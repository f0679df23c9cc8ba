// Package cell holds the unit that a dataset is made of, and the operations on slices of cells that building and
// reading share: sorting, summing and packing.
//
// The hot loops here shift by "n % 64", and index by "i % len(array)", where n and i are known to be in range. That
// changes no result. It lets the compiler see the range too, and leave out its own check.
package cell

import (
	"cmp"
	"sort"
)

// A Cell is the count of one set at one pixel. A set is one combination of attribute values.
type Cell struct {
	Pos   Pos
	Count uint64
	Set   uint16
}

// Compare orders cells by position, then by set.
func Compare(a, b Cell) int {
	if a.Pos != b.Pos {
		return cmp.Compare(a.Pos, b.Pos)
	}
	return cmp.Compare(a.Set, b.Set)
}

// Search returns the index of the first of the sorted cells at or after p, or len(cells) if there is none.
func Search(cells []Cell, p Pos) int {
	return sort.Search(len(cells), func(i int) bool { return cells[i].Pos >= p })
}

// Bounds returns the smallest rectangle around cells, which must not be empty.
func Bounds(cells []Cell) Rect {
	minX, minY := xBits, yBits
	var maxX, maxY Pos
	for i := range cells {
		x := cells[i].Pos & xBits
		y := cells[i].Pos & yBits
		minX = min(minX, x)
		minY = min(minY, y)
		maxX = max(maxX, x)
		maxY = max(maxY, y)
	}
	return Rect{First: minX | minY, Last: maxX | maxY}
}
