package render

import (
	"cmp"
	"context"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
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

// FigureWarnings returns the warnings of the legend of a figure, whether or not the figure shows it.
func (l *Layer) FigureWarnings(ctx context.Context, o FigureOptions) ([]string, error) {
	if !slices.ContainsFunc(l.plans, func(p *plan) bool { return p.regions != nil }) {
		return nil, nil // Only regions are counted.
	}
	o.Limit = cmp.Or(o.Limit, maxFigureSide)
	layout, err := l.layOutFigure(ctx, o, nil)
	if err != nil {
		return nil, err
	}
	return decorate.NewLegend(layout.view.subject).Warnings, nil
}

// legendOf returns the view's legend with the totals of a box.
func (v *view) legendOf(ctx context.Context, box dtile.Box) (*decorate.Legend, error) {
	legend := decorate.NewLegend(v.subject)
	if v.formula != nil { // It lists no totals.
		return legend, nil
	}
	counts, err := v.countsIn(ctx, box)
	if err != nil {
		return nil, err
	}
	for class, count := range counts {
		const roundingError = 1e-12 // Weights are added in another order for a class that sums others.
		total := v.data.Meta().Amount(count)
		if total < legend.Classes[class].Total*(1-roundingError) {
			legend.Classes[class].Total = total
			legend.TotalsAreInView = true
		}
	}
	return legend, nil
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

// hasSmallBins is decorate.Subject.HasSmallBins.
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
