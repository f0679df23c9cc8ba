package render

import (
	"math"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// strokeDepth is how many zooms finer than the screen's a stroke's cells are, which places it to a quarter of a pixel.
const strokeDepth = 2

// drawsStrokes reports whether the plan's cells are drawn by a pen, which is what "spread: auto" means for lines.
func (p *plan) drawsStrokes() bool {
	spec := p.spec
	isPlain := p.hasPixelBins() && spec.Smooth.Radius == 0 && spec.Rebin.Aggregation != string(rebin.Density)
	return p.data.Meta().Unit != "" && spec.Spread.Radius.Word == "auto" && isPlain && !p.traits.Unbinned
}

// strokes returns the binning that draws the pixels of a recipe with a pen. The scale stays that of the plain pixels.
func (p *plan) strokes(r recipe, source buffer.Source) binning {
	screenZoom := r.zoom - (r.pixelRatio - 1)
	cellZoom := min(screenZoom+strokeDepth, r.grid().MaxZoom)
	pen := buffer.NewPen(p.spec.Lines.Width*float64(r.pixelRatio), r.zoom-cellZoom)
	return binning{zoom: cellZoom, source: source, tiling: &rebin.Strokes{Pen: pen, Classes: source.Buffers()}}
}

// onePass returns about the most that one line leaves in a stored pixel in the middle of the data.
// It is 0 unless the recipe's values are the plain lengths in such pixels.
func (r recipe) onePass() float64 {
	meta := r.data.Meta()
	isLength := meta.Unit != "" && meta.Weight == "" && !r.classes.Normalized
	if !isLength || r.shapes != nil || r.spread > 0 || r.smooth > 0 {
		return 0
	}
	const slant = 1.2 // A line is longer across a pixel than along it.
	width := 1 / float64(worldSize(min(r.zoom, meta.Grid.MaxZoom)))
	middle := float64(meta.Bounds.Min.Y+meta.Bounds.Max.Y) / 2 / math.Ldexp(dtile.TileSize, meta.Grid.MaxZoom)
	return slant * math.Sqrt(boundary.GroundArea(meta.Grid, width, middle, middle+width))
}
