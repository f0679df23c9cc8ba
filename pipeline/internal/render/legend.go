package render

import (
	"context"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/valuemap"
)

// Legend returns the legend of the tiles of a zoom and a pixel ratio, made from the objects that draw them.
func (l *Layer) Legend(ctx context.Context, zoom, pixelRatio int) (*decorate.Legend, error) {
	v, err := l.view(ctx, zoom, pixelRatio)
	if err != nil {
		return nil, err
	}
	return decorate.NewLegend(v.subject), nil
}

// A Description is what a layer draws at one zoom, for a figure to lay out.
type Description struct {
	decorate.Subject
	Frames int
	// Sharpens is true if a greater pixel ratio draws the same bins and values, only finer.
	Sharpens bool
	Naming   *Naming // or nil
}

// Describe returns what the layer draws at a zoom and a pixel ratio.
func (l *Layer) Describe(ctx context.Context, zoom, pixelRatio int) (*Description, error) {
	v, err := l.view(ctx, zoom, pixelRatio)
	if err != nil {
		return nil, err
	}
	return &Description{
		Subject:  v.subject,
		Frames:   v.frames(),
		Sharpens: !v.hasPixelBins() || v.traits.Unbinned,
		Naming:   v.naming,
	}, nil
}

// Selection returns the rows in the layer's range of time, and the classes that they make at a zoom. It finds no scale.
func (l *Layer) Selection(zoom int) (rows *dtile.File, classes *buffer.Selection) {
	p := l.zooms[zoom].plan
	return p.data, p.classes
}

// HasRegions reports whether the bins are regions at any zoom.
func (l *Layer) HasRegions() bool {
	return slices.ContainsFunc(l.plans, func(p *plan) bool { return p.regions != nil })
}

// newSubject returns what the legend says of the view's bins and assembly. The steps add their own parts.
// r is the recipe of the bins.
func (v *view) newSubject(r recipe) decorate.Subject {
	subject := decorate.Subject{
		Spec:         v.spec,
		Classes:      v.classes,
		Scale:        v.scale,
		Assembly:     v.assembly,
		Texture:      v.texturePattern(),
		Quantity:     v.quantity(r),
		BinNote:      r.binNote(),
		HasSmallBins: v.hasSmallBins(r),
		Outside:      v.outside,
		Times:        v.described(),
	}
	if meta := v.data.Meta(); meta.Weight == "" {
		subject.Unit = meta.Unit
	}
	if regions, ok := v.tiling.(rebin.Regions); ok && v.spec.Compose.Assembly().ShowsAmounts {
		subject.Regions = regions.All()
	}
	if values, ok := v.assembly.(*valuemap.Map); ok {
		subject.Value = v.valueSubject(values, r)
	}
	return subject
}

// hasSmallBins reports whether some local bins may be too small for the usual glyph.
func (v *view) hasSmallBins(r recipe) bool {
	if v.regions != nil || r.shapes == nil {
		return false
	}
	if !v.hasAlikeBins(r) || min(r.shapes.Width, r.shapes.Height) < smallBin {
		return true
	}
	rects, ok := r.shape().(rebin.Rects)
	if !ok {
		return false
	}
	// The rectangles along the east and the south edge are cut short, which matters only if the data reaches them.
	meta := v.data.Meta()
	reached := dtile.Cover(meta.Bounds, meta.Grid.MaxZoom-r.zoom).Max
	world := rects.WorldSize
	return reached.X > world-world%rects.Width || reached.Y > world-world%rects.Height
}

// smallBin is a width, in world pixels, below which a bin of some shape has no room for any glyph.
const smallBin = 8
