package cell

import (
	"math/bits"
	"slices"
)

const (
	// maxDigitWidth is the most bits in a digit of the radix sort. It keeps the buckets in the first-level cache.
	maxDigitWidth = 11
	// maxInsertionSort is the most cells that are sorted by insertion.
	maxInsertionSort = 24
)

// A Sorter orders cells by position. The zero value is ready. It keeps scratch space, as large as the most cells that
// it has sorted, so it is not safe for concurrent use.
type Sorter struct {
	scratch []Cell
}

// Sort orders cells by position. The cells of one pixel stay in the order that they had.
func (s *Sorter) Sort(cells []Cell) {
	s.scratch = slices.Grow(s.scratch[:0], len(cells))[:len(cells)]
	radixSort(cells, s.scratch)
}

// radixSort sorts cells by two digits: the leading bits in which their positions differ. The digits are wide enough
// to part nearly all of evenly spread cells. Each cluster that is left together is then sorted in the same way.
func radixSort(cells, scratch []Cell) {
	if len(cells) <= maxInsertionSort {
		insertionSort(cells)
		return
	}
	least, greatest := cells[0].Pos, cells[0].Pos
	for i := range cells {
		least = min(least, cells[i].Pos)
		greatest = max(greatest, cells[i].Pos)
	}
	// Between them, the two digits take about 16 times as many values as there are cells.
	digitWidth := min(uint(bits.Len(uint(len(cells))))/2+2, maxDigitWidth)
	spanWidth := bits.Len64(uint64(greatest - least))
	shift := uint(max(spanWidth-2*int(digitWidth), 0)) % 64
	sortByTwoDigits(cells, scratch[:len(cells)], least, shift, digitWidth)
	if shift == 0 {
		return // The digits were the whole position.
	}

	for start := 0; start < len(cells); {
		digits := (cells[start].Pos - least) >> shift
		end := start + 1
		for end < len(cells) && (cells[end].Pos-least)>>shift == digits {
			end++
		}
		if end > start+1 {
			radixSort(cells[start:end], scratch)
		}
		start = end
	}
}

// sortByTwoDigits sorts cells by (Pos - least) >> shift, which must fit in two digits.
func sortByTwoDigits(cells, scratch []Cell, least Pos, shift, digitWidth uint) {
	// Count the cells with each value of each digit.
	var low, high buckets
	digitMask := Pos(mask(digitWidth))
	for i := range cells {
		digits := (cells[i].Pos - least) >> (shift % 64)
		low[(digits&digitMask)%Pos(len(low))]++
		high[(digits>>(digitWidth%64))%Pos(len(high))]++
	}

	low.startAll(digitWidth)
	high.startAll(digitWidth)

	// Each pass is stable, so the second keeps the order of the first within its buckets.
	low.distribute(scratch, cells, least, shift, digitMask)
	high.distribute(cells, scratch, least, shift+digitWidth, digitMask)
}

// buckets holds, for each value of a digit, the index at which the next cell with that value goes.
type buckets [1 << maxDigitWidth]uint32

// startAll turns the count of each value of a digit into the index at which its bucket starts.
func (next *buckets) startAll(digitWidth uint) {
	var start uint32
	for digit, count := range next[:1<<digitWidth] {
		next[digit] = start
		start += count
	}
}

// distribute copies src to dst in the order of one digit.
func (next *buckets) distribute(dst, src []Cell, least Pos, shift uint, digitMask Pos) {
	for _, c := range src {
		digits := (c.Pos - least) >> (shift % 64)
		digit := (digits & digitMask) % Pos(len(next))
		dst[next[digit]] = c
		next[digit]++
	}
}

func insertionSort(cells []Cell) {
	for i := 1; i < len(cells); i++ {
		c := cells[i]
		j := i
		for ; j > 0 && cells[j-1].Pos > c.Pos; j-- {
			cells[j] = cells[j-1]
		}
		cells[j] = c
	}
}
