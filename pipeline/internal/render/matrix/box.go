package matrix

import "github.com/densitile/densitile/pipeline/internal/render/sample/kdtree"

// A row is what the kd-tree needs to know of one.
type row struct {
	id    uint64
	cell  [MaxDimensions]uint8 // along each dimension
	class uint8
}

// A box is a part of the grid, and the rows in it. It is a kdtree.Region.
type box struct {
	// rows has at least one. The halves of a box share the slice, so a split reorders it for every ancestor too.
	rows       []row
	dimensions int
	// longest is the dimension along which the rows reach farthest, and width is how far, in grid cells.
	longest int
	width   uint8
}

func newBox(rows []row, dimensions int) box {
	first, last := rows[0].cell, rows[0].cell
	for i := range rows {
		for d, cell := range rows[i].cell[:dimensions] {
			first[d] = min(first[d], cell)
			last[d] = max(last[d], cell)
		}
	}
	b := box{rows: rows, dimensions: dimensions}
	for d := range dimensions {
		if width := last[d] - first[d]; width > b.width {
			b.longest = d
			b.width = width
		}
	}
	return b
}

func (b *box) Total() float64 { return float64(len(b.rows)) }

func (b *box) CanSplit() bool { return b.width > 0 }

func (b *box) AddCounts(counts []float64) {
	for i := range b.rows {
		counts[b.rows[i].class]++
	}
}

func (b *box) IsMixed() bool {
	for i := range b.rows {
		if b.rows[i].class != b.rows[0].class {
			return true
		}
	}
	return false
}

// Split cuts the longest side at the centre of mass. The paper's text takes the cut that
// balances the halves best, but that may never be along the one column that sets a few rows apart.
func (b *box) Split() (left, right kdtree.Region) {
	rows := b.rows
	moment := 0
	for i := range rows {
		moment += int(rows[i].cell[b.longest])
	}
	// The mean is at least the first cell and less than the last, so neither half is empty.
	lastOnLeft := uint8(moment / len(rows))

	onLeft := 0
	for i := range rows {
		if rows[i].cell[b.longest] <= lastOnLeft {
			rows[i], rows[onLeft] = rows[onLeft], rows[i]
			onLeft++
		}
	}
	halves := &[2]box{newBox(rows[:onLeft], b.dimensions), newBox(rows[onLeft:], b.dimensions)}
	return &halves[0], &halves[1]
}

// pick returns the row with the least id among those of a class, which may be kdtree.AnyClass, or nil.
// Ids are hashes, so that is a random choice, and the same in whatever order the rows came.
func (b *box) pick(class int) *row {
	var picked *row
	for i := range b.rows {
		r := &b.rows[i]
		if (class == kdtree.AnyClass || int(r.class) == class) && (picked == nil || r.id < picked.id) {
			picked = r
		}
	}
	return picked
}
