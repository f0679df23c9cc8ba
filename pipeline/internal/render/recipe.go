package render

import (
	"context"
	"math"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
	"github.com/densitile/densitile/pipeline/internal/render/valuemap"
)

// A recipe says how the cells of a dataset become the values of local bins at
// one zoom. It gives the tiling that makes the values, and the scale over them.
// Recipes are values: to vary one, change a copy.
type recipe struct {
	data    *dtile.File
	zoom    int
	classes *buffer.Selection
	// formula, if it is not nil, makes the buffers in place of the classes.
	formula *valuemap.Formula
	// spread and smooth are radii, in world pixels of zoom.
	spread, smooth float64
	// shapes says what the bins are, or is nil if they are pixels.
	shapes      *grammar.Rebin
	aggregation rebin.Aggregation
	// splitting is nil unless the shapes are a quadtree's. It stays as it is when the classes or the formula change.
	splitting *rebin.Splitting
	// evened is rebin.Quadtree.Evened.
	evened bool
	// pixelSquares is true if rebin.PixelSquares can stand for the shapes.
	pixelSquares bool
	// isolation is scale.Units.Isolation.
	isolation float64
	// profile is the plan's.
	profile *dtile.Profile
	// pixelRatio is how many world pixels of zoom span a screen pixel: 2 once the recipe is doubled.
	pixelRatio int
	// keepsSize is true if a point is to have as much ink when the recipe is doubled.
	keepsSize bool
	// quick is scale.Estimator.Quick.
	quick bool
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
		profile:     p.profile,
		pixelRatio:  1,
		keepsSize:   p.spec.Spread.KeepSize,
		quick:       p.spec.Rescale.Quick,
	}
	if !p.hasPixelBins() {
		r.shapes = &p.spec.Rebin
		if r.shapes.Type == "quadtree" {
			r.splitting = r.newSplitting()
		}
		// Another tiling would sample other patches for a scale, so fixed curves keep the lattice, and their pictures.
		isPixel := r.shapes.Type == "square" && r.shapes.Size == 1
		r.pixelSquares = isPixel && r.aggregation == rebin.Sum && r.shapes.Stroke.A == 0 && p.spec.Rescale.IsAuto()
		return r
	}
	if r.aggregation != rebin.Density { // The mean, max or min of one pixel is its sum.
		r.aggregation = rebin.Sum
	}
	if p.drawsStrokes() { // A pen gives them their width.
		return r
	}
	if p.spec.Spread.Radius.Word == "auto" {
		r.spread = buffer.AutoSpread(p.profile.Occupied, zoom)
	}
	if r.spread == 0 {
		r.isolation = buffer.Isolation(p.profile.Occupied, zoom)
	}
	return r
}

// contourRecipe returns the recipe of the values that contours follow. Its bins
// are pixels, whatever the style's are, and it smooths some more.
func (p *plan) contourRecipe(zoom int) recipe {
	r := p.recipe(zoom)
	if r.shapes != nil {
		r.shapes = nil
		r.splitting = nil
		r.aggregation = rebin.Sum
	}
	r.smooth = math.Hypot(r.smooth, p.spec.Contour.Blur) // Two Gaussians in turn add their variances.
	return r
}

// doubled returns the recipe for the next zoom, with radii that cover the same ground.
func (r recipe) doubled() recipe {
	r.zoom++
	r.pixelRatio = 2
	r.smooth *= 2
	if r.keepsSize && r.spread > 0 {
		r.spread = buffer.DoubledSpread(r.spread)
	} else {
		r.spread *= 2
	}
	return r
}

// magnify returns the number of zooms by which the recipe's is past the finest that is stored.
func (r recipe) magnify() int { return max(r.zoom-r.grid().MaxZoom, 0) }

// whole reports whether every value is a whole number.
func (r recipe) whole() bool {
	return r.counts() && r.smooth == 0 && (r.magnify() == 0 || !r.sharesCells())
}

func (r recipe) grid() dtile.Grid { return r.data.Meta().Grid }

// source returns what gives the spots.
func (r recipe) source() buffer.Source {
	if r.formula != nil {
		return r.formula
	}
	return r.classes.In(r.data)
}

