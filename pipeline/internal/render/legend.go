package render

import (
	"context"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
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
		Spec:       v.spec,
		Classes:    v.classes,
		Scale:      v.scale,
		Assembly:   v.assembly,
		Texture:    v.texturePattern(),
		Quantity:   v.quantity(r),
		BinNote:    r.binNote(),
		HasRegions: v.regions != nil,
		Outside:    v.outside,
		Times:      v.described(),
	}
	if values, ok := v.assembly.(*valuemap.Map); ok {
		subject.Value = v.valueSubject(values, r)
	}
	return subject
}
