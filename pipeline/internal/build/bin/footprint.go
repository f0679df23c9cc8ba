package bin

import (
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A Footprint says where some points lie: their extent, and the steps that their coordinates are rounded to.
type Footprint struct {
	Units point.Units
	// Box is the least box round the points. It may have no area.
	Box dtile.Box
	// Steps are the steps of x and of y. A continuous axis has 0.
	Steps [2]float64
}

// HasSteps reports whether either axis is rounded.
func (f Footprint) HasSteps() bool { return f.Steps != [2]float64{} }

// Padded returns the extent of a plane that has half a step to spare on each side.
func (f Footprint) Padded() dtile.Box {
	box := f.Box
	box.West, box.East = pad(box.West, box.East, f.Steps[0])
	box.South, box.North = pad(box.South, box.North, f.Steps[1])
	return box
}

// pad widens a range by half a step at each end. A single value with no step is given
// one, large enough not to be lost in rounding, so that the value lies in the middle.
func pad(low, high, step float64) (paddedLow, paddedHigh float64) {
	if low == high && step == 0 {
		step = max(1, math.Abs(low)*1e-6)
	}
	return low - step/2, high + step/2
}

// Aligned returns the grid of a plane whose finest pixel is a whole number of steps,
// from half a step below the least value, so that no zoom has stripes. It reports
// false if the data has no steps that are worth aligning to.
func (f Footprint) Aligned() (grid dtile.Grid, ok bool) {
	extent := f.Padded()
	// These count the steps on each axis. On a continuous axis they are infinite.
	columns := math.Round((extent.East - extent.West) / f.Steps[0])
	rows := math.Round((extent.North - extent.South) / f.Steps[1])
	fewer := min(columns, rows)
	more := max(columns, rows)

	// An axis of a few levels beside a far finer one is a strip plot, which alignment would squash.
	isStripPlot := fewer < dtile.TileSize/4 && more > dtile.TileSize
	if math.IsInf(fewer, 0) || isStripPlot {
		return dtile.Grid{}, false
	}

	// The finer axis keeps every step, unless that would leave the other far too short.
	grid = dtile.Grid{Plane: true, Extent: extent, MaxZoom: zoomToHold(fewer)}
	if zoomToHold(more) == zoomToHold(2*fewer) {
		grid.MaxZoom = zoomToHold(more)
	}
	size := worldSize(grid)
	if f.Steps[0] > 0 {
		stepsPerPixel := math.Ceil(columns / size)
		grid.Extent.East = extent.West + size*stepsPerPixel*f.Steps[0]
	}
	if f.Steps[1] > 0 {
		stepsPerPixel := math.Ceil(rows / size)
		grid.Extent.North = extent.South + size*stepsPerPixel*f.Steps[1]
	}
	return grid, true
}

// zoomToHold returns the first zoom whose world is at least so many pixels wide, or else the deepest.
func zoomToHold(pixels float64) int {
	zoom := math.Ceil(math.Log2(pixels / dtile.TileSize))
	return int(max(0, min(zoom, dtile.MaxZoom)))
}

// ZoomOfStep returns the zoom, with a fraction, at which the smaller step is one
// pixel. On a map that is at the equator. A continuous axis is left out.
func (f Footprint) ZoomOfStep(grid dtile.Grid) float64 {
	u0, v0 := Project(grid, f.Units, 0, 0)
	u1, v1 := Project(grid, f.Units, f.Steps[0], f.Steps[1])
	width, height := u1-u0, v0-v1

	smaller := min(width, height)
	switch {
	case width == 0:
		smaller = height
	case height == 0:
		smaller = width
	}
	return math.Log2(1 / smaller / dtile.TileSize)
}
