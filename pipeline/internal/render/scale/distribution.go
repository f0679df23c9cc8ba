package scale

import (
	"maps"
	"math"
	"slices"
)

// A Distribution is what is known of a zoom's values. Values must not be negative,
// and zeros, which are empty, do not count. The zero Distribution knows of no values.
type Distribution struct {
	least, max float64
	groups     []group
	// partial is true if some of the zoom's values were not seen.
	partial bool
	// piled is the share of the whole that was left out as piles.
	piled float64
}

// A group is values that each count weight times towards the quantiles.
type group struct {
	values []float64
	weight float64
}

// Add takes in values that each count weight times, and keeps the slice. With a
// weight of zero they count only towards the maximum, and the slice is not kept.
func (d *Distribution) Add(values []float64, weight float64) {
	// Floats that are not negative are in the same order as their bits. Subtracting
	// 1 wraps zero round to the largest uint64, so min skips empty bins without a
	// branch, which would be hard to predict.
	greatest := math.Float64bits(d.max)
	leastLessOne := math.Float64bits(d.least) - 1
	for _, v := range values {
		bits := math.Float64bits(v)
		greatest = max(greatest, bits)
		leastLessOne = min(leastLessOne, bits-1)
	}
	d.max = math.Float64frombits(greatest)
	d.least = math.Float64frombits(leastLessOne + 1)
	if weight > 0 {
		d.groups = append(d.groups, group{values: values, weight: weight})
	}
}

// varied reports whether any two values differ.
func (d *Distribution) varied() bool { return d.least != d.max }

// Multiply multiplies every value by a factor. It changes the slices that Add kept.
func (d *Distribution) Multiply(factor float64) {
	d.least *= factor
	d.max *= factor
	for _, g := range d.groups {
		for i := range g.values {
			g.values[i] *= factor
		}
	}
}

// Values are sorted into buckets by their leading bits, which makes 32 buckets to each doubling.
const (
	bucketBits = 16
	buckets    = 1 << bucketBits
)

func bucketOf(v float64) int {
	const signBit = 63 // It is never set.
	return int(math.Float64bits(v) >> (signBit - bucketBits))
}

// Quantiles returns, for each of some shares in rising order, the least value that
// has that share of the weight at or below it.
//
// It goes through the values twice. The first pass finds the bucket that each
// quantile lies in, so only the values in those buckets need sorting.
func (d *Distribution) Quantiles(shares ...float64) []float64 {
	below := d.weightBelowBuckets()
	total := below[buckets]

	const roundingError = 1e-12           // Sums of weights must not fall just short of a goal that they meet.
	goals := make([]float64, len(shares)) // the weight at or below each quantile
	wanted := make([]bool, len(below))    // by bucket
	for i, share := range shares {
		goals[i] = share * total * (1 - roundingError)
		after, _ := slices.BinarySearch(below, goals[i])
		wanted[max(after-1, 0)] = true
	}

	weightOf := map[float64]float64{}
	d.each(func(v, weight float64) {
		if wanted[bucketOf(v)] {
			weightOf[v] += weight
		}
	})

	quantiles := make([]float64, 0, len(shares))
	var passed float64 // the weight at or below v
	for _, v := range slices.Sorted(maps.Keys(weightOf)) {
		passed = max(passed, below[bucketOf(v)]) // This takes in the buckets that were skipped.
		passed += weightOf[v]
		for len(quantiles) < len(goals) && passed >= goals[len(quantiles)] {
			quantiles = append(quantiles, v)
		}
	}
	for len(quantiles) < len(shares) {
		quantiles = append(quantiles, d.max)
	}
	return quantiles
}

// weightBelowBuckets returns, for each bucket, the weight in all the lower ones. A last entry holds the total.
func (d *Distribution) weightBelowBuckets() []float64 {
	below := make([]float64, buckets+1)
	d.each(func(v, weight float64) { below[bucketOf(v)+1] += weight })
	for i := 1; i < len(below); i++ {
		below[i] += below[i-1]
	}
	return below
}

// each visits every value that has a weight and is not zero.
func (d *Distribution) each(visit func(v, weight float64)) {
	for _, g := range d.groups {
		for _, v := range g.values {
			if v > 0 {
				visit(v, g.weight)
			}
		}
	}
}
