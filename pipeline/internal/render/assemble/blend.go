package assemble

import (
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// newBlend combines the classes as lights on black, or as filters or inks on
// white. The result is the least opaque colour that looks the same there.
func newBlend(s Setting) Assembly {
	additive, multiplicative := s.Compose.Mixing == "additive", s.Compose.Mixing == "multiplicative"
	return s.mix(func(values []float64) paint.Color {
		if !slices.ContainsFunc(values, func(v float64) bool { return v > 0 }) {
			return paint.Color{}
		}
		var r, g, b float64 // light added to black, or taken from white
		for c, v := range values {
			ink := s.Classes[c].Color0
			if v > 0 {
				ink = s.Classes[c].At(s.Scale.T(v))
			}
			switch {
			case additive:
				r, g, b = r+ink.R, g+ink.G, b+ink.B
			case multiplicative:
				r, g, b = r+(1-r)*(ink.A-ink.R), g+(1-g)*(ink.A-ink.G), b+(1-b)*(ink.A-ink.B)
			default:
				r, g, b = r+ink.A-ink.R, g+ink.A-ink.G, b+ink.A-ink.B
			}
		}
		r, g, b = min(r, 1), min(g, 1), min(b, 1)
		a := max(r, g, b)
		if additive {
			return paint.Color{R: r, G: g, B: b, A: a}
		}
		return paint.Color{R: a - r, G: a - g, B: a - b, A: a}
	})
}
