package assemble

import (
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

func init() { register("invmin", definition{new: newInvMin}) }

// newInvMin shows the class with the smallest value that reaches the
// threshold, the more strongly the smaller it is. It brings out outliers.
func newInvMin(s Setting) Assembly {
	return s.flat(func(values []float64) paint.Color {
		const none = -1
		loser := none
		least := math.Inf(1)
		for class, value := range values {
			considered := value > 0 && value >= s.Compose.Threshold
			if weight := s.Scale.Weight(class, value); considered && weight < least {
				loser = class
				least = weight
			}
		}
		if loser == none {
			return paint.Color{}
		}
		return s.Classes[loser].At(s.Scale.Of(loser).Inverse(values[loser]))
	}, "the rarest class in each place")
}
