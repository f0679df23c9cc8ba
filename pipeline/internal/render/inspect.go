package render

import (
	"context"
	"encoding/json"
	"fmt"
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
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
	v, err := l.view(ctx, zoom, 1)
	if err != nil {
		return nil, err
	}
	meta := l.data.Meta()
	if math.IsNaN(x+y) || math.IsInf(x+y, 0) || !meta.Grid.Plane && math.Abs(y) > 90 {
		return nil, fmt.Errorf("%v, %v is not a position; x is longitude and y is latitude", x, y)
	}
	var place orb.Point
	place[0], place[1] = meta.Grid.Project(x, y)
	if !meta.Grid.Plane && place[0] != 1 {
		place[0] -= math.Floor(place[0])
	}
	found := &inspection{Bin: v.binName(), Quantity: v.quantity(v.binning(meta, zoom)), Classes: []classValue{}}
	values := make([]float64, len(v.classes.Classes))
	if (orb.Bound{Max: orb.Point{1, 1}}).Contains(place) {
		if found.Region, err = v.inspect(ctx, l.data, place, values); err != nil {
			return nil, err
		}
	}
	for c, class := range v.classes.Classes {
		found.Classes = append(found.Classes, classValue{class.Name, class.Label, class.Color1.String(), values[c]})
		found.Total += values[c]
	}
	return json.Marshal(found)
}

// inspect copies out the values at a place in the world.
func (v *view) inspect(ctx context.Context, data *dtile.File, place orb.Point, values []float64) (*boundary.Region, error) {
	if v.regions != nil {
		totals, err := v.totals(ctx)
		i := v.regions.Locate(place)
		if err != nil || i == boundary.None {
			return nil, err
		}
		copy(values, totals.Vector(i))
		return v.regions.Region(i, v.spec.Rebin.Name), nil
	}
	p := dtile.Grid{MaxZoom: v.zoom}.Pixel(place[0], place[1])
	return nil, inWorkspace(ctx, data, func(work *workspace) error {
		bins, err := work.bins(v.classes, v.tiling, v.zoom, image.Rect(p.X, p.Y, p.X+1, p.Y+1), 1)
		copy(values, bins.Vector(bins.At(p.X, p.Y)))
		return err
	})
}
