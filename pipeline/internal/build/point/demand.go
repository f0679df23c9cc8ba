package point

import "math"

// DefaultMaxDots bounds the dots that a build scatters. So many take about 200 MB.
const DefaultMaxDots = 50_000_000

// A Demand adds up counts that are to be scattered. Its sums are whole numbers, so their order does not matter.
type Demand struct {
	counts uint64
	// total is their sum, and dots how many they become with no bound.
	total, dots uint64
}

// Add takes in a count.
func (d *Demand) Add(count float64) {
	d.counts++
	d.total = min(d.total+uint64(count), math.MaxInt64) // No dataset holds more.
	d.dots += uint64(shareOut(count, 1).number)
}

// Meet returns the least whole weight of a dot that keeps the dots within a bound, and
// about how many there then are. Each count has a dot or two, whatever the bound.
func (d *Demand) Meet(maxDots int64) (dotWeight float64, dots int64) {
	if d.dots <= uint64(maxDots) {
		return 1, int64(d.dots)
	}
	// A count may need one dot for its remainder, and one for its fraction.
	room := max(float64(maxDots)-2*float64(d.counts), 1)
	dotWeight = max(math.Ceil(float64(d.total)/room), 1)
	return dotWeight, max(int64(float64(d.total)/dotWeight), int64(d.counts))
}
