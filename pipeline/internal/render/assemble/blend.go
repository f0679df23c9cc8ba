package assemble

import (
	"slices"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

func init() { register("blend", definition{new: newBlend, traits: blendTraits}) }

func blendTraits(compose *grammar.Compose) Traits {
	if compose.Mixing == "additive" {
		return Traits{Backdrop: DarkBackdrop}
	}
	return Traits{Backdrop: LightBackdrop}
}

// newBlend combines the classes as lights on black, or as filters or inks on
// white. The result is the least opaque colour that looks the same there.
func newBlend(s Setting) Assembly {
	additive := s.Compose.Mixing == "additive"
	multiplicative := s.Compose.Mixing == "multiplicative"
	return s.flat(func(values []float64) paint.Color {
		if !slices.ContainsFunc(values, func(v float64) bool { return v > 0 }) {
			return paint.Color{}
		}
		// These are the light that is added to black, or else taken from white.
		// Colours are premultiplied, so an ink takes A - R of the red from white.
		var r, g, b float64
		for class, value := range values {
			ink := s.Classes[class].Color0
			if value > 0 {
				ink = s.Classes[class].At(s.Scale.T(value))
			}
			switch {
			case additive:
				r += ink.R
				g += ink.G
				b += ink.B
			case multiplicative: // A filter takes its share of the light that is left.
				r += (1 - r) * (ink.A - ink.R)
				g += (1 - g) * (ink.A - ink.G)
				b += (1 - b) * (ink.A - ink.B)
			default:
				r = r + ink.A - ink.R
				g = g + ink.A - ink.G
				b = b + ink.A - ink.B
			}
		}
		r = min(r, 1)
		g = min(g, 1)
		b = min(b, 1)
		alpha := max(r, g, b)
		if additive {
			return paint.Color{R: r, G: g, B: b, A: alpha}
		}
		return paint.Color{R: alpha - r, G: alpha - g, B: alpha - b, A: alpha}
	})
}
