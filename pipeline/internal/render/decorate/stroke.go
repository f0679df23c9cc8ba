// Package decorate is the sixth stage of the model: what is drawn over and
// beside the map to make it readable.
package decorate

import (
	"iter"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// Outline draws the borders of bins.
func Outline(canvas *paint.Canvas, bins *rebin.Bins, color grammar.Color) {
	if bins.Shapes != nil && color.A > 0 {
		pen := canvas.Pen(1)
		trace(pen, bins.Shapes.Outlines(pen.Bound()), color)
	}
}

// Stroke draws boundaries. A border that two regions share is inked once.
func Stroke(canvas *paint.Canvas, regions *boundary.Regions, stroke *grammar.Stroke) {
	pen := canvas.Pen(stroke.LineWidth)
	trace(pen, regions.Outlines(pen.Bound(), canvas.WorldSize()), stroke.Color)
}

func trace(pen *paint.Pen, paths iter.Seq[[]orb.Point], color grammar.Color) {
	for path := range paths {
		pen.Path(path)
	}
	pen.Ink(paint.Of(color))
}