// counts reports whether a value of 1 is one point, or one unit of weight.
func (r recipe) counts() bool { return r.classes.Counts && !r.aggregation.Divides() }

// sharesCells reports whether a magnified cell's count is shared among the bins that the cell covers.
func (r recipe) sharesCells() bool { return r.shapes != nil && r.aggregation.Adds() }

// shape returns the lattice of the bins, which must be neither pixels nor a quadtree's.
func (r recipe) shape() rebin.Shape {
	world := dtile.WorldSize(r.zoom)
	wraps := !r.grid().Plane
	switch r.shapes.Type {
	case "hex":
		return rebin.NewHexagons(float64(r.shapes.Size), world, wraps)
	case "triangle":
		return rebin.NewTriangles(float64(r.shapes.Size), world, wraps)
	case "voronoi":
		return rebin.NewScattered(r.shapes.Size, world, wraps)
	default:
		return rebin.Rects{Width: r.shapes.Width, Height: r.shapes.Height, WorldSize: world}
	}
}

// newSplitting returns where the squares of the recipe's quadtree split.
func (r recipe) newSplitting() *rebin.Splitting {
	s := &rebin.Splitting{Data: r.data, Kept: r.classes.Kept(), Capacity: r.shapes.Capacity.Number}
	s.Smallest, s.Largest = r.shapes.SquareDepths()
	if r.shapes.Capacity.Word == "auto" {
		s.Capacity = s.AutoCapacity(r.zoom, r.classes.Total(), r.profile)
	}
	return s
}

// crowding says how dense the bins are. values are their totals, and s is the scale over those.
func (r recipe) crowding(ctx context.Context, values *scale.Distribution, s *scale.Scale) (scale.Crowding, error) {
	if r.splitting == nil {
		return scale.LocalCrowding(values, s, r.shape().SmallArea()), nil
	}
	r.evened = true
	values, err := r.distribution(ctx, scale.Quantiles)
	if err != nil {
		return scale.Crowding{}, err
	}
	return scale.LocalCrowding(values, s, 1/areaShare(r.splitting.Smallest)), nil
}

// kernel returns what magnifies, spreads and smooths the cells. It builds tables, so callers keep it.
func (r recipe) kernel() *buffer.Kernel {
	return buffer.NewKernel(r.magnify(), r.spread, r.smooth).ForSumsUpTo(r.source().Sum())
}

func (r recipe) setting(kernel *buffer.Kernel) rebin.Setting {
	return rebin.Setting{
		Grid:        r.grid(),
		Zoom:        r.zoom,
		Classes:     r.source().Buffers(),
		Kernel:      kernel,
		Aggregation: r.aggregation,
	}
}

// tiling returns what makes the bins of a window, with the recipe's kernel.
func (r recipe) tiling(kernel *buffer.Kernel) rebin.Local {
	if r.shapes == nil {
		// With no disc to widen, a point that keeps its size is thickened.
		isOnePixel := kernel.Reach() == 0 && kernel.Magnify == 0
		return &rebin.Pixels{Setting: r.setting(kernel), Thicken: r.keepsSize && r.pixelRatio > 1 && isOnePixel}
	}
	if r.splitting != nil {
		return &rebin.Quadtree{Setting: r.setting(kernel), Splitting: *r.splitting, Evened: r.evened}
	}
	if r.pixelSquares {
		return &rebin.PixelSquares{Setting: r.setting(kernel)}
	}
	return &rebin.Lattice{Setting: r.setting(kernel), Shape: r.shape()}
}

// scale returns the one scale of the whole zoom, and what it had to find of the zoom's values.
// That is nothing if the style fixes the domain.
func (r recipe) scale(ctx context.Context, rescale *grammar.Rescale) (*scale.Scale, *scale.Distribution, error) {
	values := new(scale.Distribution)
	if rescale.PerClass && len(r.classes.Classes) > 1 {
		s, err := r.ownScales(ctx, rescale)
		return s, values, err
	}
	if need := scale.Needs(rescale); need != scale.Nothing {
		var err error
		if values, err = r.distribution(ctx, need); err != nil {
			return nil, nil, err
		}
	}
	return scale.New(rescale, values, r.units()), values, nil
}

