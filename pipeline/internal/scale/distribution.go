package scale

import (
	"maps"
	"slices"
)

// A Distribution is what is known of the values of a zoom that are not zero.
// The zero value knows of none.
type Distribution struct {
	max    float64
	varied bool
	// weights holds the estimated number of times that each value occurs.
	weights map[float64]float64
}

// Add takes in values that each stand for weight of their kind. With a weight
// of zero they count towards the maximum alone. It returns how many are not zero.
func (d *Distribution) Add(values []float64, weight float64) (added int) {
	if weight > 0 && d.weights == nil {
		d.weights = map[float64]float64{}
	}
	for _, v := range values {
		if v == 0 {
			continue
		}
		if added++; v != d.max {
			d.varied = d.max > 0
			if v > d.max {
				d.max = v
			}
		}
		if weight > 0 {
			d.weights[v] += weight
		}
	}
	return added
}

// Multiply scales every value.
func (d *Distribution) Multiply(k float64) {
	weights := make(map[float64]float64, len(d.weights))
	for v, weight := range d.weights {
		weights[v*k] += weight
	}
	d.max, d.weights = d.max*k, weights
}

// quantiles returns, for each of the rising shares, the least value that has
// that share of the weight at or below it.
func (d *Distribution) quantiles(shares ...float64) []float64 {
	values := slices.Sorted(maps.Keys(d.weights))
	var total, below float64
	for _, v := range values {
		total += d.weights[v]
	}
	found := make([]float64, 0, len(shares))
	for _, v := range values {
		below += d.weights[v]
		for len(found) < len(shares) && below >= shares[len(found)]*total*(1-1e-12) {
			found = append(found, v)
		}
	}
	return append(found, slices.Repeat([]float64{d.max}, len(shares)-len(found))...)
}
