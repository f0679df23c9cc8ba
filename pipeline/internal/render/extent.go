package render

import (
	"errors"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

// An extent is the part of the world that a figure shows.
// On a map it may run past 1, across the antimeridian.

// boxExtent returns the extent of a box in data coordinates.
func boxExtent(grid dtile.Grid, box dtile.Box) (space.WorldBound, error) {
	const farthest = 100 // in worlds
	extent, err := grid.Bound(box)
	if err != nil {
		return space.WorldBound{}, err
	}
	if !grid.Plane {
		extent.Min[1] = max(extent.Min[1], 0)
		extent.Max[1] = min(extent.Max[1], 1)
	}
	hasArea := extent.Min.X() < extent.Max.X() && extent.Min.Y() < extent.Max.Y()
	distance := max(-extent.Min.X(), -extent.Min.Y(), extent.Max.X(), extent.Max.Y())
	if !hasArea || distance > farthest {
		return space.WorldBound{}, errors.New("bbox: it has no area, or lies far outside the world")
	}
	return extent, nil
}

// dataExtent returns an extent that holds all of a dataset, with a little room round it.
func dataExtent(data *dtile.File) (space.WorldBound, error) {
	const (
		marginsToSide = 50 // The margin is this much smaller than the longer side.
		greatestRatio = 3  // of the longer side to the shorter
	)
	extent, err := narrowestCellBound(data)
	if err != nil {
		return space.WorldBound{}, err
	}
	grid := data.Meta().Grid
	size := extent.Size()
	longer := max(size.X(), size.Y())
	if grid.Plane && grid.MaxZoom == 0 && longer > 0.5 {
		return extent, nil // Data buffers that fill their one tile are shown as they are.
	}

	// A single point, or a single row of points, is given some ground.
	halfFinestTile := math.Ldexp(1, -grid.MaxZoom) / 2
	longer = max(longer, halfFinestTile)
	limit := space.WorldPoint{math.Ceil(extent.Max.X()), 1}
	for axis := range size {
		room := max(longer/marginsToSide, (longer/greatestRatio-size[axis])/2)
		extent.Min[axis] = max(extent.Min[axis]-room, 0)
		extent.Max[axis] = min(extent.Max[axis]+room, limit[axis])
	}
	return extent, nil
}

// narrowestCellBound is cellBound, unless the cells lie within half the world across the antimeridian.
func narrowestCellBound(data *dtile.File) (space.WorldBound, error) {
	bound := cellBound(data.Meta())
	if data.Meta().Grid.Plane || bound.Size().X() <= 0.5 {
		return bound, nil
	}
	cells, err := data.Read(nil, 0, worldPixels(0))
	if err != nil {
		return space.WorldBound{}, err
	}
	// Find the empty gap round the prime meridian, in world pixels of zoom 0.
	const world = dtile.TileSize
	gapStart := 0
	gapEnd := world
	for _, c := range cells {
		x := c.Pos.Point().X
		if x < world/2 {
			gapStart = max(gapStart, x+1)
		} else {
			gapEnd = min(gapEnd, x)
		}
	}
	if gapEnd-gapStart > world/2 {
		bound.Min[0] = float64(gapEnd) / world
		bound.Max[0] = 1 + float64(gapStart)/world
	}
	return bound, nil
}
