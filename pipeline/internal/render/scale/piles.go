package scale

import (
	"image"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// withoutPiles takes the piles out of the spots of a stored zoom, in place.
func (e *Estimator) withoutPiles(spots []buffer.Spot, zoom int) []buffer.Spot {
	if len(e.Piles) == 0 {
		return spots
	}
	type place struct {
		pixel image.Point
		class int32
	}
	zoomsOut := e.Data.Meta().Grid.MaxZoom - zoom
	piled := map[place]float64{}
	var rows []int32
	for _, c := range e.Piles {
		if class, value, drawn := e.Classes.Value(c); drawn {
			pixel := c.Pos.Out(zoomsOut).Point()
			piled[place{pixel, int32(class)}] += value
			rows = append(rows, int32(pixel.Y))
		}
	}
	rows = slices.Compact(rows)

	lastColumn := dtile.TileSize<<zoom - 1 // As a mask, it brings a spot back from across the antimeridian.
	for i := range spots {
		spot := &spots[i]
		if !slices.Contains(rows, spot.Y) { // This is much quicker than the map.
			continue
		}
		const roundingError = 1e-12
		rest := spot.Value - piled[place{image.Pt(int(spot.X)&lastColumn, int(spot.Y)), spot.Class}]
		if rest < spot.Value*roundingError {
			rest = 0
		}
		spot.Value = rest
	}
	return slices.DeleteFunc(spots, func(spot buffer.Spot) bool { return spot.Value == 0 })
}

// piledShare returns the share of the classes' total that is in piles.
func (e *Estimator) piledShare() float64 {
	var piled float64
	for _, c := range e.Piles {
		if _, _, drawn := e.Classes.Value(c); drawn {
			piled += e.Data.Meta().Amount(c.Count)
		}
	}
	if piled == 0 {
		return 0
	}
	return piled / e.Classes.Total()
}
