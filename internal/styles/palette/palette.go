// Package palette has the colours that classes get unless a style says otherwise.
package palette

import (
	"math"

	"github.com/mazznoer/csscolorparser"
)

// A Color is sRGB with straight alpha.
type Color = csscolorparser.Color

// Size is the number of colours that were chosen to go together.
const Size = 10

// A Scheme names the colours of classes that have no order. The zero Scheme is Classic.
type Scheme string

// The schemes. Their colours are saturated and of middling lightness, so that
// a single pixel shows on a light or a dark map.
const (
	// Classic is for styles that name no scheme, and so can never change.
	Classic Scheme = "classic"
	// Clear stays distinct for readers who lack any one kind of cone, the first colours most of all.
	Clear Scheme = "clear"
)

var classicColors = [Size]uint32{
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

var clearColors = [Size]uint32{
	0x0a6cf8, // blue
	0xf59300, // orange
	0x06b27f, // green
	0xc80a28, // red
	0x8d3394, // purple
	0x05c3fd, // sky blue
	0xff6fc8, // pink
	0x3d5a01, // moss
	0xb8735e, // clay
	0x8a89ff, // lavender
}

// sequential has the stops that classes in order are spread along, from light yellow to dark violet.
var sequential = [...]uint32{0xe9b812, 0x4fb55a, 0x12939a, 0x2f5fb3, 0x561a80}

// Other returns the grey of classes that are too small to have a colour.
func Other() Color { return rgb(0x8a8f98) }

// Missing returns the grey of the class that has no value. It is lighter than Other.
func Missing() Color { return rgb(0xb3b3b3) }

// Color returns the colour of unordered class i.
func (s Scheme) Color(i int) Color {
	switch {
	case i >= Size:
		return extra(i)
	case s == Clear:
		return rgb(clearColors[i])
	default:
		return rgb(classicColors[i])
	}
}

// extra returns the colour of an unordered class beyond those of a scheme.
func extra(i int) Color {
	// Steps of the golden angle keep every new hue away from all before it,
	// and neighbours differ in lightness too.
	const (
		chroma        = 0.13
		darkest       = 0.48
		lightnessStep = 0.14
		lightnesses   = 3
	)
	hue := float64(i) * math.Pi * (3 - math.Sqrt(5)) // in radians
	lightness := darkest + lightnessStep*float64(i%lightnesses)
	return csscolorparser.FromOklch(lightness, chroma, hue, 1).Clamp()
}

// Sequential returns the colour of class i of n, which are in order and at least two.
func Sequential(i, n int) Color {
	lastStop := len(sequential) - 1
	position := float64(i*lastStop) / float64(n-1)
	stop := min(int(position), lastStop-1)
	return blend(rgb(sequential[stop]), rgb(sequential[stop+1]), position-float64(stop))
}

// blend goes from one opaque colour to another as t goes from 0 to 1.
func blend(from, to Color, t float64) Color {
	return Color{
		R: from.R + t*(to.R-from.R),
		G: from.G + t*(to.G-from.G),
		B: from.B + t*(to.B-from.B),
		A: 1,
	}
}

// rgb returns the opaque colour 0xRRGGBB.
func rgb(hex uint32) Color {
	return Color{
		R: float64(hex>>16) / 255,
		G: float64(hex>>8&0xff) / 255,
		B: float64(hex&0xff) / 255,
		A: 1,
	}
}
