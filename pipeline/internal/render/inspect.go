package render

import (
	"context"
	"encoding/json"
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
)

// An inspection is the bin at one place, as a layer draws it.
type inspection struct {
	// Bin is "pixel", "square", "rectangle", "hexagon", "cell" or "region".
	Bin string `json:"bin"`
	// Quantity says what the values are, such as "count per hexagon".
	Quantity string `json:"quantity"`
	// Region is nil unless the place is in one. In JSON its fields stand beside these.
	*boundary.Region
	Classes []classValue `json:"classes"`
	Total   float64      `json:"total"`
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
	values := make([]float64, len(p.classes.Classes))
	region, err := p.readBin(ctx, values, zoom, place)
	if err != nil {
		return nil, err
	}

	quantity := p.quantity(p.recipe(zoom))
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

// readBin copies into values those of the bin at a place, if there is one.
// It returns the bin's region, or nil if the bin is not one.
func (p *plan) readBin(
	ctx context.Context, values []float64, zoom int, place space.WorldPoint,
) (*boundary.Region, error) {
	switch {
	case !wholeWorld.Contains(place):
		return nil, nil
	case p.regions != nil:
		return p.readRegion(ctx, values, place)
	default:
		return nil, p.readLocalBin(ctx, values, zoom, place)
	}
}

func (p *plan) readRegion(ctx context.Context, values []float64, place space.WorldPoint) (*boundary.Region, error) {
	totals, err := p.totals(ctx)
	if err != nil {
		return nil, err
	}
	index := p.regions.Locate(place)
	if index == boundary.None {
		return nil, nil
	}
	copy(values, totals.Vector(index))
	return p.regions.Region(index, p.spec.Rebin.Name), nil
}

// readLocalBin rebins a window of one pixel.
func (p *plan) readLocalBin(ctx context.Context, values []float64, zoom int, place space.WorldPoint) error {
	pixel := dtile.Grid{MaxZoom: zoom}.Pixel(place.X(), place.Y())
	window := image.Rect(0, 0, 1, 1).Add(pixel)
	r := p.recipe(zoom)
	tiling := r.tiling(r.kernel())
	return inWorkspace(ctx, p.data, func(work *workspace) error {
		bins, err := work.bins(p.classes, tiling, zoom, window, 1)
		if err != nil {
			return err
		}
		copy(values, bins.Vector(bins.At(pixel.X, pixel.Y)))
		return nil
	})
}
