package render

import (
	"context"
	"fmt"

	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// Legend returns the legend of a zoom, made from the scale that draws its tiles.
func (l *Layer) Legend(ctx context.Context, zoom int) (*decorate.Legend, error) {
	v, err := l.view(ctx, zoom, 1)
	if err != nil {
		return nil, err
	}
	return decorate.NewLegend(v.subject), nil
}

// newSubject returns what the legend says of the view's bins and assembly. The steps add their own parts.
func (v *view) newSubject() decorate.Subject {
	r := v.recipe(v.zoom)
	// Only local bins are smoothed, or take a share of a magnified cell.
	magnified := v.zoom > v.grid().MaxZoom
	fractional := v.regions == nil && (r.smooth != 0 || magnified && r.sharesCells())
	return decorate.Subject{
		Spec:     v.spec,
		Classes:  v.classes,
		Scale:    v.scale,
		Assembly: v.assembly,
		Texture:  v.texturePattern(),
		Quantity: v.quantity(r),
		Whole:    r.counts() && !fractional,
	}
}

// localBinNames says what a bin is called, by the value of rebin.type.
var localBinNames = map[string]string{
	"none":    "pixel",
	"square":  "square",
	"rect":    "rectangle",
	"hex":     "hexagon",
	"voronoi": "cell",
}

func (p *plan) binName() string {
	if p.regions != nil {
		return "region"
	}
	return localBinNames[p.spec.Rebin.Type]
}

// quantity says what the value of a bin is, such as "count per hexagon".
func (p *plan) quantity(r recipe) string {
	what := "count"
	if p.spec.Select.Normalize {
		what = "share of class"
	}
	switch {
	case r.aggregation == rebin.Density && p.grid().Plane:
		return what + " per square unit"
	case r.aggregation == rebin.Density:
		return what + " per km²"
	case r.aggregation != rebin.Sum:
		return fmt.Sprintf("%s %s per pixel, by %s", r.aggregation, what, p.binName())
	case p.hasPixelBins() && r.spread > 0:
		return fmt.Sprintf("%s within %g px", what, r.spread)
	case p.hasPixelBins() && r.smooth > 0:
		return what + " per pixel, smoothed"
	default:
		return what + " per " + p.binName()
	}
}
