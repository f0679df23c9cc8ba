package bin

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/numfmt"
)

const (
	// endValues is how many distinct values are kept at each end of an axis.
	endValues = 4
	// A sentinel is parted from the other values by a gap of over this many times their range.
	sentinelGap = 10
)

// extremes are the least and the greatest few distinct values of one coordinate.
type extremes struct {
	values []float64 // in rising order
	// No value from innerLow to innerHigh can be one of them.
	innerLow, innerHigh float64
}

func newExtremes() extremes { return extremes{innerLow: math.Inf(1), innerHigh: math.Inf(-1)} }

// add is small enough to be inlined, and its branches are well predicted.
func (e *extremes) add(v float64) {
	if v < e.innerLow || v > e.innerHigh {
		e.insert(v)
	}
}

func (e *extremes) insert(v float64) {
	i, found := slices.BinarySearch(e.values, v)
	if found {
		return
	}
	e.values = slices.Insert(e.values, i, v+0) // Adding zero turns -0 into 0, which would alter the dataset's id.
	if len(e.values) > 2*endValues {
		e.values = slices.Delete(e.values, endValues, endValues+1)
		e.innerLow = e.values[endValues-1]
		e.innerHigh = e.values[endValues]
	}
}

// ends returns the least value and the greatest. With no values, they are infinities the wrong way round.
func (e *extremes) ends() (low, high float64) {
	if len(e.values) == 0 {
		return e.innerLow, e.innerHigh
	}
	return e.values[0], e.values[len(e.values)-1]
}

// Sentinels returns the values of x and of y that lie far beyond all the others, as
// those that stand for "unknown" do, and an extent of round numbers that holds the others.
func (f Footprint) Sentinels() (sentinels [2][]float64, rest dtile.Box) {
	x, y := f.spans()
	for i, s := range []*span{&x, &y} {
		values := f.extremes[i]
		first, last := withoutSentinels(values, s.axis)
		sentinels[i] = slices.Concat(values[:first], values[last+1:])
		s.low, s.high = values[first], values[last]
		padded := s.withMargin()
		s.low = s.round(padded.low, (s.low-padded.low)/2)
		s.high = s.round(padded.high, (padded.high-s.high)/2)
	}
	return sentinels, boxOf(x, y)
}

// round returns a value that is short to write, within a tolerance of v.
func (s span) round(v, tolerance float64) float64 {
	const day = 24 * 60 * 60
	if s.axis == dtile.Time && tolerance >= day/2 {
		return math.Round(v/day) * day
	}
	return numfmt.Shortest(v, min(tolerance, math.Abs(v)/2))
}

// withoutSentinels returns the indices of the first and the last of some extremes that are no sentinels.
func withoutSentinels(values []float64, axis dtile.Axis) (first, last int) {
	if len(values) < 2*endValues {
		return 0, len(values) - 1
	}
	length := func(from, to int) float64 { return axis.Length(values[from], values[to]) }
	first, last = endValues-1, endValues
	for {
		switch reach := sentinelGap * length(first, last); {
		case first > 0 && length(first-1, first) <= reach:
			first--
		case last < len(values)-1 && length(last, last+1) <= reach:
			last++
		default:
			return first, last
		}
	}
}
