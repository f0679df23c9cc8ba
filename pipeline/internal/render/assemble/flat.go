package assemble

import "github.com/densitile/densitile/pipeline/internal/render/paint"

// newMax shows the class with the largest value, the first on a tie.
func newMax(s Setting) Assembly {
	return s.mix(func(values []float64) paint.Color {
		winner, most := -1, 0.0
		for c, v := range values {
			if v > most {
				winner, most = c, v
			}
		}
		if winner < 0 {
			return paint.Color{}
		}
		return s.Classes[winner].At(s.Scale.T(most))
	})
}

// newInvMin shows the class with the smallest value that reaches the
// threshold, the more strongly the smaller it is.
func newInvMin(s Setting) Assembly {
	return s.mix(func(values []float64) paint.Color {
		loser := -1
		for c, v := range values {
			if v > 0 && v >= s.Compose.Threshold && (loser < 0 || v < values[loser]) {
				loser = c
			}
		}
		if loser < 0 {
			return paint.Color{}
		}
		return s.Classes[loser].At(s.Scale.Inverse(values[loser]))
	})
}

// newTotal colours the sum of the classes, which the selection has made its only one.
func newTotal(s Setting) Assembly {
	ramp := paint.RampOf(s.Compose.Ramp)
	return s.mix(func(values []float64) paint.Color {
		if len(values) == 0 || values[0] == 0 {
			return paint.Color{}
		}
		return ramp.At(s.Scale.T(values[0])).Times(s.Scale.Presence(values[0]))
	})
}
