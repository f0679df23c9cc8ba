package scale

import (
	"fmt"
	"math"
	"sort"

	"github.com/densitile/densitile/internal/styles/grammar"
)

// A curve rises from 0 to 1 over the domain of a scale, and may go on rising beyond it.
type curve func(v float64) float64

// curveName returns what a legend calls a scale's curve.
func curveName(r *grammar.Rescale) string {
	switch kind := r.CurveType(); kind {
	case "equalized":
		return "equalised"
	case "sqrt":
		return "square root"
	case "cbrt":
		return "cube root"
	case "pow":
		return fmt.Sprintf("power %g", r.Exponent)
	case "equidepth":
		return "quantile"
	default:
		return kind
	}
}

// flatCurve is for values that are all the same, which are drawn at full strength.
func flatCurve(float64) float64 { return 1 }

// stepCurve rises by an equal step at each of some sorted bounds.
func stepCurve(bounds []float64) curve {
	return func(v float64) float64 {
		reached := sort.Search(len(bounds), func(i int) bool { return bounds[i] > v })
		return float64(reached) / float64(len(bounds))
	}
}

// logCurve is logarithmic from lo to hi. Zero has no logarithm, so a domain that
// starts there takes log(1 + v/unit), which is nearly linear below the unit.
func logCurve(lo, hi, unit float64) curve {
	if lo > 0 {
		top := math.Log(hi / lo)
		return func(v float64) float64 { return math.Log(max(v/lo, 1)) / top }
	}
	top := math.Log(1 + hi/unit)
	return func(v float64) float64 { return math.Log(1+v/unit) / top }
}

// powerCurve is a value's share of the way from lo to hi, raised to the power that the style asks for.
func powerCurve(r *grammar.Rescale, lo, hi float64) curve {
	linear := func(v float64) float64 { return max(v-lo, 0) / (hi - lo) }
	switch r.CurveType() {
	case "sqrt":
		return func(v float64) float64 { return math.Sqrt(linear(v)) }
	case "cbrt":
		return func(v float64) float64 { return math.Cbrt(linear(v)) }
	case "pow":
		return func(v float64) float64 { return math.Pow(linear(v), r.Exponent) }
	default:
		return linear
	}
}
