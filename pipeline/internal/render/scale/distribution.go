package scale

import (
	"maps"
	"math"
	"slices"
)

// A Distribution is what is known of the values of a zoom that are not zero.
// The zero value knows of none.
type Distribution struct {
	max     float64
	varied  bool
	samples []sample
}

// A sample is values that each stand for weight of their kind.
type sample struct {
	values []float64
	weight float64
}

// Add takes in values that each stand for weight of their kind, and keeps the
// slice. With a weight of zero they count towards the maximum alone.
func (d *Distribution) Add(values []float64, weight float64) {
	// Values order as their bits do, and which are zero is hard to predict. Less one, zero becomes the greatest.
	least, most := math.Float64bits(d.max)-1, math.Float64bits(d.max)
	for _, v := range values {
		least, most = min(least, math.Float64bits(v)-1), max(most, math.Float64bits(v))
	}
	d.max, d.varied = math.Float64frombits(most), d.varied || least+1 != most
	if weight > 0 {
		d.samples = append(d.samples, sample{values, weight})
	}
}

// Multiply scales every value, in place.
func (d *Distribution) Multiply(k float64) {
	d.max *= k
	for _, s := range d.samples {
		for i := range s.values {
			s.values[i] *= k
		}
	}
}

// Quantiles returns, for each of the rising shares, the least value that has
// that share of the weight at or below it. A first pass finds the narrow range
// that each lies in, so only the values there need sorting.
func (d *Distribution) Quantiles(shares ...float64) []float64 {
	rangeOf := func(v float64) int { return int(math.Float64bits(v) >> 47) }
	below := make([]float64, 1<<16+1) // the weight in all lower ranges
	d.each(func(v, weight float64) { below[rangeOf(v)+1] += weight })
	for i := 1; i < len(below); i++ {
		below[i] += below[i-1]
	}
	goal := func(share float64) float64 { return share * below[len(below)-1] * (1 - 1e-12) }
	wanted := make([]bool, len(below))
	for _, share := range shares {
		after, _ := slices.BinarySearch(below, goal(share))
		wanted[max(after-1, 0)] = true
	}
	weights := map[float64]float64{}
	d.each(func(v, weight float64) {
		if wanted[rangeOf(v)] {
			weights[v] += weight
		}
	})
	found, passed := make([]float64, 0, len(shares)), 0.0
	for _, v := range slices.Sorted(maps.Keys(weights)) {
		passed = max(passed, below[rangeOf(v)]) + weights[v]
		for len(found) < len(shares) && passed >= goal(shares[len(found)]) {
			found = append(found, v)
		}
	}
	return append(found, slices.Repeat([]float64{d.max}, len(shares)-len(found))...)
}

func (d *Distribution) each(visit func(v, weight float64)) {
	for _, s := range d.samples {
		for _, v := range s.values {
			if v > 0 {
				visit(v, s.weight)
			}
		}
	}
}
