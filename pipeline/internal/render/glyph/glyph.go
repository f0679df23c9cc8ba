// Package glyph lays out the small charts that the assembly "glyph" puts in bins, and finds how large each has room
// to be. A chart is one of three templates, or Vega-Lite. Lengths are in screen pixels.
package glyph

import (
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// A Chart turns the values of a bin into marks.
type Chart struct {
	Width, Height float64
	// Radius, if it is not 0, is that of the disc which holds the marks.
	Radius float64
	// Marks returns the glyph for the values of a bin, from its top left corner.
	Marks func(values []float64) []paint.Mark

	// Size returns the length that shows a value, which SizeOf names. It is nil if the glyph shows only shares.
	Size   func(class int, value float64) float64
	SizeOf string
	// Plated is true if a value is read from a size or a position, so that a shrunk glyph needs its plate.
	Plated bool
	// Sample, if it is not nil, returns a glyph of one class alone, for a legend in which one length would not do.
	Sample func(class int, value float64, ink paint.Color) []paint.Mark
	// ShownBy says, with Sample, what of the marks shows a value.
	ShownBy string
	// Ink, if it is not nil, is the colour of every class. Note then says how they are told apart.
	Ink  *paint.Color
	Note string
}

// A design is what a chart is made from.
type design struct {
	spec          *grammar.GlyphSpec
	width, height float64
	classes       []buffer.Class
	scale         *scale.Scale
}

// New returns the chart that a style asks for.
func New(spec *grammar.GlyphSpec, classes []buffer.Class, s *scale.Scale) *Chart {
	d := &design{spec: spec, width: float64(spec.Width), height: float64(spec.Height), classes: classes, scale: s}
	if spec.VegaLite != nil {
		return d.vegaLite()
	}
	return d.template()
}

// Shrunk returns the marks at a share of their size. It changes the slice that it is given.
func Shrunk(marks []paint.Mark, factor float64) []paint.Mark {
	for i, mark := range marks {
		marks[i] = mark.Moved(factor, orb.Point{})
	}
	return marks
}

// PlateInk is a grey that shows on light and on dark ground.
var PlateInk = paint.RGB(0x808894).Times(0.25)

// Plate returns the ground that a glyph could cover. A glyph that lies on its plate can be read at any size.
func (c *Chart) Plate() paint.Mark {
	if c.Radius > 0 {
		return paint.Disc(c.Width/2, c.Height/2, c.Radius, PlateInk)
	}
	return paint.Rect(0, 0, c.Width, c.Height, PlateInk)
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
