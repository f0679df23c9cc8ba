package bin

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/text/numfmt"
)

const (
	// A step needs leastDistinct values, which take at least the share leastFilled of its multiples.
	leastDistinct = 8
	leastFilled   = 0.1

	// stepTolerance is how far, in steps, a gap may be from a whole number of them. It
	// allows for a step such as 1/12 whose multiples have been rounded in writing.
	stepTolerance = 0.05
)

// findStep returns the step that sorted, distinct values are rounded to, or 0 if they
// have none. It overwrites values.
//
// The smallest gap between neighbours must be a whole number of steps. So it tries that
// gap, then a half of it, a third and so on, until the multiples would be too thinly filled.
func findStep(values []float64) float64 {
	if len(values) < leastDistinct {
		return 0
	}
	span := values[len(values)-1] - values[0]
	floatNoise := span * 1e-12
	values = slices.CompactFunc(values, func(a, b float64) bool { return math.Abs(a-b) < floatNoise })

	smallestGap := span
	for i := 1; i < len(values); i++ {
		smallestGap = min(smallestGap, values[i]-values[i-1])
	}
	for parts := 1.0; span/smallestGap*parts*leastFilled <= float64(len(values)); parts++ {
		if step, ok := fitStep(values, smallestGap/parts); ok {
			return step
		}
	}
	return 0
}

// fitStep reports whether every gap between values is a whole number of about guess. It
// refines the step as it goes, so that an error in guess does not build up over a long gap.
func fitStep(values []float64, guess float64) (step float64, ok bool) {
	step = guess
	steps := 0.0 // from the first value to the current one
	for i := 1; i < len(values); i++ {
		gap := (values[i] - values[i-1]) / step
		isWhole := math.Abs(gap-math.Round(gap)) < stepTolerance
		if !isWhole {
			return 0, false
		}
		steps += math.Round(gap)
		step = (values[i] - values[0]) / steps
	}

	// Prefer 0.1 to 0.09999999, as long as the last value moves by at most a fifth of the tolerance.
	const mostRelativeChange = 1e-5
	return numfmt.Shortest(step, step*min(stepTolerance/5/steps, mostRelativeChange)), true
}