// ownScales returns a scale for each class, which is the one that the class would have if it were alone.
func (r recipe) ownScales(ctx context.Context, rescale *grammar.Rescale) (_ *scale.Scale, err error) {
	scales := make([]*scale.Scale, len(r.classes.Classes))
	for class := range scales {
		alone := r
		alone.classes = r.classes.Only(class)
		if scales[class], _, err = alone.scale(ctx, rescale); err != nil {
			return nil, err
		}
	}
	return scale.PerClass(scales), nil
}

// units says what the recipe's values are.
func (r recipe) units() scale.Units {
	kernel := r.kernel()
	units := scale.Units{Counts: r.counts(), Smoothed: kernel.Smooths()}
	if !units.Smoothed {
		units.Isolation = r.isolation
	}
	if r.aggregation.Divides() {
		return units
	}
	if r.data.Meta().Unit != "" && r.shapes == nil && r.spread == 0 && r.smooth == 0 {
		units.Lone = r.onePass()
		units.Scatter = math.Sqrt2
	}
	units.PointPeak = r.small() * kernel.Peak()
	if r.sharesCells() {
		units.PointPeak *= areaShare(kernel.Magnify)
	}
	if r.magnify() == 0 || !r.sharesCells() {
		units.Least = r.small()
	}
	if r.quick && r.hasPairs() {
		units.Pair = 2 * units.PointPeak
	}
	return units
}

// hasPairs reports whether a small cell counts 1, and some stored pixel of the recipe's zoom counts more.
func (r recipe) hasPairs() bool {
	meta := r.data.Meta().AllTime()
	zoomsOut := max(meta.Grid.MaxZoom-r.zoom, 0)
	pixels := meta.Occupied[len(meta.Occupied)-1-zoomsOut]
	return meta.Small == 1 && meta.Total() > uint64(pixels)
}

// onePass returns about the most that one line leaves in a stored pixel in the middle of the data.
// It is 0 if the recipe's values are not plain lengths.
func (r recipe) onePass() float64 {
	meta := r.data.Meta()
	if meta.Weight != "" || r.classes.Normalized {
		return 0
	}
	const slant = 1.2 // A line is longer across a pixel than along it.
	width := 1 / float64(dtile.WorldSize(min(r.zoom, meta.Grid.MaxZoom)))
	middle := float64(meta.Bounds.Min.Y+meta.Bounds.Max.Y) / 2 / float64(dtile.WorldSize(meta.Grid.MaxZoom))
	return slant * math.Sqrt(boundary.GroundArea(meta.Grid, width, middle, middle+width))
}

// small returns the value of a small cell.
func (r recipe) small() float64 {
	return r.classes.Small * (float64(r.profile.Small) / float64(r.data.Meta().Small))
}

// distribution finds what is needed of the zoom's values.
func (r recipe) distribution(ctx context.Context, need scale.Need) (*scale.Distribution, error) {
	search, factor := r.estimator()
	values, err := search.Run(ctx, need)
	if err == nil && factor != 1 {
		values.Multiply(factor)
	}
	return values, err
}

// sample finds the data vectors of some of the zoom's bins.
func (r recipe) sample(ctx context.Context) (*scale.Sample, error) {
	search, factor := r.estimator()
	bins, err := search.Sample(ctx, r.source())
	if err == nil && factor != 1 {
		bins.Multiply(factor)
	}
	return bins, err
}

// estimator returns what looks through the zoom's bins, and the factor that its values must be multiplied by.
func (r recipe) estimator() (search *scale.Estimator, factor float64) {
	shallow := r
	shallow.zoom = r.shallowestAlikeZoom()
	kernel := shallow.kernel()
	search = &scale.Estimator{
		Data:    r.data,
		Classes: r.classes,
		Zoom:    shallow.zoom,
		Tiling:  shallow.tiling(kernel),
		Kernel:  kernel,
		MaxGain: r.peak(kernel),
		Piles:   r.profile.Piles,
		Quick:   r.quick,
	}
	if r.sharesCells() && r.aggregation != rebin.Density {
		return search, areaShare(r.zoom - shallow.zoom)
	}
	return search, 1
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
