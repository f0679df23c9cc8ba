package cell

import (
	"math/bits"
	"slices"
)

const digitBits = 10

// A Sorter orders cells by position. It keeps its scratch space between calls.
type Sorter struct {
	spare []Cell
}

// Sort returns cells in order of position, leaving the order within a pixel
// as it was. It takes over cells, and the caller owns the result.
func (s *Sorter) Sort(cells []Cell) []Cell {
	if len(cells) < 2 {
		return cells
	}
	lo, hi := cells[0].Pos, cells[0].Pos
	for i := range cells {
		lo, hi = min(lo, cells[i].Pos), max(hi, cells[i].Pos)
	}
	s.spare = slices.Grow(s.spare[:0], len(cells))[:len(cells)]
	for shift := 0; shift < bits.Len64(uint64(hi-lo)); shift += digitBits {
		distribute(s.spare, cells, lo, uint(shift))
		cells, s.spare = s.spare, cells
	}
	return cells
}

// distribute is one pass of a radix sort, on a digit of the distance from lo.
func distribute(dst, src []Cell, lo Pos, shift uint) {
	const mask = 1<<digitBits - 1
	shift &= 63
	var next [mask + 1]int
	for i := range src {
		next[(src[i].Pos-lo)>>shift&mask]++
	}
	start := 0
	for digit, n := range next {
		next[digit] = start
		start += n
	}
	for _, c := range src {
		digit := (c.Pos - lo) >> shift & mask
		dst[next[digit]] = c
		next[digit]++
	}
}
