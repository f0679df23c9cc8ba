package assemble

import (
	"math"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

func init() { register("blend", definition{new: newBlend, traits: blendTraits}) }

func blendTraits(spec *grammar.Spec) Traits {
	traits := totalIfAsked(spec)
	traits.Backdrop = LightBackdrop
	if spec.Compose.Mixing == "additive" {
		traits.Backdrop = DarkBackdrop
	}
	return traits
}

// A blend combines the classes as lights on black, or as filters or inks on white.
type blend struct {
	Setting
	additive, multiplicative bool
}

func newBlend(s Setting) Assembly {
	b := &blend{Setting: s, additive: s.Compose.Mixing == "additive", multiplicative: s.Compose.Mixing == "multiplicative"}
	if s.ScalesTotals {
		return s.flat(b.byTotal, followsTotal)
	}
	return s.flat(b.byClass, followsEach)
}

// light is what is added to black, or else taken from white.
type light struct{ r, g, b float64 }

// with returns a light once one more ink is blended in.
// Colours are premultiplied, so an ink takes A - R of the red from white.
func (b *blend) with(l light, ink paint.Color) light {
	switch {
	case b.additive:
		return light{l.r + ink.R, l.g + ink.G, l.b + ink.B}
	case b.multiplicative: // A filter takes its share of the light that is left.
		return light{l.r + (1-l.r)*(ink.A-ink.R), l.g + (1-l.g)*(ink.A-ink.G), l.b + (1-l.b)*(ink.A-ink.B)}
	default:
		return light{l.r + ink.A - ink.R, l.g + ink.A - ink.G, l.b + ink.A - ink.B}
	}
}

// color returns a colour with some opacity that adds or takes a light.
func (b *blend) color(l light, alpha float64) paint.Color {
	if b.additive {
		return paint.Color{R: l.r, G: l.g, B: l.b, A: alpha}
	}
	return paint.Color{R: alpha - l.r, G: alpha - l.g, B: alpha - l.b, A: alpha}
}

// byClass blends each class at its own intensity, into the least opaque colour that looks right on the backdrop.
func (b *blend) byClass(values []float64) paint.Color {
	if sum(values) == 0 {
		return paint.Color{}
	}
	var l light
	for class, value := range values {
		l = b.with(l, b.shade(class, value))
	}
	l = light{min(l.r, 1), min(l.g, 1), min(l.b, 1)}
	return b.color(l, max(l.r, l.g, l.b))
}

// byTotal blends the classes by their shares, and gives the result the intensity of their sum.
func (b *blend) byTotal(values []float64) paint.Color {
	var total, squares float64
	for _, value := range values {
		total += value
		squares += value * value
	}
	if total == 0 {
		return paint.Color{}
	}
	// With weights that added up to 1, this would be a mean. Their squares do,
	// so classes that meet are brighter as lights, and darker as inks.
	perValue := 1 / math.Sqrt(squares)
	var l light
	for class, value := range values {
		l = b.with(l, b.Classes[class].Color1.Times(value*perValue))
	}
	// Too much light is scaled down, since cutting off each channel would turn every mix white.
	t := b.Scale.T(total)
	strength := t / max(l.r, l.g, l.b, 1)
	return b.color(light{l.r * strength, l.g * strength, l.b * strength}, t)
}
