package render

import (
	"cmp"
	"context"
	"image"

	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// A view is a plan at one zoom, with every stage ready to run. It does not
// change once it is made, so any number of windows may be drawn from it at once.
type view struct {
	*plan
	binning
	// drawn is the binning that fills a canvas. It is the one above, unless lines are drawn as strokes.
	drawn binning
	// scale is empty under an assembly that has its own, or needs none.
	scale    *scale.Scale
	assembly assemble.Assembly
	// steps are run in order once the assembly has filled the canvas.
	steps []step
	// subject is what the legend is made from: the very objects that draw.
	subject decorate.Subject
}

// A binning is the bins of one zoom, and what fills them.
type binning struct {
	// zoom is the one whose world pixels the tiling works in. For pixel bins at
	// a pixel ratio of 2, it is one more than the window's zoom.
	zoom   int
	source buffer.Source
	tiling rebin.Tiling
	// outside is the count that lies in no region.
	outside float64
}

// newView prepares the stages for a zoom and a pixel ratio.
func (z *zoomLevel) newView(ctx context.Context, zoom, pixelRatio int) (*view, error) {
	p := z.plan
	if err := cmp.Or(p.profileErr, p.incomplete); err != nil {
		return nil, err
	}
	r := p.recipe(zoom)
	if pixelRatio > 1 {
		if !p.hasPixelBins() || p.traits.Unbinned {
			return z.views[0](ctx) // The same bins and values, drawn finer.
		}
		r = r.doubled() // Each device pixel is a bin.
	}

	v := &view{plan: p}
	var err error
	if v.binning, err = p.newBinning(ctx, r); err != nil {
		return nil, err
	}
	v.drawn = v.binning
	if p.drawsStrokes() {
		v.drawn = p.strokes(r, v.source)
	}
	if z.held == nil {
		err = v.findScale(ctx, r)
	} else {
		err = v.holdScale(ctx, r, z.held.views[pixelRatio-1])
	}
	if err != nil {
		return nil, err
	}
	v.subject = v.newSubject(r)
	if err := v.addSteps(ctx, r, z.contours); err != nil {
		return nil, err
	}
	return v, nil
}

// newBinning takes the recipe of the plan's counts.
func (p *plan) newBinning(ctx context.Context, r recipe) (binning, error) {
	r.formula = p.formula
	bins := binning{zoom: r.zoom, source: r.source()}
	switch {
	case p.traits.Unbinned:
		bins.tiling = noBins{}
	case p.regions == nil:
		bins.tiling = r.tiling(r.kernel())
	default:
		totals, err := p.drawnTotals(ctx)
		if err != nil {
			return binning{}, err
		}
		bins.tiling = rebin.Regions{Totals: totals, Zoom: r.zoom}
		bins.outside = totals.Outside
	}
	return bins, nil
}

// strokes returns the binning that draws the pixels of a recipe with a pen. The scale stays that of the plain pixels.
func (p *plan) strokes(r recipe, source buffer.Source) binning {
	pen, cellZoom := p.pen(r)
	return binning{zoom: cellZoom, source: source, tiling: &rebin.Strokes{Pen: pen, Classes: source.Buffers()}}
}

// pen returns what draws the lines of a recipe, and the stored zoom whose cells it takes.
func (p *plan) pen(r recipe) (pen *buffer.Pen, cellZoom int) {
	const strokeDepth = 2 // Cells so many zooms finer than the screen place a stroke to a quarter of a pixel.
	screenZoom := r.zoom - (r.pixelRatio - 1)
	cellZoom = min(screenZoom+strokeDepth, r.grid().MaxZoom)
	return buffer.NewPen(p.spec.Lines.Width*float64(r.pixelRatio), r.zoom-cellZoom), cellZoom
}

// findScale gives the view the scale over its zoom's values, and the assembly that draws through it.
func (v *view) findScale(ctx context.Context, r recipe) (err error) {
	v.scale = new(scale.Scale)
	var crowding scale.Crowding
	switch {
	case v.formula != nil:
		v.assembly, err = v.newValueMap(ctx, r)
		return err
	case v.traits.Unbinned:
	case v.regions != nil:
		v.scale, crowding, err = v.regionScale(ctx, r)
	default:
		v.scale, crowding, err = v.localScale(ctx, r)
	}
	if err != nil {
		return err
	}
	v.assembly, err = v.newAssembly(ctx, r, crowding, v.plan)
	return err
}

// holdScale is findScale for a view that takes the scale of another range of time. Classes do not depend on the range,
// so it can take the assembly too, unless that reads the cells itself.
func (v *view) holdScale(ctx context.Context, r recipe, heldView lazy.Value[view]) error {
	held, err := heldView(ctx)
	if err != nil {
		return err
	}
	v.scale = held.scale.Held()
	v.assembly = held.assembly
	if v.traits.Unbinned {
		v.assembly, err = v.newAssembly(ctx, r, scale.Crowding{}, held.plan)
	}
	return err
}

func (p *plan) localScale(ctx context.Context, r recipe) (s *scale.Scale, crowding scale.Crowding, err error) {
	if p.traits.ScalesTotals {
		r.classes = r.classes.Summed()
	}
	s, values, err := r.scale(ctx, p.localRescale(r))
	if err == nil && p.traits.NeedsCrowding {
		crowding, err = r.crowding(ctx, values, s)
		if drawn := p.data.Range(); drawn != nil {
			crowding.Whole = "all of " + p.data.Meta().Time.Unit.Describe(*drawn)
		}
	}
	return s, crowding, err
}

// localRescale returns the rescale of a recipe's bins.
// A query's domain is in the legend's units, which may not be theirs.
func (p *plan) localRescale(r recipe) *grammar.Rescale {
	if !p.hasQueryDomain {
		return &p.spec.Rescale
	}
	perValue := r.quantity().PerValue
	rescale := p.spec.Rescale
	rescale.Domain = []float64{rescale.Domain[0] / perValue, rescale.Domain[1] / perValue}
	return &rescale
}

func (p *plan) regionScale(ctx context.Context, r recipe) (s *scale.Scale, crowding scale.Crowding, err error) {
	totals, err := p.totals(ctx)
	if err != nil {
		return nil, crowding, err
	}
	units := scale.Units{Counts: r.counts()}
	if p.spec.Rescale.PerClass && !p.traits.ScalesTotals && totals.Classes > 1 {
		return scale.OfEachClass(&p.spec.Rescale, totals.Values, totals.Classes, units), crowding, nil
	}
	var values scale.Distribution
	if p.traits.ScalesTotals {
		values.Add(totals.Summed(), 1)
	} else {
		values.Add(totals.Values, 1)
	}
	if p.traits.NeedsCrowding {
		crowding = scale.RegionCrowding(totals, r.zoom, p.spec.Rescale.IsAuto())
	}
	return scale.New(&p.spec.Rescale, &values, units), crowding, nil
}

// newAssembly takes the plan whose cells the assembly is to tune itself by.
func (v *view) newAssembly(
	ctx context.Context, r recipe, crowding scale.Crowding, tuning *plan,
) (assemble.Assembly, error) {
	p := v.plan
	return assemble.New(ctx, assemble.Setting{
		Compose:      &p.spec.Compose,
		Classes:      p.classes.Classes,
		Scale:        v.scale,
		Crowding:     crowding,
		ScalesTotals: p.traits.ScalesTotals,
		Elbowroom:    buffer.Elbowroom(p.profile.Occupied, r.zoom),
		Counts:       r.counts(),
		Whole:        r.whole() || p.regions != nil && r.counts(),
		AlikeBins:    func() *rebin.Bins { return v.alikeBins(r) },
		Source: assemble.Source{
			Data:      p.data,
			Selection: p.classes,
			Zoom:      r.zoom,
			SquareTotals: func(ctx context.Context, width int) (*scale.Distribution, error) {
				return tuning.squareValues(ctx, tuning.classes.Summed(), r.zoom, width)
			},
			SquareValues: func(ctx context.Context, width int) (*scale.Distribution, error) {
				return tuning.squareValues(ctx, tuning.classes, r.zoom, width)
			},
			Smooth:  r.smooth,
			Small:   r.small(),
			Subject: r.subject(),
		},
	})
}

// squareValues returns the distribution of the values of some classes in squares; see assemble.Source.
func (p *plan) squareValues(
	ctx context.Context, classes *buffer.Selection, zoom, width int,
) (*scale.Distribution, error) {
	squares := recipe{
		data: p.data,
		// Past the finest stored zoom a point stays one point, and is not shared among squares.
		zoom:        min(zoom, p.grid().MaxZoom),
		classes:     classes,
		shapes:      &grammar.Rebin{Width: width, Height: width},
		aggregation: rebin.Sum,
		profile:     p.profile,
		pixelRatio:  1,
	}
	return squares.distribution(ctx, scale.Quantiles)
}

// hasAlikeBins reports whether the bins are all of one size, but for any that the world's edge cuts.
func (v *view) hasAlikeBins(r recipe) bool {
	return v.regions == nil && r.shapes != nil && r.shapes.Type != "voronoi" && r.splitting == nil
}

// alikeBins is assemble.Setting.AlikeBins.
func (v *view) alikeBins(r recipe) *rebin.Bins {
	if !v.hasAlikeBins(r) {
		return nil
	}
	middle := dtile.WorldSize(r.zoom) / 2
	return v.tiling.Bins(new(rebin.Scratch), buffer.Batch(nil), image.Rect(middle-1, middle-1, middle, middle), 1)
}

// noBins is the tiling under an assembly that reads the cells itself. It reads nothing.
type noBins struct{}

func (noBins) Source(image.Rectangle) image.Rectangle { return image.Rectangle{} }

func (noBins) Bins(*rebin.Scratch, buffer.Spots, image.Rectangle, int) *rebin.Bins {
	return new(rebin.Bins)
}
