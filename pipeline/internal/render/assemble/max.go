package assemble

import "github.com/densitile/densitile/pipeline/internal/render/paint"

func init() { register("max", definition{new: newMax, traits: totalIfAsked}) }

// newMax shows the class with the largest value, the first on a tie.
func newMax(s Setting) Assembly {
	return s.flat(func(values []float64) paint.Color {
		winner := 0
		largest := 0.0
		for class, value := range values {
			if value > largest {
				winner = class
				largest = value
			}
		}
		if largest == 0 {
			return paint.Color{}
		}
		return s.Classes[winner].At(s.Scale.T(s.strength(largest, sum(values))))
	}, s.follows("the largest class in each place"))
}
