package render

import (
	"context"
	"encoding/json"
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// An inspection is the bin at one place, as a layer draws it.
type inspection struct {
	// Bin is "pixel", "square", "rectangle", "hexagon", "triangle", "cell" or "region".
	Bin string `json:"bin"`
	// Quantity says what the values are, such as "count per hexagon".
	Quantity string `json:"quantity"`
	// Region is nil unless the place is in one. In JSON its fields stand beside these.
	*boundary.Region
	Classes []classValue `json:"classes"`
	Total   float64      `json:"total"`
	// inspectedValue is nil unless the layer shows a value.
	*inspectedValue
}

// A classValue is the value of one class in a bin.
type classValue struct {
	Name  string  `json:"name"`
	Label string  `json:"label"`
	Color string  `json:"color"`
	Value float64 `json:"value"`
}

// Inspect returns the bin at a position in data coordinates, as the JSON that
// docs/server.md describes. Beyond the world every value is 0.
func (l *Layer) Inspect(ctx context.Context, zoom int, x, y float64) (json.RawMessage, error) {
	if err := grammar.CheckZoom(zoom); err != nil {
		return nil, err
	}
	place, err := worldPoint(l.grid(), x, y)
	if err != nil {
		return nil, err
	}
	p := l.zooms[zoom].plan
	if p.incomplete != nil {
		return nil, p.incomplete
	}
	r := p.recipe(zoom)
	values, region, err := p.readBin(ctx, r, p.totals, place)
	if err != nil {
		return nil, err
	}

	quantity := p.quantity(r)
	found := inspection{
		Bin:      p.binName(),
		Quantity: quantity.Name,
		Region:   region,
		Classes:  make([]classValue, len(values)),
	}
	for i, class := range p.classes.Classes {
		found.Classes[i] = classValue{
			Name:  class.Name,
			Label: class.Label,
			Color: class.Color1.String(),
			Value: values[i] * quantity.PerValue,
		}
		found.Total += found.Classes[i].Value
	}
	if p.formula != nil {
		ofValue := r
		ofValue.formula = p.formula
		bin, _, err := p.readBin(ctx, ofValue, p.drawnTotals, place)
		if err != nil {
			return nil, err
		}
		found.inspectedValue = p.inspectValue(r, bin)
	}
	return json.Marshal(found)
}

// worldPoint returns the place in the unit world of a position in data coordinates.
// On a map, a longitude beyond the antimeridian comes round again.
func worldPoint(grid dtile.Grid, x, y float64) (space.WorldPoint, error) {
	finite := !math.IsNaN(x+y) && !math.IsInf(x+y, 0)
	beyondPole := !grid.Plane && math.Abs(y) > 90
	if !finite || beyondPole {
		return space.WorldPoint{}, fmt.Errorf("%v, %v is not a position; x is longitude and y is latitude", x, y)
	}
	east, south := grid.Project(x, y)
	if !grid.Plane && east != 1 { // 180° itself is the eastern edge.
		east -= math.Floor(east)
	}
	return space.WorldPoint{east, south}, nil
}

// readBin returns the data vector at a place, which is zeros if no bin is there, and the bin's region if it is one.
// The vector is made by a recipe if the bins are local, and otherwise comes from the totals of the regions.
func (p *plan) readBin(
	ctx context.Context, r recipe, regionTotals lazy.Value[rebin.Totals], place space.WorldPoint,
) ([]float64, *boundary.Region, error) {
	values := make([]float64, r.source().Buffers())
	if !wholeWorld.Contains(place) {
		return values, nil, nil
	}
	if p.regions == nil {
		return values, nil, r.readBin(ctx, values, place)
	}
	totals, err := regionTotals(ctx)
	if err != nil {
		return nil, nil, err
	}
	index := p.regions.Locate(place)
	if index == boundary.None {
		return values, nil, nil
	}
	copy(values, totals.Vector(index))
	return values, p.regions.Region(index, p.spec.Rebin.Name), nil
}

// readBin copies into values those of the bin at a place. It rebins a window of one pixel.
func (r recipe) readBin(ctx context.Context, values []float64, place space.WorldPoint) error {
	pixel := dtile.Grid{MaxZoom: r.zoom}.Pixel(place.X(), place.Y())
	window := image.Rect(0, 0, 1, 1).Add(pixel)
	tiling := r.tiling(r.kernel())
	return inWorkspace(ctx, r.data, func(work *workspace) error {
		bins, err := work.bins(r.source(), tiling, r.zoom, window, 1)
		if err != nil {
			return err
		}
		copy(values, bins.Vector(bins.At(pixel.X, pixel.Y)))
		return nil
	})
}
