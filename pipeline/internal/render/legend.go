package render

import (
	"context"
	"encoding/json"
	"fmt"
	"image"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A Legend says what a layer's ink means at one zoom.
type Legend struct {
	described *decorate.Legend
}

// MarshalJSON writes the JSON that docs/server.md describes.
func (l *Legend) MarshalJSON() ([]byte, error) { return json.Marshal(l.described) }

// SVG draws the legend as an SVG document.
func (l *Legend) SVG() []byte { return l.described.SVG() }

// Picture draws the legend with 1 or 2 device pixels to the screen pixel.
func (l *Legend) Picture(scale int) *image.NRGBA {
	return l.described.Picture(max(1, min(scale, grammar.MaxScale)))
}

// Dark reports whether the layer is meant for a dark base map.
func (l *Legend) Dark() bool { return l.described.Dark }

// Legend returns the legend of a zoom, made from the scale that draws its tiles.
func (l *Layer) Legend(ctx context.Context, zoom int) (*Legend, error) {
	v, err := l.view(ctx, zoom, 1)
	if err != nil {
		return nil, err
	}
	return &Legend{v.legend(l.data.Meta())}, nil
}

func (v *view) legend(meta *dtile.Meta) *decorate.Legend {
	b := v.binning(meta, v.zoom)
	// Only local bins are smoothed, or take a share of a magnified cell.
	divided := v.regions == nil && (b.smooth != 0 || b.shares() && v.zoom > meta.Grid.MaxZoom)
	return decorate.NewLegend(decorate.Subject{
		Spec: v.spec, Classes: v.classes, Scale: v.scale, Assembly: v.assembly, Contours: v.contours, Texture: v.pattern(),
		Quantity: v.quantity(b), Whole: b.counts() && !divided,
	})
}

// binName says what the bins are called.
func (p *plan) binName() string {
	if p.regions != nil {
		return "region"
	}
	return map[string]string{"none": "pixel", "square": "square", "rect": "rectangle", "hex": "hexagon", "voronoi": "cell"}[p.spec.Rebin.Type]
}

// quantity says what the value of a bin is.
func (p *plan) quantity(b binning) string {
	what, bin := "count", p.binName()
	if p.spec.Select.Normalize {
		what = "share of class"
	}
	switch {
	case b.aggregation == rebin.Density && b.grid.Plane:
		return what + " per square unit"
	case b.aggregation == rebin.Density:
		return what + " per km²"
	case b.aggregation != rebin.Sum:
		return fmt.Sprintf("%s %s per pixel, by %s", b.aggregation, what, bin)
	case b.bins == nil && b.spread > 0:
		return fmt.Sprintf("%s within %g px", what, b.spread)
	case b.bins == nil && b.smooth > 0:
		return what + " per pixel, smoothed"
	}
	return what + " per " + bin
}
