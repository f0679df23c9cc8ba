// Package paint is colours, and anti-aliased marks on a window of the world.
// A mark's coverage of a pixel is computed from its place in the world alone, so it
// is the same in every window, however large the mark or deep the zoom.
package paint

import (
	"encoding/hex"
	"image/color"

	"github.com/densitile/densitile/internal/styles/grammar"
)

// A Color is sRGB with premultiplied alpha, each from 0 to 1: R, G and B are
// already multiplied by A. So colours can be scaled and added like vectors, and
// the zero value is transparent.
type Color struct {
	R, G, B, A float64
}

// Of converts a style's colour.
func Of(c grammar.Color) Color { return Color{c.R * c.A, c.G * c.A, c.B * c.A, c.A} }

// RGB returns the opaque colour 0xRRGGBB.
func RGB(code uint32) Color {
	return FromNRGBA(color.NRGBA{R: uint8(code >> 16), G: uint8(code >> 8), B: uint8(code), A: 255})
}

// FromNRGBA converts a pixel.
func FromNRGBA(c color.NRGBA) Color {
	const perLevel = 1.0 / 255
	alpha := float64(c.A) * perLevel
	return Color{
		R: float64(c.R) * perLevel * alpha,
		G: float64(c.G) * perLevel * alpha,
		B: float64(c.B) * perLevel * alpha,
		A: alpha,
	}
}

// Times scales every channel, which fades the colour.
func (c Color) Times(k float64) Color { return Color{c.R * k, c.G * k, c.B * k, c.A * k} }

// Plus adds channel to channel.
func (c Color) Plus(d Color) Color { return Color{c.R + d.R, c.G + d.G, c.B + d.B, c.A + d.A} }

// Towards blends c into d as t goes from 0 to 1.
func (c Color) Towards(d Color, t float64) Color { return c.Times(1 - t).Plus(d.Times(t)) }

// Over lays c on top of d.
func (c Color) Over(d Color) Color { return c.Plus(d.Times(1 - c.A)) }

// NRGBA rounds to a pixel. There is only one transparent pixel, which is zero.
func (c Color) NRGBA() color.NRGBA {
	const leastVisibleAlpha = 0.5 / 255
	if c.A < leastVisibleAlpha {
		return color.NRGBA{}
	}
	toLevels := 255 / c.A // Dividing by alpha undoes the premultiplication.
	return color.NRGBA{
		R: uint8(c.R*toLevels + 0.5),
		G: uint8(c.G*toLevels + 0.5),
		B: uint8(c.B*toLevels + 0.5),
		A: uint8(c.A*255 + 0.5),
	}
}

// MarshalText writes the colour as CSS does.
func (c Color) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// String returns #rrggbb, or #rrggbbaa if the colour is not opaque.
func (c Color) String() string { return CSS(c.NRGBA()) }

// CSS is Color.String for a pixel.
func CSS(p color.NRGBA) string {
	channels := []byte{p.R, p.G, p.B, p.A}
	if p.A == 255 {
		channels = channels[:3]
	}
	return string(hex.AppendEncode(append(make([]byte, 0, len("#rrggbbaa")), '#'), channels))
}

// A Ramp is two or more colours at even steps from 0 to 1.
type Ramp []Color

// RampOf converts a style's ramp.
func RampOf(stops grammar.Ramp) Ramp {
	r := make(Ramp, len(stops))
	for i, stop := range stops {
		r[i] = Of(stop)
	}
	return r
}

// At returns the colour at t, from 0 to 1.
func (r Ramp) At(t float64) Color {
	steps := t * float64(len(r)-1)
	below := min(int(steps), len(r)-2)
	return r[below].Towards(r[below+1], steps-float64(below))
}
