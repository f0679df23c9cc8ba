package render

import (
	"cmp"
	"context"
	"errors"
	"image"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/focus"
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

// dataExtent returns an extent that holds the focus of a dataset, with a little room round it.
func dataExtent(data *dtile.File) (space.WorldBound, error) {
	const (
		marginsToSide = 50 // The margin is this much smaller than the longer side.
		greatestRatio = 3  // of the longer side to the shorter
	)
	mass, err := focus.Find(data)
	if err != nil {
		return space.WorldBound{}, err
	}
	extent := mass.Bound()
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

// OutOfView returns how much of the layer a figure with no box leaves out, and the layer's total.
func (l *Layer) OutOfView(ctx context.Context) (outside, total float64, err error) {
	extent, err := dataExtent(l.data)
	if err != nil {
		return 0, 0, err
	}
	finest := l.grid().MaxZoom
	view := nearestPixels(extent, finest)
	wrapped := view.Sub(image.Pt(worldSize(finest), 0))
	classes := l.zooms[0].plan.classes
	var count uint64
	add := func(c dtile.Cell) {
		if _, _, drawn := classes.Value(c); drawn {
			count += c.Count
		}
	}
	enter := func(square image.Rectangle, totals []dtile.Cell) bool {
		if square.Overlaps(view) || square.Overlaps(wrapped) {
			return !square.In(view) && !square.In(wrapped) && ctx.Err() == nil
		}
		for _, c := range totals {
			add(c)
		}
		return false
	}
	err = l.data.Walk(enter, func(cells []dtile.Cell) {
		for _, c := range cells {
			if at := c.Pos.Point(); !at.In(view) && !at.In(wrapped) {
				add(c)
			}
		}
	})
	for _, class := range classes.Classes {
		total += class.Total
	}
	return l.data.Meta().Amount(count), total, cmp.Or(err, ctx.Err())
}
