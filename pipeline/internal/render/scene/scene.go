// Package scene is a short list of things to draw. Legends, figures and plots
// are laid out in a scene once, and then written as SVG or drawn as pixels by gg.
package scene

import (
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// A Scene is items drawn in order. Lengths are in screen pixels, from the top left corner.
// Once it is laid out, any number of goroutines may draw it.
type Scene struct {
	Width, Height float64
	Background    paint.Color

	items []placedItem
}

// An item is a Mark, a Swatch, a Gradient, a Line, Lines, a Text or a Picture.
// Each has one method in svg.go and one in raster.go, unless it needs a file of its own.
type item interface {
	writeSVG(w *svgWriter)
	draw(c *canvas)
}

// A placedItem is an item whose coordinates count from offset.
type placedItem struct {
	item
	offset orb.Point
}

// Add puts items on top of those that the scene has.
func (s *Scene) Add(items ...item) {
	for _, added := range items {
		s.items = append(s.items, placedItem{item: added})
	}
}

// Place adds the items of another scene, with its top left corner at (x, y).
// The other scene's background is not drawn.
func (s *Scene) Place(other *Scene, x, y float64) {
	for _, placed := range other.items {
		placed.offset[0] += x
		placed.offset[1] += y
		s.items = append(s.items, placed)
	}
}

// A Mark is a rectangle, a disc or a pie, described as it is for a tile.
type Mark paint.Mark

// Rect returns a filled rectangle.
func Rect(x, y, width, height float64, ink paint.Color) Mark {
	return Mark(paint.Rect(x, y, width, height, ink))
}

// Disc returns a filled circle round (x, y).
func Disc(x, y, radius float64, ink paint.Color) Mark {
	return Mark(paint.Disc(x, y, radius, ink))
}

// A Swatch is a rectangle that a reader compares with the map, so its colour is exact.
// Its edges are moved to whole pixels, so no hairline shows between neighbours.
// It must lie directly on the background.
type Swatch struct {
	X, Y, Width, Height float64
	Ink                 paint.Color
}

// A Gradient is a swatch whose colours run from left to right at even steps.
type Gradient struct {
	X, Y, Width, Height float64
	Ramp                paint.Ramp
}

// A Line is straight, and has round ends.
type Line struct {
	From, To orb.Point
	Width    float64
	Ink      paint.Color
}

// Lines are paths that are inked together, so that they are no darker where they meet.
type Lines struct {
	Paths orb.MultiLineString
	Width float64
	Ink   paint.Color
}

// An Anchor is a place along a text, as a share of its width.
type Anchor float64

// The anchors, named as in SVG.
const (
	Start  Anchor = 0
	Middle Anchor = 0.5
	End    Anchor = 1
)

// A Text is one line of words. Its anchor lies at X, and the middle of its height at Y.
type Text struct {
	Font
	X, Y   float64
	Anchor Anchor
	Words  string
	Ink    paint.Color
	// Halo, unless it is transparent, lies round the letters, so that they can be read on any ground.
	Halo paint.Color
	// Upright turns the text a quarter turn about (X, Y), to read upward.
	Upright bool
}

// Span returns the left and right ends of the room that a text needs, if it is not upright.
func (t Text) Span() (left, right float64) {
	width := t.Width(t.Words)
	return t.X - float64(t.Anchor)*width, t.X + float64(1-t.Anchor)*width
}
