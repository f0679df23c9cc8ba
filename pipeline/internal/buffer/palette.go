package buffer

import (
	"math"

	"github.com/mazznoer/csscolorparser"

	"github.com/densitile/densitile/pipeline/internal/paint"
	"github.com/densitile/densitile/styles"
)

// The colours of unordered classes. They are saturated and of middling
// lightness, so that a single pixel shows on a light or a dark map.
var palette = [...]paint.Color{
	paint.RGB(0x1f6fe0), // blue
	paint.RGB(0xf57c00), // orange
	paint.RGB(0x12a150), // green
	paint.RGB(0xe01e45), // red
	paint.RGB(0x8e44d6), // violet
	paint.RGB(0x00b3c7), // cyan
	paint.RGB(0xd4b000), // gold
	paint.RGB(0xf062b8), // pink
	paint.RGB(0x8d5a2b), // brown
	paint.RGB(0x7cb518), // lime
}

var (
	grey       = paint.RGB(0x8a8f98)
	sequential = paint.Ramp{paint.RGB(0xe9b812), paint.RGB(0x4fb55a), paint.RGB(0x12939a), paint.RGB(0x2f5fb3), paint.RGB(0x561a80)}
)

// defaultColor returns the colour of class i of n.
func defaultColor(i, n int, ordered bool) paint.Color {
	switch {
	case ordered && n > 1:
		return sequential.At(float64(i) / float64(n-1))
	case i < len(palette):
		return palette[i]
	}
	// Steps of the golden angle keep every new hue away from all before it.
	hue, lightness := float64(i)*math.Pi*(3-math.Sqrt(5)), 0.48+0.14*float64(i%3)
	return paint.Of(styles.Color(csscolorparser.FromOklch(lightness, 0.13, hue, 1).Clamp()))
}
