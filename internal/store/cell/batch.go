package cell

import (
	"slices"
	"unsafe"

	"github.com/densitile/densitile/internal/store/period"
)

// A Sum is what a cell knows of one measure.
type Sum struct {
	// Total adds up each row's value times its count. The value is in the measure's last decimal place.
	Total Int128
	// Missing is the part of the cell's count that has no value.
	Missing uint64
}

// Add adds another sum to s.
func (s *Sum) Add(other Sum) {
	s.Total = s.Total.Plus(other.Total)
	s.Missing += other.Missing
}

// A Shape says what the cells of a Batch have beside their counts. In the zero Shape they have nothing.
type Shape struct {
	Timed    bool
	Measures int
}

// IsPlain reports whether the cells have only their counts.
func (s Shape) IsPlain() bool { return s == Shape{} }

// EveryMeasure returns the index of each measure.
func (s Shape) EveryMeasure() []int {
	indices := make([]int, s.Measures)
	for i := range indices {
		indices[i] = i
	}
	return indices
}

// Fit returns how many rows of the shape take at most about twice the memory of so many plain cells.
func (s Shape) Fit(plainCells int) int {
	size := unsafe.Sizeof(Cell{}) + uintptr(s.Measures)*unsafe.Sizeof(Sum{})
	return min(plainCells, 2*plainCells*int(unsafe.Sizeof(Cell{}))/int(size))
}

// A Batch is some cells, with their times and sums beside them. A cell with its time and sums is a row. Keeping them
// apart means that a dataset with neither pays nothing for them.
type Batch struct {
	Shape
	Cells []Cell
	// Times has the slot of each cell, if the batch is Timed.
	Times []period.Slot
	// Sums has Measures sums for each cell in turn.
	Sums []Sum
}

// Len returns the number of rows.
func (b *Batch) Len() int { return len(b.Cells) }

// SumsOf returns the sums of one row.
func (b *Batch) SumsOf(row int) []Sum { return b.Sums[row*b.Measures:][:b.Measures] }

// Slice returns some of the rows, in the same memory.
func (b *Batch) Slice(from, to int) Batch {
	part := Batch{Shape: b.Shape, Cells: b.Cells[from:to], Sums: b.Sums[from*b.Measures : to*b.Measures]}
	if b.Timed {
		part.Times = b.Times[from:to]
	}
	return part
}

// Reset empties the batch and gives it a shape. It keeps the memory.
func (b *Batch) Reset(shape Shape) {
	*b = Batch{Shape: shape, Cells: b.Cells[:0], Times: b.Times[:0], Sums: b.Sums[:0]}
}

// Resize sets the number of rows. Any that it adds hold whatever was in their memory.
func (b *Batch) Resize(rows int) {
	b.Cells = resized(b.Cells, rows)
	b.Sums = resized(b.Sums, rows*b.Measures)
	if b.Timed {
		b.Times = resized(b.Times, rows)
	}
}

func resized[T any](s []T, n int) []T { return slices.Grow(s, max(n-len(s), 0))[:n] }

// Reserve makes room for so many rows in all.
func (b *Batch) Reserve(rows int) {
	if n := b.Len(); n < rows {
		b.Resize(rows)
		b.Resize(n)
	}
}

// Append copies rows that have b's measures to its end. Their times are dropped unless b is Timed.
func (b *Batch) Append(rows Batch) {
	b.Cells = append(b.Cells, rows.Cells...)
	b.Sums = append(b.Sums, rows.Sums...)
	if b.Timed {
		b.Times = append(b.Times, rows.Times...)
	}
}

// DropFirst removes the first n rows, and moves the rest to the front.
func (b *Batch) DropFirst(n int) {
	rest := b.Slice(n, b.Len())
	b.Reset(b.Shape)
	b.Append(rest)
}

// Pick makes b the rows of src with some indices, in the order of those. src may be b if the indices rise.
func (b *Batch) Pick(src *Batch, indices []int32) {
	from := *src
	b.Reset(from.Shape)
	b.Resize(len(indices))
	pick(b.Cells, from.Cells, indices)
	if b.Timed {
		pick(b.Times, from.Times, indices)
	}
	if b.Measures == 1 { // This spares a call for each row.
		pick(b.Sums, from.Sums, indices)
		return
	}
	for row := 0; row < len(indices) && b.Measures > 0; row++ {
		copy(b.SumsOf(row), from.SumsOf(int(indices[row])))
	}
}

func pick[T any](dst, src []T, indices []int32) {
	dst = dst[:len(indices)]
	for i, index := range indices {
		dst[i] = src[index]
	}
}

// AddSums adds each of some sums to the one of dst in the same place.
func AddSums(dst, sums []Sum) {
	for i := range dst {
		dst[i].Add(sums[i])
	}
}

// StartOfLastPixel returns the index of the first of the sorted cells that shares a pixel with the last of them, the
// given number of zooms out. The pixels before it are complete, whatever cells come next.
func StartOfLastPixel(cells []Cell, zooms int) int {
	lastPixel := cells[len(cells)-1].Pos.Out(zooms)
	return Search(cells, lastPixel.FirstIn(zooms))
}
