package cell

import (
	"cmp"
	"slices"
)

// A Summer adds up the cells that share a pixel and a set. It keeps its
// scratch space between calls.
type Summer struct {
	counts []uint64 // by set; all zero between pixels
	sets   []uint16 // those with a count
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
	sets := s.sets[:0]
	for _, c := range cells {
		if grow := int(c.Set) + 1 - len(s.counts); grow > 0 {
			s.counts = append(s.counts, make([]uint64, grow)...)
		}
		if s.counts[c.Set] == 0 {
			sets = append(sets, c.Set)
		}
		s.counts[c.Set] += c.Count
	}
	slices.Sort(sets)
	for _, set := range sets {
		dst = append(dst, Cell{Pos: pos, Set: set, Count: s.counts[set]})
		s.counts[set] = 0
	}
	s.sets = sets
	return dst
}

// Compare orders cells by position, then by set.
func Compare(a, b Cell) int {
	if a.Pos != b.Pos {
		return cmp.Compare(a.Pos, b.Pos)
	}
	return cmp.Compare(a.Set, b.Set)
}
