package loss

import (
	"maps"
	"math"
	"slices"
)

// Counts is how many occupied bins have each count. An empty bin has no ink,
// and so loses nothing. The zero value is ready to use.
type Counts struct {
	// small is for the commonest counts, which are small whole numbers, and other for the rest.
	small [256]float64
	other map[float64]float64
}

// Add takes the count of one bin. It keeps only 17 significant bits, which bounds memory.
func (c *Counts) Add(count float64) {
	if count < float64(len(c.small)) && count == math.Trunc(count) {
		c.small[int(count)]++
		return
	}
	if c.other == nil {
		c.other = map[float64]float64{}
	}
	const droppedBits = 53 - 17 // A float64 has 53.
	truncated := math.Float64frombits(math.Float64bits(count) >> droppedBits << droppedBits)
	c.other[truncated]++
}

// A histogram is distinct values in rising order, and how many bins have each.
type histogram struct {
	values    []float64
	bins      []float64
	totalBins float64
}

func (c *Counts) histogram() histogram {
	binsByCount := map[float64]float64{}
	maps.Copy(binsByCount, c.other)
	for count, bins := range c.small {
		if bins > 0 {
			binsByCount[float64(count)] += bins
		}
	}
	h := histogram{values: slices.Sorted(maps.Keys(binsByCount))}
	for _, count := range h.values {
		h.bins = append(h.bins, binsByCount[count])
		h.totalBins += binsByCount[count]
	}
	return h
}

// logarithms returns the histogram of the natural logarithms of the values.
func (h histogram) logarithms() histogram {
	h.values = slices.Clone(h.values)
	for i, v := range h.values {
		h.values[i] = math.Log(v)
	}
	return h
}

// equalBounds returns the levels+1 bounds of levels that are equally wide.
func (h histogram) equalBounds(levels int) []float64 {
	low := h.values[0]
	high := h.values[len(h.values)-1]
	var bounds []float64
	for i := range levels {
		bounds = append(bounds, low+(high-low)*float64(i)/float64(levels))
	}
	return append(bounds, high)
}

// quantileBounds returns the levels+1 bounds of levels that hold equally many bins, as
// far as ties allow. Bound k is the first value that k/levels of the bins do not exceed.
func (h histogram) quantileBounds(levels int) []float64 {
	var bounds []float64
	var binsSoFar float64
	for i, v := range h.values {
		binsSoFar += h.bins[i]
		for float64(len(bounds))*h.totalBins <= binsSoFar*float64(levels) {
			bounds = append(bounds, v)
		}
	}
	return bounds
}

// equalLoss returns the loss of so many levels that are equally wide.
func (h histogram) equalLoss(levels int) float64 { return h.loss(h.equalBounds(levels)) }

// quantileLoss returns the loss of so many levels that hold equally many bins.
func (h histogram) quantileLoss(levels int) float64 { return h.loss(h.quantileBounds(levels)) }

// loss adds up the squared distance from each bin's value to the middle of its level.
func (h histogram) loss(bounds []float64) float64 {
	var sum float64
	level := 0
	for i, v := range h.values {
		for v > bounds[level+1] {
			level++
		}
		distance := v - (bounds[level]+bounds[level+1])/2
		sum += h.bins[i] * distance * distance
	}
	return sum
}
