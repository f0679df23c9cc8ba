package render

import (
	"context"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/sample"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// A view is a layer at one zoom and device scale: each stage, ready to run.
type view struct {
	*plan
	// zoom is the one whose world pixels the tiling works in, and fine is the
	// number of device pixels to each.
	zoom, fine int
	tiling     rebin.Tiling
	scale      *scale.Scale
	assembly   assemble.Assembly

	// Contours have buffers of their own, which are pixels of the plain zoom.
	contours *decorate.Contours
	buffers  *rebin.Pixels
	// The bins of a texture are the view's own, with other classes.
	textureTiling rebin.Tiling
	sampler       *sample.Sampler
}

func (l *Layer) newView(ctx context.Context, zoom, deviceScale int) (*view, error) {
	if deviceScale == 1 {
		v := &view{plan: l.plans[l.style.At(zoom)], zoom: zoom, fine: 1}
		if err := v.prepareBins(ctx, l.data, v.binning(l.data.Meta(), zoom)); err != nil {
			return nil, err
		}
		return v, v.prepareContours(ctx, l.data)
	}
	plain, err := l.views[zoom][0](ctx)
	if err != nil {
		return nil, err
	}
	v := *plain
	if v.spec.Rebin.Type != "none" || v.sampler != nil { // The same bins and values, drawn finer.
		v.fine = deviceScale
		return &v, nil
	}
	// Pixel bins read the next zoom.
	b := v.binning(l.data.Meta(), zoom)
	b.spread, b.smooth, v.zoom = 2*b.spread, 2*b.smooth, zoom+1
	return &v, v.prepareBins(ctx, l.data, b)
}

func (v *view) prepareBins(ctx context.Context, data *dtile.File, b binning) (err error) {
	setting := assemble.Setting{Compose: &v.spec.Compose, Classes: v.classes.Classes, Counts: b.counts()}
	switch {
	case v.spec.Compose.Mix == "sample":
		v.tiling, _ = b.tiling(v.zoom) // for Inspect
		v.scale = new(scale.Scale)
		v.sampler, err = v.newSampler(ctx, data, v.zoom)
	case v.totals != nil:
		setting.Crowding, err = v.useRegions(ctx, b)
	default:
		setting.Crowding, err = v.useLocalBins(ctx, data, b)
	}
	if err != nil {
		return err
	}
	setting.Scale = v.scale
	v.assembly = assemble.New(setting)
	return v.prepareTexture(ctx, b)
}

func (v *view) prepareTexture(ctx context.Context, b binning) error {
	switch t := v.texture; {
	case t == nil:
	case t.totals != nil:
		totals, err := t.totals(ctx)
		v.textureTiling = rebin.Regions{Totals: totals, Zoom: v.zoom}
		return err
	default:
		b.classes, b.aggregation = t.classes, rebin.Sum
		v.textureTiling, _ = b.tiling(v.zoom)
	}
	return nil
}

// pattern returns what draws the texture, or nil.
func (p *plan) pattern() *assemble.Texture {
	if p.texture == nil {
		return nil
	}
	return &assemble.Texture{Classes: p.texture.classes, Lines: p.spec.Compose.Texture.Pattern == "lines"}
}

func (v *view) useLocalBins(ctx context.Context, data *dtile.File, b binning) (crowding func() float64, err error) {
	v.tiling, _ = b.tiling(v.zoom)
	if assemble.ScalesTotals(&v.spec.Compose) {
		b.classes = b.classes.Summed()
	}
	v.scale, err = b.scale(ctx, data, v.zoom, &v.spec.Rescale)
	return func() float64 { return v.scale.Hi / b.shape(v.zoom).SmallArea() }, err
}

func (v *view) useRegions(ctx context.Context, b binning) (crowding func() float64, err error) {
	totals, err := v.totals(ctx)
	if err != nil {
		return nil, err
	}
	var values scale.Distribution
	if assemble.ScalesTotals(&v.spec.Compose) {
		values.Add(totals.Summed(), 1)
	} else {
		values.Add(totals.Values, 1)
	}
	v.tiling = rebin.Regions{Totals: totals, Zoom: v.zoom}
	v.scale = scale.New(&v.spec.Rescale, &values, scale.Units{Counts: b.counts()})
	return func() float64 { return regionCrowding(totals, v.zoom) }, nil
}

// regionCrowding returns the value to the pixel of a dense region: those no
// denser hold 98% of the whole. A few tiny regions are usually far denser still.
func regionCrowding(totals *rebin.Totals, zoom int) float64 {
	var densities scale.Distribution
	size := float64(int(dtile.TileSize) << zoom)
	for region, total := range totals.Summed() {
		if share, _ := totals.Regions.Area(region); total > 0 && share > 0 {
			densities.Add([]float64{total / (share * size * size)}, total)
		}
	}
	return densities.Quantiles(0.98)[0]
}

func (v *view) prepareContours(ctx context.Context, data *dtile.File) error {
	if v.spec.Contour == nil {
		return nil
	}
	b := v.contourBinning(data.Meta(), v.zoom)
	rescale := v.spec.Rescale
	rescale.Floor = 0 // It would crowd the low lines together.
	s, err := b.scale(ctx, data, v.zoom, &rescale)
	if err == nil {
		v.buffers = &rebin.Pixels{Setting: b.setting(v.zoom)}
		v.contours = decorate.NewContours(v.spec.Contour, v.classes.Classes, s, v.buffers.PlaneUnit())
	}
	return err
}

func (p *plan) newSampler(ctx context.Context, data *dtile.File, zoom int) (*sample.Sampler, error) {
	compose := &p.spec.Compose
	cells := binning{
		grid: data.Meta().Grid, classes: p.classes.Summed(), aggregation: rebin.Sum,
		bins: &grammar.Rebin{Width: compose.Cell, Height: compose.Cell},
	}
	// Past the stored zoom a point stays one point, and is not shared out among cells.
	counts, err := cells.survey(ctx, data, min(zoom, cells.grid.MaxZoom), true)
	if err != nil {
		return nil, err
	}
	quantiles := counts.Quantiles(0.5, 0.9, 1)
	return sample.New(ctx, sample.Setting{Data: data, Classes: p.classes, Zoom: zoom, Compose: compose, Median: quantiles[0], Dense: quantiles[1], Densest: quantiles[2]})
}
