package figure

import (
	"context"
	"errors"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/focus"
	"github.com/densitile/densitile/internal/store/query"
)

// figureExtent returns the extent of a box, or if that is nil of the data. An extent is the part of the world
// that a figure shows. On a map it may run past 1, across the antimeridian.
func (l *Layer) figureExtent(ctx context.Context, box *dtile.Box) (space.WorldBound, error) {
	if box != nil {
		return boxExtent(l.grid(), *box)
	}
	extent, err := l.extent(ctx)
	if err != nil {
		return space.WorldBound{}, err
	}
	return *extent, nil
}

// boxShown returns the box that a figure shows, given the one that was asked for or nil.
func (l *Layer) boxShown(ctx context.Context, box *dtile.Box) (dtile.Box, error) {
	if box != nil {
		return *box, nil
	}
	extent, err := l.figureExtent(ctx, nil)
	return extentBox(l.grid(), extent), err
}

// newExtent returns the extent of a dataset over all time, so that figures of different ranges show the same place.
func newExtent(data *dtile.File) lazy.Value[space.WorldBound] {
	return lazy.New(func(context.Context) (*space.WorldBound, error) {
		extent, err := dataExtent(data)
		return &extent, err
	})
}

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

// extentBox returns a box that touches just the finest pixels of an extent.
// It runs through the middles of the outermost.
func extentBox(grid dtile.Grid, extent space.WorldBound) dtile.Box {
	halfPixels := space.Multiplied(nearestPixels(extent, grid.MaxZoom), 2)
	return grid.Box(grid.MaxZoom+1, halfPixels.Inset(1))
}

// OutOfView returns how much of the layer a figure with no box leaves out, and the layer's total.
func (l *Layer) OutOfView(ctx context.Context) (outside, total float64, err error) {
	box, err := l.boxShown(ctx, nil)
	if err != nil {
		return 0, 0, err
	}
	inView, err := l.countsIn(ctx, 0, box)
	if err != nil {
		return 0, 0, err
	}
	rows, classes := l.Selection(0)
	var count uint64
	for class, all := range classes.CountByClass(rows.Meta().Totals) {
		count += all - inView[class]
	}
	return l.Dataset().Meta().Amount(count), classes.Total(), nil
}

// countsIn returns the stored count of each of a zoom's classes in the finest cells that a box touches.
func (l *Layer) countsIn(ctx context.Context, zoom int, box dtile.Box) ([]uint64, error) {
	rows, classes := l.Selection(zoom)
	ofSet, err := query.SetTotals(ctx, rows, box)
	if err != nil {
		return nil, err
	}
	return classes.CountByClass(ofSet), nil
}
