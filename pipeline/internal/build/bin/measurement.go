package bin

import (
	"cmp"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A Measurement is what rulers have found.
type Measurement struct {
	Units point.Units
	// Box is round the points; it may have no area.
	Box dtile.Box
	// Steps is that of each axis, or 0 if it has none.
	Steps [2]float64
}

// Padded returns the extent of a plane that has half a step to spare on each
// side. An axis with a single value is widened, so that it lies in the middle.
func (m Measurement) Padded() dtile.Box {
	pad := func(lo, hi, step float64) (float64, float64) {
		if lo == hi && step == 0 {
			step = max(1, math.Abs(lo)*1e-6)
		}
		return lo - step/2, hi + step/2
	}
	b := m.Box
	b.West, b.East = pad(b.West, b.East, m.Steps[0])
	b.South, b.North = pad(b.South, b.North, m.Steps[1])
	return b
}

// Aligned returns the grid of a plane whose finest pixel is a whole number of
// steps, from half a step below the least value, so that no zoom has stripes.
// If the data has no steps worth aligning to, that is false.
func (m Measurement) Aligned() (grid dtile.Grid, ok bool) {
	grid = dtile.Grid{Plane: true, Extent: m.Padded()}
	e := &grid.Extent
	counts := [2]float64{math.Round((e.East - e.West) / m.Steps[0]), math.Round((e.North - e.South) / m.Steps[1])}
	fewer, more := min(counts[0], counts[1]), max(counts[0], counts[1])
	// An axis of a few levels beside a far finer one is a strip plot, which alignment would squash.
	if math.IsInf(fewer, 0) || fewer < dtile.TileSize/4 && more > dtile.TileSize {
		return grid, false
	}
	zoomFor := func(pixels float64) int {
		return int(max(0, min(math.Ceil(math.Log2(pixels/dtile.TileSize)), dtile.MaxZoom)))
	}
	// The finer axis keeps every step, unless that would leave the other far too short.
	if grid.MaxZoom = zoomFor(fewer); zoomFor(more) == zoomFor(2*fewer) {
		grid.MaxZoom = zoomFor(more)
	}
	size := worldSize(grid)
	if m.Steps[0] > 0 {
		e.East = e.West + size*math.Ceil(counts[0]/size)*m.Steps[0]
	}
	if m.Steps[1] > 0 {
		e.North = e.South + size*math.Ceil(counts[1]/size)*m.Steps[1]
	}
	return grid, true
}

// ZoomOfStep returns the zoom, with a fraction, at which the smaller step is one pixel.
func (m Measurement) ZoomOfStep(grid dtile.Grid) float64 {
	u, v := m.worldSteps(grid)
	smaller := min(cmp.Or(u, v), cmp.Or(v, u))
	return math.Log2(1 / smaller / dtile.TileSize)
}

// worldSteps returns the steps in world coordinates, at the equator.
func (m Measurement) worldSteps(grid dtile.Grid) (u, v float64) {
	u0, v0 := Project(grid, m.Units, 0, 0)
	u1, v1 := Project(grid, m.Units, m.Steps[0], m.Steps[1])
	return u1 - u0, v0 - v1
}
