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
	for i := 0; i < len(cells); {
		c := cells[i]
		c.Pos >>= shift
		end := i + 1
		for end < len(cells) && cells[end].Pos>>shift == c.Pos {
			end++
		}
		if end == i+1 {
			dst = append(dst, c)
		} else {
			dst = s.sumPixel(dst, cells[i:end], c.Pos)
		}
		i = end
	}
	return dst
}

// Total appends to dst the total of each set in cells, with no position.
func (s *Summer) Total(dst, cells []Cell) []Cell { return s.sumPixel(dst, cells, 0) }

func (s *Summer) sumPixel(dst, cells []Cell, pos Pos) []Cell {
	var low uint64 // a bit for each of the first 64 sets, which saves sorting them
	high := s.sets[:0]
	for _, c := range cells {
		if c.Set < 64 {
			low |= 1 << c.Set
			s.low[c.Set] += c.Count
			continue
		}
		if s.high == nil {
			s.high = new([1 << 16]uint64)
		}
		if s.high[c.Set] == 0 {
			high = append(high, c.Set)
		}
		s.high[c.Set] += c.Count
	}
	for ; low != 0; low &= low - 1 {
		set := bits.TrailingZeros64(low) % 64
		dst = append(dst, Cell{Pos: pos, Set: uint16(set), Count: s.low[set]})
		s.low[set] = 0
	}
	if len(high) == 0 {
		return dst
	}
	slices.Sort(high)
	for _, set := range high {
		dst = append(dst, Cell{Pos: pos, Set: set, Count: s.high[set]})
		s.high[set] = 0
	}
	s.sets = high
	return dst
}

// Compare orders cells by position, then by set.
func Compare(a, b Cell) int {
	if a.Pos != b.Pos {
		return cmp.Compare(a.Pos, b.Pos)
	}
	return cmp.Compare(a.Set, b.Set)
}
