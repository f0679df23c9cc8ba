package valuemap

import (
	"cmp"
	"slices"
	"sort"
)

// A sample is some numbers in rising order, each of which counts for more than zero.
type sample []entry

type entry struct{ number, counts float64 }

func sorted(entries []entry) sample {
	slices.SortFunc(entries, func(a, b entry) int {
		if a.number != b.number {
			return cmp.Compare(a.number, b.number)
		}
		return cmp.Compare(a.counts, b.counts)
	})
	return entries
}

// quantile returns the least number that has a share of the sample at or below it. The sample must not be empty.
func (s sample) quantile(share float64) float64 {
	var total float64
	for _, e := range s {
		total += e.counts
	}
	goal := share * total
	for _, e := range s {
		goal -= e.counts
		if goal <= 0 {
			return e.number
		}
	}
	return s[len(s)-1].number
}

// above returns the entries whose numbers are greater than one, or all if there are none.
func (s sample) above(number float64) sample {
	first := sort.Search(len(s), func(i int) bool { return s[i].number > number })
	if first == len(s) {
		return s
	}
	return s[first:]
}

// below returns the entries whose numbers are less than one, or all if there are none.
func (s sample) below(number float64) sample {
	end := sort.Search(len(s), func(i int) bool { return s[i].number >= number })
	if end == 0 {
		return s
	}
	return s[:end]
}

// magnitudes returns the sample without its signs.
func (s sample) magnitudes() sample {
	entries := slices.Clone(s)
	for i, e := range entries {
		entries[i].number = max(e.number, -e.number)
	}
	return sorted(entries)
}
