package cell

import (
	"math/bits"
	"slices"
)

const (
	widestDigit = 11
	// Up to this many cells are sorted by insertion.
	fewCells = 24
)

// A Sorter orders cells by position. It keeps its scratch space between calls.
type Sorter struct {
	spare []Cell
}

// Sort orders cells by position. The order within a pixel stays as it was.
func (s *Sorter) Sort(cells []Cell) {
	s.spare = slices.Grow(s.spare[:0], len(cells))[:len(cells)]
	sortCells(cells, s.spare)
}

// sortCells makes two passes of a radix sort over the leading bits in which
// the cells differ, with digits wide enough to part nearly all of evenly spread
// cells. Clusters that are left together are then sorted in the same way.
func sortCells(cells, spare []Cell) {
	if len(cells) <= fewCells {
		insertionSort(cells)
		return
	}
	lo, hi := cells[0].Pos, cells[0].Pos
	for i := range cells {
		lo, hi = min(lo, cells[i].Pos), max(hi, cells[i].Pos)
	}
	digit := min(uint(bits.Len(uint(len(cells))))/2+2, widestDigit)
	shift := uint(max(bits.Len64(uint64(hi-lo))-2*int(digit), 0)) % 64
	sortDigits(cells, spare[:len(cells)], lo, shift, digit)
	for from := 0; from < len(cells) && shift > 0; {
		to, leading := from+1, (cells[from].Pos-lo)>>shift
		for to < len(cells) && (cells[to].Pos-lo)>>shift == leading {
			to++
		}
		if to > from+1 {
			sortCells(cells[from:to], spare)
		}
		from = to
	}
}

// sortDigits sorts by the two digits of the distance from lo that lie above shift.
func sortDigits(cells, spare []Cell, lo Pos, shift, digit uint) {
	var low, high counters
	digitMask := Pos(mask(digit))
	for i := range cells {
		key := (cells[i].Pos - lo) >> (shift % 64)
		low[key&digitMask%Pos(len(low))]++
		high[key>>(digit%64)%Pos(len(high))]++
	}
	var lows, highs uint32
	for d := range 1 << digit {
		low[d], lows = lows, lows+low[d]
		high[d], highs = highs, highs+high[d]
	}
	low.distribute(spare, cells, lo, shift, digitMask)
	high.distribute(cells, spare, lo, shift+digit, digitMask)
}

// counters hold, for each digit, the number of its cells and then the place of its next.
type counters [1 << widestDigit]uint32

func (next *counters) distribute(dst, src []Cell, lo Pos, shift uint, digitMask Pos) {
	for _, c := range src {
		digit := (c.Pos - lo) >> (shift % 64) & digitMask % Pos(len(next))
		dst[next[digit]] = c
		next[digit]++
	}
}

func insertionSort(cells []Cell) {
	for i := 1; i < len(cells); i++ {
		c, j := cells[i], i
		for ; j > 0 && cells[j-1].Pos > c.Pos; j-- {
			cells[j] = cells[j-1]
		}
		cells[j] = c
	}
}
