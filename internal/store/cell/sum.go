package cell

import (
	"math/bits"
	"slices"
)

// lowSets is the number of sets that have a bit each in one word. Most datasets have no others.
const lowSets = 64

// A Summer adds up the cells that share a pixel and a set. The zero value is ready. It keeps scratch space between
// calls, so it is not safe for concurrent use.
type Summer struct {
	// The sums of the current pixel, by set. They are all zero between pixels.
	low  [lowSets]uint64
	high *[1 << 16]uint64 // for the sets from lowSets up; made on first use

	highSets []uint16 // the sets that have a sum in high

	// These are for sumAndTrace.
	targets     []int32
	targetOfSet *[1 << 16]int32 // in the current pixel; made on first use
}

// AllZooms is so many zooms out that every position is 0. Summing to there gives the total of each set.
const AllZooms = 31

// SumBatch is Sum for rows. It appends to dst, which must have the same measures, no times, and memory of its own.
func (s *Summer) SumBatch(dst *Batch, rows Batch, zooms int) {
	if rows.Measures == 0 {
		dst.Cells = s.Sum(dst.Cells, rows.Cells, zooms)
		return
	}
	out := dst.Len()
	s.targets = resized(s.targets, rows.Len())
	dst.Cells = s.sumAndTrace(dst.Cells[:out], rows.Cells, uint(2*zooms)%64)
	dst.Resize(dst.Len())
	clear(dst.Sums[out*dst.Measures:])
	for measure := range rows.Measures {
		sums := dst.Sums[measure:]
		for row, target := range s.targets {
			sums[int(target)*rows.Measures].Add(rows.Sums[row*rows.Measures+measure])
		}
	}
}

// sumAndTrace is Sum, and sets each of s.targets to the index in dst of the cell that one of cells went into.
func (s *Summer) sumAndTrace(dst, cells []Cell, shift uint) []Cell {
	if s.targetOfSet == nil {
		s.targetOfSet = new([1 << 16]int32)
	}
	targets := s.targets
	for len(cells) > 0 {
		first := len(dst)
		c := cells[0]
		c.Pos >>= shift % 64
		if len(cells) == 1 || cells[1].Pos>>(shift%64) != c.Pos {
			dst = append(dst, c)
			targets[0] = int32(first)
			cells, targets = cells[1:], targets[1:]
			continue
		}
		var rest []Cell
		dst, rest = s.sumPixel(dst, cells, shift)
		for i := first; i < len(dst); i++ {
			s.targetOfSet[dst[i].Set] = int32(i)
		}
		n := len(cells) - len(rest)
		for i := range n {
			targets[i] = s.targetOfSet[cells[i].Set]
		}
		cells, targets = rest, targets[n:]
	}
	return dst
}

// Sum moves cells the given number of zooms out, and appends to dst one cell for each pixel and set, ordered by
// position and then set. The cells must be sorted by position and have no zero count. To sum in place, pass
// cells[:0] as dst.
func (s *Summer) Sum(dst, cells []Cell, zooms int) []Cell {
	shift := uint(2*zooms) % 64
	for len(cells) > 0 {
		c := cells[0]
		c.Pos >>= shift
		if len(cells) == 1 || cells[1].Pos>>shift != c.Pos {
			// The cell is alone in its pixel.
			dst = append(dst, c)
			cells = cells[1:]
		} else {
			dst, cells = s.sumPixel(dst, cells, shift)
		}
	}
	return dst
}

// Total appends to dst the total of each set in cells, in order of set and with no position. The cells may be in any
// order. To total in place, pass cells[:0] as dst.
func (s *Summer) Total(dst, cells []Cell) []Cell {
	if len(cells) == 0 {
		return dst
	}
	const wholeWorld = 63 // No position uses the top bit, so this shift puts them all in pixel 0.
	dst, _ = s.sumPixel(dst, cells, wholeWorld)
	return dst
}

// sumPixel takes the leading cells whose positions are equal once shifted, and appends their sums to dst. It returns
// dst and the rest of the cells.
func (s *Summer) sumPixel(dst, cells []Cell, shift uint) (sums, rest []Cell) {
	pos := cells[0].Pos >> (shift % 64)
	var present uint64 // a bit for each low set; reading them from the lowest up saves sorting the sets
	n := 0
	for ; n < len(cells) && cells[n].Pos>>(shift%64) == pos; n++ {
		c := &cells[n]
		if c.Set < lowSets {
			present |= 1 << c.Set
			s.low[c.Set] += c.Count
		} else {
			s.addHigh(c)
		}
	}

	for present != 0 {
		set := bits.TrailingZeros64(present) % lowSets
		dst = append(dst, Cell{Pos: pos, Set: uint16(set), Count: s.low[set]})
		s.low[set] = 0
		present &= present - 1 // clears the lowest bit
	}
	if len(s.highSets) > 0 {
		dst = s.flushHigh(dst, pos)
	}
	return dst, cells[n:]
}

func (s *Summer) addHigh(c *Cell) {
	if s.high == nil {
		s.high = new([1 << 16]uint64)
	}
	if s.high[c.Set] == 0 {
		s.highSets = append(s.highSets, c.Set)
	}
	s.high[c.Set] += c.Count
}

// flushHigh appends the sums of the high sets to dst as cells at pos, and clears them.
func (s *Summer) flushHigh(dst []Cell, pos Pos) []Cell {
	slices.Sort(s.highSets)
	for _, set := range s.highSets {
		dst = append(dst, Cell{Pos: pos, Set: set, Count: s.high[set]})
		s.high[set] = 0
	}
	s.highSets = s.highSets[:0]
	return dst
}
