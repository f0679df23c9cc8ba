package cell

import (
	"cmp"
	"math/bits"
	"slices"
)

// A Summer adds up the cells that share a pixel and a set. It keeps its
// scratch space between calls.
type Summer struct {
	// The counts by set, all zero between pixels.
	low  [64]uint64
	high *[1 << 16]uint64
	sets []uint16 // those with a count in high
}

// Sum moves cells the given number of zooms out, and appends to dst one cell
// for each pixel and set, in that order. The cells must be sorted by position
// and have no zero count. To sum in place, pass cells[:0] as dst.
func (s *Summer) Sum(dst, cells []Cell, zooms int) []Cell {
	shift := uint(2*zooms) & 63
	for len(cells) > 0 {
		c := cells[0]
		if c.Pos >>= shift; len(cells) == 1 || cells[1].Pos>>shift != c.Pos {
			dst, cells = append(dst, c), cells[1:]
		} else {
			dst, cells = s.sumPixel(dst, cells, shift)
		}
	}
	return dst
}

// Total appends to dst the total of each set in cells, with no position.
func (s *Summer) Total(dst, cells []Cell) []Cell {
	if len(cells) > 0 {
		dst, _ = s.sumPixel(dst, cells, 63) // No position has that bit.
	}
	return dst
}

// sumPixel appends the sums of the leading cells whose positions are equal once shifted, and returns the rest.
func (s *Summer) sumPixel(dst, cells []Cell, shift uint) (_, rest []Cell) {
	var low uint64 // a bit for each of the first 64 sets, which saves sorting them
	pos, n := cells[0].Pos>>(shift%64), 0
	for ; n < len(cells) && cells[n].Pos>>(shift%64) == pos; n++ {
		if c := &cells[n]; c.Set < 64 {
			low |= 1 << c.Set
			s.low[c.Set] += c.Count
		} else {
			s.addHigh(c)
		}
	}
	for ; low != 0; low &= low - 1 {
		set := bits.TrailingZeros64(low) % 64
		dst = append(dst, Cell{Pos: pos, Set: uint16(set), Count: s.low[set]})
		s.low[set] = 0
	}
	if len(s.sets) > 0 {
		dst = s.appendHigh(dst, pos)
	}
	return dst, cells[n:]
}

func (s *Summer) addHigh(c *Cell) {
	if s.high == nil {
		s.high = new([1 << 16]uint64)
	}
	if s.high[c.Set] == 0 {
		s.sets = append(s.sets, c.Set)
	}
	s.high[c.Set] += c.Count
}

func (s *Summer) appendHigh(dst []Cell, pos Pos) []Cell {
	slices.Sort(s.sets)
	for _, set := range s.sets {
		dst = append(dst, Cell{Pos: pos, Set: set, Count: s.high[set]})
		s.high[set] = 0
	}
	s.sets = s.sets[:0]
	return dst
}

// Compare orders cells by position, then by set.
func Compare(a, b Cell) int {
	if a.Pos != b.Pos {
		return cmp.Compare(a.Pos, b.Pos)
	}
	return cmp.Compare(a.Set, b.Set)
}
