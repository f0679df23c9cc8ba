package assemble

import "github.com/densitile/densitile/pipeline/internal/render/paint"

func init() { register("total", definition{new: newTotal}) }

// newTotal colours the sum of the classes through a ramp. Its entry in the
// grammar has SumsClasses, so a bin has that sum as its only value.
func newTotal(s Setting) Assembly {
	ramp := paint.RampOf(s.Compose.Ramp)
	return s.flat(func(values []float64) paint.Color {
		total := values[0]
		if total == 0 {
			return paint.Color{}
		}
		return ramp.At(s.Scale.T(total)).Times(s.Scale.Presence(total))
	}, followsTotal)
}
