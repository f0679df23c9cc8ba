package assemble

import "github.com/densitile/densitile/pipeline/internal/render/paint"

func init() { register("max", definition{new: newMax, traits: totalIfAsked}) }

// newMax shows the class with the largest value, the first on a tie.
func newMax(s Setting) Assembly {
	follows := "the largest class in each place"
	if s.Scale.IsPerClass() {
		follows = "the strongest class in each place"
	}
	return s.flat(func(values []float64) paint.Color {
		winner := 0
		largest := 0.0
		for class, value := range values {
			if weight := s.Scale.Weight(class, value); weight > largest {
				winner = class
				largest = weight
			}
		}
		if largest == 0 {
			return paint.Color{}
		}
		return s.shade(winner, s.strength(values[winner], sum(values)))
	}, s.follows(follows))
}
