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
	// Axes are those of the plane that the points are for.
	Axes dtile.Axes

	// extremes has the least and the greatest few values of x and of y, in rising order.
	extremes [2][]float64
}

// HasSteps reports whether either axis is rounded.
func (f Footprint) HasSteps() bool { return f.Steps != [2]float64{} }

// On returns the footprint on some axes. A log axis has no steps, since they would differ in length.
func (f Footprint) On(axes dtile.Axes) Footprint {
	f.Axes = axes
	for i, axis := range axes.Both() {
		if axis == dtile.Log {
			f.Steps[i] = 0
		}
	}
	return f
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
