// Package decorate is the sixth stage of the model: what is drawn over and
// beside the map to make it readable.
package decorate

import (
	"iter"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// outlineWidth is in screen pixels.
const outlineWidth = 1

// Outline draws the borders of bins. Pixel bins have none.
func Outline(canvas *paint.Canvas, bins *rebin.Bins, color grammar.Color) {
	if bins.Shapes == nil {
		return
	}
	pen := canvas.Pen(outlineWidth)
	inkPaths(pen, bins.Shapes.Outlines(pen.Bound()), color)
}

// Stroke draws boundaries. A border that two regions share is inked once.
func Stroke(canvas *paint.Canvas, regions *boundary.Regions, stroke *grammar.Stroke) {
	pen := canvas.Pen(stroke.LineWidth)
	inkPaths(pen, regions.Outlines(pen.Bound(), canvas.WorldSize()), stroke.Color)
}

func inkPaths(pen *paint.Pen, paths iter.Seq[space.DevicePath], color grammar.Color) {
	for path := range paths {
		pen.Path(path)
	}
	pen.Ink(paint.Of(color))
}
