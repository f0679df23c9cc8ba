// Package scene is a short list of things to draw, which legends and figures
// are laid out in once and then written as SVG or as pixels.
package scene

import (
	"image"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// A Scene is items drawn in order. Lengths are in screen pixels.
type Scene struct {
	Width, Height float64
	Background    paint.Color
	items         []placed
}

type placed struct {
	item
	offset orb.Point
}

// An item is a Mark, a Line, a Gradient, a Text or a Picture.
type item interface {
	svg(w *svgWriter)
	raster(r *rasterizer, offset orb.Point)
}

// Add appends items.
func (s *Scene) Add(items ...item) {
	for _, it := range items {
		s.items = append(s.items, placed{item: it})
	}
}

// Place appends the items of another scene, with its corner at (x, y).
func (s *Scene) Place(other *Scene, x, y float64) {
	for _, p := range other.items {
		s.items = append(s.items, placed{p.item, orb.Point{x + p.offset[0], y + p.offset[1]}})
	}
}

// A Mark is a rectangle, a disc or a pie.
type Mark paint.Mark

// Rect returns a filled rectangle.
func Rect(x, y, width, height float64, ink paint.Color) Mark {
	return Mark(paint.Rect(x, y, width, height, ink))
}

// A Line has round ends.
type Line struct {
	From, To orb.Point
	Width    float64
	Ink      paint.Color
}

// A Gradient is a rectangle whose colours run from left to right at even steps.
type Gradient struct {
	X, Y, Width, Height float64
	Ramp                paint.Ramp
}

// A Text is one line. X is where the share Anchor of its width lies, and Y is its middle.
type Text struct {
	Font
	X, Y, Anchor float64
	Words        string
	Ink          paint.Color
	// Upright turns the text a quarter turn about (X, Y), to read upward.
	Upright bool
}

// A Picture is stretched over a rectangle. It is drawn only as pixels.
type Picture struct {
	X, Y, Width, Height float64
	Image               image.Image
}
