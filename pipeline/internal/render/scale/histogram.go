package scale

import (
	"math"
	"sort"
)

// sameValue is the relative difference below which two values are one, but for rounding.
const sameValue = 1e-6

// A histogram is a Distribution in narrow bars, from the lowest values up. No bar is empty.
// It takes one pass and no sorting, and each bar's top is a point of the true distribution.
type histogram []bar

type bar struct {
	top float64 // the greatest value in the bar
	// bins is the weight of the values in this bar and all below it, and mass is their weighted sum.
	bins, mass float64
}

// histogram takes any value below a least one, which must not be above the greatest, to be that.
func (d *Distribution) histogram(least float64) histogram {
	// Floats that are not negative are in the same order as their bits, which are a rough logarithm.
	const maxBars = 1 << 14
	first := math.Float64bits(max(least, d.least))
	shift := shiftToFit(math.Float64bits(d.max)-first, maxBars)

	bars := make([]bar, maxBars)
	d.each(func(v, weight float64) {
		raised := max(v, least)
		b := &bars[(math.Float64bits(raised)-first)>>shift]
		b.top = max(b.top, raised)
		b.bins += weight
		b.mass += v * weight
	})

	var h histogram
	var below bar
	for _, b := range bars {
		if b.bins == 0 {
			continue
		}
		if b.top < below.top*(1+sameValue) {
			h = h[:len(h)-1]
		}
		below = bar{top: b.top, bins: below.bins + b.bins, mass: below.mass + b.mass}
		h = append(h, below)
	}
	return h
}

// shiftToFit returns by how many bits a number must be shifted right to fall below a limit.
func shiftToFit(number, limit uint64) (shift uint) {
	for number>>shift >= limit {
		shift++
	}
	return shift
}

// last returns the bar that has all the values at or below it.
func (h histogram) last() bar { return h[len(h)-1] }

// upTo returns the last bar whose top is at most a value, or the zero bar if there is none.
func (h histogram) upTo(v float64) bar {
	above := sort.Search(len(h), func(i int) bool { return h[i].top > v })
	if above == 0 {
		return bar{}
	}
	return h[above-1]
}

// reaching returns the first bar by which some measure has risen to a goal, or else the last.
func (h histogram) reaching(measure func(bar) float64, goal float64) bar {
	const roundingError = 1e-9 // Sums of weights must not fall just short of a goal that they meet.
	return h[sort.Search(len(h)-1, func(i int) bool { return measure(h[i]) >= goal*(1-roundingError) })]
}

// held returns the share of the sum of the values that is left if each is cut down to a ceiling.
func (h histogram) held(ceiling float64) float64 {
	whole := h.upTo(ceiling)
	return min((whole.mass+ceiling*(h.last().bins-whole.bins))/h.last().mass, 1)
}

// Held returns the share of the whole that is left if each value is cut down to a ceiling, and each pile is
// dropped. known is false if something is lost, but only the greatest value was looked for.
func (d *Distribution) Held(ceiling float64) (share float64, known bool) {
	h := d.histogram(0)
	if len(h) == 0 {
		return 1, d.max <= ceiling*(1+sameValue)
	}
	return h.held(ceiling) * (1 - d.piled), true
}

// Ceiling returns the least value that each can be cut down to, if a share of their sum is to be left.
// It is 0 if there are no values.
func (d *Distribution) Ceiling(share float64) float64 {
	h := d.histogram(0)
	if len(h) == 0 {
		return 0
	}
	return leastReaching(h.held, share, 0, d.max)
}

// Holding returns the greatest value such that those at or above it hold a share of the sum, or 0 if there are none.
func (d *Distribution) Holding(share float64) float64 {
	h := d.histogram(0)
	if len(h) == 0 {
		return 0
	}
	return h.reaching(func(b bar) float64 { return b.mass }, (1-share)*h.last().mass).top
}
