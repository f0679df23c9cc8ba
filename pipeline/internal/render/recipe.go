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

// A recipe says how the cells of a dataset become the values of local bins at
// one zoom. It gives the tiling that makes the values, and the scale over them.
// Recipes are values: to vary one, change a copy.
type recipe struct {
	data    *dtile.File
	zoom    int
	classes *buffer.Selection
	// spread and smooth are radii, in world pixels of zoom.
	spread, smooth float64
	// shapes says what the bins are, or is nil if they are pixels.
	shapes      *grammar.Rebin
	aggregation rebin.Aggregation
}

// recipe returns the recipe that the style gives for a zoom.
func (p *plan) recipe(zoom int) recipe {
	r := recipe{
		data:        p.data,
		zoom:        zoom,
		classes:     p.classes,
		spread:      p.spec.Spread.Radius.Number,
		smooth:      p.spec.Smooth.Radius,
		aggregation: rebin.Aggregation(p.spec.Rebin.Aggregation),
	}
	if !p.hasPixelBins() {
		r.shapes = &p.spec.Rebin
		return r
	}
	if r.aggregation != rebin.Density { // The mean, max or min of one pixel is its sum.
		r.aggregation = rebin.Sum
	}
	if p.spec.Spread.Radius.Word == "auto" {
		r.spread = buffer.AutoSpread(p.data.Meta(), zoom)
	}
	return r
}

// contourRecipe returns the recipe of the values that contours follow. Its bins
// are pixels, whatever the style's are, and it smooths some more.
func (p *plan) contourRecipe(zoom int) recipe {
	r := p.recipe(zoom)
	if r.shapes != nil {
		r.shapes = nil
		r.aggregation = rebin.Sum
	}
	r.smooth = math.Hypot(r.smooth, p.spec.Contour.Blur) // Two Gaussians in turn add their variances.
	return r
}

// doubled returns the recipe for the next zoom, with radii that cover the same ground.
func (r recipe) doubled() recipe {
	r.zoom++
	r.spread *= 2
	r.smooth *= 2
	return r
}

func (r recipe) grid() dtile.Grid { return r.data.Meta().Grid }

// counts reports whether a value of 1 is one point, or one unit of weight.
func (r recipe) counts() bool { return r.classes.Counts && !r.aggregation.Divides() }

// sharesCells reports whether a magnified cell's count is shared among the bins that the cell covers.
func (r recipe) sharesCells() bool { return r.shapes != nil && r.aggregation.Adds() }

// shape returns the lattice of the bins, which must not be pixels.
func (r recipe) shape() rebin.Shape {
	world := worldSize(r.zoom)
	wraps := !r.grid().Plane
	switch r.shapes.Type {
	case "hex":
		return rebin.NewHexagons(float64(r.shapes.Size), world, wraps)
	case "voronoi":
		return rebin.NewScattered(r.shapes.Size, world, wraps)
	default:
		return rebin.Rects{Width: r.shapes.Width, Height: r.shapes.Height, WorldSize: world}
	}
}

// kernel returns what magnifies, spreads and smooths the cells. It builds tables, so callers keep it.
func (r recipe) kernel() *buffer.Kernel {
	magnify := max(r.zoom-r.grid().MaxZoom, 0)
	return buffer.NewKernel(magnify, r.spread, r.smooth)
}

func (r recipe) setting(kernel *buffer.Kernel) rebin.Setting {
	return rebin.Setting{
		Grid:        r.grid(),
		Zoom:        r.zoom,
		Classes:     len(r.classes.Classes),
		Kernel:      kernel,
		Aggregation: r.aggregation,
	}
}

// tiling returns what makes the bins of a window, with the recipe's kernel.
func (r recipe) tiling(kernel *buffer.Kernel) rebin.Local {
	if r.shapes == nil {
		return &rebin.Pixels{Setting: r.setting(kernel)}
	}
	return &rebin.Lattice{Setting: r.setting(kernel), Shape: r.shape()}
}

// scale returns the one scale of the whole zoom. Unless the style fixes the
// domain, that means finding the distribution of the zoom's values.
func (r recipe) scale(ctx context.Context, rescale *grammar.Rescale) (*scale.Scale, error) {
	needsValues, needsQuantiles := scale.Needs(rescale)
	if !needsValues {
		return scale.New(rescale, new(scale.Distribution), r.units()), nil
	}
	values, err := r.distribution(ctx, needsQuantiles)
	if err != nil {
		return nil, err
	}
	return scale.New(rescale, values, r.units()), nil
}

// units says what the recipe's values are.
func (r recipe) units() scale.Units {
	kernel := r.kernel()
	units := scale.Units{Counts: r.counts(), Smoothed: kernel.Smooths()}
	if r.aggregation.Divides() {
		return units
	}
	units.PointPeak = r.classes.Small * kernel.Peak()
	if r.sharesCells() {
		units.PointPeak *= areaShare(kernel.Magnify)
	}
	return units
}

// distribution finds the greatest of the zoom's values and, if asked, their quantiles.
func (r recipe) distribution(ctx context.Context, quantiles bool) (*scale.Distribution, error) {
	shallow := r
	shallow.zoom = r.shallowestAlikeZoom()
	kernel := shallow.kernel()
	search := scale.Estimator{
		Data:    r.data,
		Classes: r.classes,
		Zoom:    shallow.zoom,
		Tiling:  shallow.tiling(kernel),
		Kernel:  kernel,
		MaxGain: r.peak(kernel),
	}
	values, err := search.Run(ctx, quantiles)
	if err != nil {
		return nil, err
	}
	if r.sharesCells() && r.aggregation != rebin.Density {
		values.Multiply(areaShare(r.zoom - shallow.zoom))
	}
	return values, nil
}

// shallowestAlikeZoom returns a zoom with the same values as the recipe's, or a
// fixed multiple of them, that takes less work. Far past the finest stored zoom
// each cell is a flat square that dwarfs the bins, so going deeper shows nothing new.
func (r recipe) shallowestAlikeZoom() int {
	finest := r.grid().MaxZoom
	tiling := r.tiling(r.kernel())
	if tiling.Reach() == 0 {
		return min(r.zoom, finest)
	}
	return min(r.zoom, finest+scale.PatchDepth(tiling))
}

// peak returns the most that a count of 1 can add to one bin, or 0 if that is not known.
func (r recipe) peak(kernel *buffer.Kernel) float64 {
	switch {
	case r.aggregation == rebin.Density:
		return 0
	case r.sharesCells():
		return kernel.Mass()
	default:
		return kernel.Peak()
	}
}

// areaShare returns the share of a pixel that one pixel covers, so many zooms deeper.
func areaShare(zooms int) float64 { return math.Ldexp(1, -2*zooms) }
