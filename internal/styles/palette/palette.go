// Package palette has the colours that classes get unless a style says otherwise.
package palette

import (
	"math"

	"github.com/mazznoer/csscolorparser"
)

// A Color is sRGB with straight alpha.
type Color = csscolorparser.Color

// Size is the number of colours that were chosen to go together.
const Size = len(qualitative)

// They are saturated and of middling lightness, so that a single pixel shows on a light or a dark map.
var qualitative = [...]uint32{
	0x1f6fe0, // blue
	0xf57c00, // orange
	0x12a150, // green
	0xe01e45, // red
	0x8e44d6, // violet
	0x00b3c7, // cyan
	0xd4b000, // gold
	0xf062b8, // pink
	0x8d5a2b, // brown
	0x7cb518, // lime
}

var sequential = [...]uint32{0xe9b812, 0x4fb55a, 0x12939a, 0x2f5fb3, 0x561a80}

// Other returns the grey of classes that are too small to have a colour.
func Other() Color { return rgb(0x8a8f98) }

// Qualitative returns the colour of unordered class i.
func Qualitative(i int) Color {
	if i < Size {
		return rgb(qualitative[i])
	}
	// Steps of the golden angle keep every new hue away from all before it.
	hue, lightness := float64(i)*math.Pi*(3-math.Sqrt(5)), 0.48+0.14*float64(i%3)
	return csscolorparser.FromOklch(lightness, 0.13, hue, 1).Clamp()
}

// Sequential returns the colour of class i of n, which are in order and at least two.
func Sequential(i, n int) Color {
	at := float64(i*(len(sequential)-1)) / float64(n-1)
	stop := min(int(at), len(sequential)-2)
	a, b, t := rgb(sequential[stop]), rgb(sequential[stop+1]), at-float64(stop)
	return Color{R: a.R + t*(b.R-a.R), G: a.G + t*(b.G-a.G), B: a.B + t*(b.B-a.B), A: 1}
}

func rgb(hex uint32) Color {
	return Color{R: float64(hex>>16) / 255, G: float64(hex>>8&255) / 255, B: float64(hex&255) / 255, A: 1}
}
