package render

import (
	"context"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// A binning is a recipe for the values of local bins, and for their scale.
type binning struct {
	grid           dtile.Grid
	classes        *buffer.Selection
	spread, smooth float64        // radii in pixels
	bins           *grammar.Rebin // nil for pixels
	aggregation    rebin.Aggregation
}

func (p *plan) binning(meta *dtile.Meta, zoom int) binning {
	b := binning{
		grid: meta.Grid, classes: p.classes, spread: p.spec.Spread.Radius.Number, smooth: p.spec.Smooth.Radius,
		bins: &p.spec.Rebin, aggregation: rebin.Aggregation(p.spec.Rebin.Aggregation),
	}
	if b.bins.Type != "none" {
		return b
	}
	b.bins = nil
	if b.aggregation != rebin.Density { // The mean, max or min of one pixel is its sum.
		b.aggregation = rebin.Sum
	}
	if p.spec.Spread.Radius.Word == "auto" {
		b.spread = buffer.AutoSpread(meta, zoom)
	}
	return b
}

// contourBinning is pixels, whatever the bins, and smoothed some more.
func (p *plan) contourBinning(meta *dtile.Meta, zoom int) binning {
	b := p.binning(meta, zoom)
	if b.bins != nil {
		b.bins, b.aggregation = nil, rebin.Sum
	}
	b.smooth = math.Hypot(b.smooth, p.spec.Contour.Blur)
	return b
}

// counts reports whether 1 is one point, or one unit of weight.
func (b *binning) counts() bool { return b.classes.Counts && !b.aggregation.Divides() }

// shares reports whether a magnified cell's count is shared among the bins that it covers.
func (b *binning) shares() bool { return b.bins != nil && b.aggregation.Adds() }

func (b *binning) shape(zoom int) rebin.Shape {
	world := dtile.TileSize << zoom
	switch b.bins.Type {
	case "hex":
		return rebin.NewHexagons(float64(b.bins.Size), world, !b.grid.Plane)
	case "voronoi":
		return rebin.NewScattered(b.bins.Size, world, !b.grid.Plane)
	}
	return rebin.Rects{Width: b.bins.Width, Height: b.bins.Height, World: world}
}

func (b *binning) setting(zoom int) rebin.Setting {
	kernel := buffer.NewKernel(max(zoom-b.grid.MaxZoom, 0), b.spread, b.smooth)
	return rebin.Setting{Grid: b.grid, Zoom: zoom, Classes: len(b.classes.Classes), Kernel: kernel, Aggregation: b.aggregation}
}

func (b *binning) tiling(zoom int) (rebin.Local, *buffer.Kernel) {
	setting := b.setting(zoom)
	if b.bins == nil {
		return &rebin.Pixels{Setting: setting}, setting.Kernel
	}
	return &rebin.Lattice{Setting: setting, Shape: b.shape(zoom)}, setting.Kernel
}

func (b *binning) scale(ctx context.Context, data *dtile.File, zoom int, rescale *grammar.Rescale) (_ *scale.Scale, err error) {
	values := new(scale.Distribution)
	if needed, quantiles := scale.Needs(rescale); needed {
		if values, err = b.survey(ctx, data, zoom, quantiles); err != nil {
			return nil, err
		}
	}
	_, kernel := b.tiling(zoom)
	units := scale.Units{Counts: b.counts(), Smoothed: kernel.Smooths()}
	if !b.aggregation.Divides() {
		units.Lone = b.classes.Small * kernel.Peak()
		if b.shares() {
			units.Lone = math.Ldexp(units.Lone, -2*kernel.Magnify)
		}
	}
	return scale.New(rescale, values, units), nil
}

// survey finds the distribution of a zoom's values. Far past the stored zoom
// each cell is a flat square that dwarfs the bins, so a shallower zoom has the
// same values, or a fixed multiple of them, for much less work.
func (b *binning) survey(ctx context.Context, data *dtile.File, zoom int, quantiles bool) (*scale.Distribution, error) {
	tiling, _ := b.tiling(zoom)
	s := scale.Survey{Data: data, Classes: b.classes, Zoom: min(zoom, b.grid.MaxZoom+scale.PatchDepth(tiling))}
	if tiling.Reach() == 0 {
		s.Zoom = min(zoom, b.grid.MaxZoom)
	}
	s.Tiling, s.Kernel = b.tiling(s.Zoom)
	switch {
	case b.aggregation == rebin.Density:
	case b.shares():
		s.Peak = s.Kernel.Mass()
	default:
		s.Peak = s.Kernel.Peak()
	}
	values, err := s.Run(ctx, quantiles)
	if err == nil && b.shares() && b.aggregation != rebin.Density {
		values.Multiply(math.Ldexp(1, -2*(zoom-s.Zoom)))
	}
	return values, err
}
