package render

import (
	"context"
	"image"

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
	assembly assemble.Assembly
	// steps are run in order once the assembly has filled the canvas.
	steps []step
	// subject is what the legend is made from: the very objects that draw.
	subject decorate.Subject
}

// A binning is the bins of one zoom, and the scale over their values.
type binning struct {
	// zoom is the one whose world pixels the tiling works in. For pixel bins at
	// a pixel ratio of 2, it is one more than the window's zoom.
	zoom   int
	tiling rebin.Tiling
	scale  *scale.Scale
	// crowding returns assemble.Setting.Crowding.
	crowding func() assemble.Crowding
	// outside is the count that lies in no region.
	outside float64
}

// newView prepares the stages for a zoom and a pixel ratio.
func (z *zoomLevel) newView(ctx context.Context, zoom, pixelRatio int) (*view, error) {
	p := z.plan
	if p.profileErr != nil {
		return nil, p.profileErr
	}
	r := p.recipe(zoom)
	if pixelRatio > 1 {
		if !p.hasPixelBins() || p.traits.Unbinned {
			return z.views[0](ctx) // The same bins and values, drawn finer.
		}
		r = r.doubled() // Each device pixel is a bin.
	}

	bins, err := p.newBinning(ctx, r)
	if err != nil {
		return nil, err
	}
	assembly, err := p.newAssembly(ctx, r, bins)
	if err != nil {
		return nil, err
	}
	bins.crowding = nil // It holds the zoom's values.
	v := &view{plan: p, binning: bins, assembly: assembly}
	v.subject = v.newSubject(r)
	if err := v.addSteps(ctx, r, z.contours); err != nil {
		return nil, err
	}
	return v, nil
}

func (p *plan) newBinning(ctx context.Context, r recipe) (binning, error) {
	switch {
	case p.traits.Unbinned:
		return binning{zoom: r.zoom, tiling: noBins{}, scale: new(scale.Scale)}, nil
	case p.regions != nil:
		return p.regionBinning(ctx, r)
	default:
		return p.localBinning(ctx, r)
	}
}

func (p *plan) localBinning(ctx context.Context, r recipe) (binning, error) {
	scaled := r
	if p.traits.ScalesTotals {
		scaled.classes = r.classes.Summed()
	}
	s, values, err := scaled.scale(ctx, &p.spec.Rescale)
	if err != nil {
		return binning{}, err
	}
	return binning{
		zoom:     r.zoom,
		tiling:   r.tiling(r.kernel()),
		scale:    s,
		crowding: func() assemble.Crowding { return assemble.LocalCrowding(values, s, r.shape().SmallArea()) },
	}, nil
}

func (p *plan) regionBinning(ctx context.Context, r recipe) (binning, error) {
	totals, err := p.totals(ctx)
	if err != nil {
		return binning{}, err
	}
	var values scale.Distribution
	if p.traits.ScalesTotals {
		values.Add(totals.Summed(), 1)
	} else {
		values.Add(totals.Values, 1)
	}
	return binning{
		zoom:     r.zoom,
		tiling:   rebin.Regions{Totals: totals, Zoom: r.zoom},
		scale:    scale.New(&p.spec.Rescale, &values, scale.Units{Counts: r.counts()}),
		crowding: func() assemble.Crowding { return assemble.RegionCrowding(totals, r.zoom, p.spec.Rescale.IsAuto()) },
		outside:  totals.Outside,
	}, nil
}

func (p *plan) newAssembly(ctx context.Context, r recipe, bins binning) (assemble.Assembly, error) {
	var crowding assemble.Crowding
	if p.traits.NeedsCrowding {
		crowding = bins.crowding()
	}
	return assemble.New(ctx, assemble.Setting{
		Compose:      &p.spec.Compose,
		Classes:      p.classes.Classes,
		Scale:        bins.scale,
		Crowding:     crowding,
		ScalesTotals: p.traits.ScalesTotals,
		Elbowroom:    buffer.Elbowroom(p.profile.Occupied, r.zoom),
		Counts:       r.counts(),
		Whole:        r.whole() || p.regions != nil && r.counts(),
		Source: assemble.Source{
			Data:      p.data,
			Selection: p.classes,
			Zoom:      r.zoom,
			SquareTotals: func(ctx context.Context, width int) (*scale.Distribution, error) {
				return p.squareTotals(ctx, r.zoom, width)
			},
		},
	})
}

// squareTotals is assemble.Source.SquareTotals.
func (p *plan) squareTotals(ctx context.Context, zoom, width int) (*scale.Distribution, error) {
	squares := recipe{
		data: p.data,
		// Past the finest stored zoom a point stays one point, and is not shared among squares.
		zoom:        min(zoom, p.grid().MaxZoom),
		classes:     p.classes.Summed(),
		shapes:      &grammar.Rebin{Width: width, Height: width},
		aggregation: rebin.Sum,
		profile:     p.profile,
		pixelRatio:  1,
	}
	return squares.distribution(ctx, scale.Quantiles)
}

// noBins is the tiling under an assembly that reads the cells itself. It reads nothing.
type noBins struct{}

func (noBins) Source(image.Rectangle) image.Rectangle { return image.Rectangle{} }

func (noBins) Bins(*rebin.Scratch, buffer.Spots, image.Rectangle, int) *rebin.Bins {
	return new(rebin.Bins)
}
