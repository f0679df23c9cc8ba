package cell

import (
	"math/bits"
	"slices"
)

// A keySorter is the fast way to sort cells and add up the equal ones. It packs each into one word, a key: its
// position, above its set, above its count. Keys are a third of the size of cells, and come out in order of set too.
type keySorter struct {
	keys, scratch []uint64
}

// combine does what Combiner.Combine does, in place. If the cells do not fit in keys, ok is false and they are untouched.
func (s *keySorter) combine(cells []Cell) (combined []Cell, ok bool) {
	if len(cells) == 0 {
		return cells, true
	}
	least, greatest := cells[0].Pos, cells[0].Pos
	var sets uint16
	var counts uint64
	for i := range cells {
		c := &cells[i]
		least = min(least, c.Pos)
		greatest = max(greatest, c.Pos)
		sets |= c.Set
		counts |= c.Count - 1
	}
	setShift := uint(bits.Len64(counts))
	posShift := setShift + uint(bits.Len16(sets))
	width := posShift + uint(bits.Len64(uint64(greatest-least)))
	if width >= 64 {
		return nil, false
	}

	s.keys = resized(s.keys, len(cells))
	s.scratch = resized(s.scratch, len(cells))
	keys := s.keys
	for i := range keys {
		c := &cells[i]
		keys[i] = uint64(c.Pos-least)<<(posShift%64) | uint64(c.Set)<<(setShift%64) | (c.Count - 1)
	}
	keys = sortKeys(keys, s.scratch, width)
	return unpackKeys(cells, keys, least, setShift, posShift), true
}

// unpackKeys fills the start of cells from sorted keys, with one cell for all that differ only in their counts.
//
//go:noinline
func unpackKeys(cells []Cell, keys []uint64, least Pos, setShift, posShift uint) []Cell {
	countMask := mask(setShift)
	setMask := mask(posShift - setShift)
	n := 0
	previous := ^uint64(0)
	for _, key := range keys {
		count := key&countMask + 1
		posAndSet := key >> (setShift % 64)
		if posAndSet == previous {
			cells[n-1].Count += count
			continue
		}
		c := &cells[n]
		c.Pos = least + Pos(key>>(posShift%64))
		c.Set = uint16(posAndSet & setMask)
		c.Count = count
		previous = posAndSet
		n++
	}
	return cells[:n]
}

// sortKeys sorts keys that differ only in their lowest width bits. It returns either keys or scratch, which is as long.
//
// It is a radix sort by the three leading digits, which leave few keys alike. Those are then sorted in the same way.
func sortKeys(keys, scratch []uint64, width uint) []uint64 {
	digitWidth := min(uint(bits.Len(uint(len(keys))))/2+2, maxDigitWidth)
	shift := max(width, 3*digitWidth) - 3*digitWidth

	var digits [3]buckets
	countDigits(&digits, keys, shift, digitWidth)
	for i := range digits {
		digits[i].startAll(digitWidth)
		digits[i].distributeKeys(scratch, keys, shift+uint(i)*digitWidth, mask(digitWidth))
		keys, scratch = scratch, keys
	}
	if shift > 0 {
		sortAlike(keys, scratch, shift)
	}
	return keys
}

// countDigits counts the keys with each value of each digit.
//
//go:noinline
func countDigits(digits *[3]buckets, keys []uint64, shift, digitWidth uint) {
	const size = uint64(len(buckets{}))
	digitMask := mask(digitWidth)
	for _, key := range keys {
		key >>= shift % 64
		digits[0][key&digitMask%size]++
		key >>= digitWidth % 64
		digits[1][key&digitMask%size]++
		key >>= digitWidth % 64
		digits[2][key&digitMask%size]++
	}
}

// distributeKeys is distribute for keys.
//
//go:noinline
func (next *buckets) distributeKeys(dst, src []uint64, shift uint, digitMask uint64) {
	for _, key := range src {
		digit := key >> (shift % 64) & digitMask % uint64(len(next))
		dst[next[digit]] = key
		next[digit]++
	}
}

// sortAlike sorts keys that are in order but for their lowest width bits.
func sortAlike(keys, scratch []uint64, width uint) {
	const fewestForRadix = 200
	for end := 1; end < len(keys); end++ {
		if keys[end-1] <= keys[end] {
			continue
		}
		leading := keys[end] >> width
		start := end - 1
		for start > 0 && keys[start-1]>>width == leading {
			start--
		}
		for end < len(keys) && keys[end]>>width == leading {
			end++
		}
		if alike := keys[start:end]; len(alike) < fewestForRadix {
			slices.Sort(alike)
		} else {
			copy(alike, sortKeys(alike, scratch[start:end], width))
		}
	}
}
