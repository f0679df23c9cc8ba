package bin

import (
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
)

// marginShare is the room beyond the points at each end of an axis, as a share of
// their range. It is about five pixels of zoom 0, so that dots at the edge are whole.
const marginShare = 0.02

// A span is the range of one axis of a plane.
type span struct {
	axis      dtile.Axis
	low, high float64
	step      float64 // 0 if the axis is continuous
}

func (f Footprint) spans() (x, y span) {
	x = span{axis: f.Axes.X, low: f.Box.West, high: f.Box.East, step: f.Steps[0]}
	y = span{axis: f.Axes.Y, low: f.Box.South, high: f.Box.North, step: f.Steps[1]}
	return x, y
}

func boxOf(x, y span) dtile.Box {
	return dtile.Box{West: x.low, South: y.low, East: x.high, North: y.high}
}

func (s span) length() float64 { return s.axis.Length(s.low, s.high) }

// steps returns how many steps a span holds. On a continuous axis they are infinite.
func (s span) steps() float64 { return math.Round(s.length() / s.step) }

// widened moves both ends outward by a length.
func (s span) widened(by float64) span {
	s.low = s.axis.Value(s.axis.Position(s.low) - by)
	s.high = s.axis.Value(s.axis.Position(s.high) + by)
	return s
}

// withMargin leaves room round the points, and at least half a step. A single value is
// given a range that is large enough not to be lost in rounding, and lies in its middle.
func (s span) withMargin() span {
	if s.length() == 0 && s.step == 0 {
		return s.widened(max(1, math.Abs(s.axis.Position(s.low))*1e-6) / 2)
	}
	return s.widened(max(s.length()*marginShare, s.step/2))
}

// inWholeSteps returns a span whose length is a power of two in steps, so that at every zoom a pixel is a
// whole number of steps or a step a whole number of pixels. It has as much margin as that leaves room for.
func (s span) inWholeSteps() span {
	if s.step == 0 {
		return s.withMargin()
	}
	s = s.widened(s.step / 2)
	filled := s.steps()
	steps := math.Exp2(math.Ceil(math.Log2(filled)))
	s.low -= s.step * min(math.Ceil(steps*marginShare), math.Floor((steps-filled)/2))
	s.high = s.low + steps*s.step
	return s
}

// Padded returns the extent of a plane that has room for whole dots on each side.
func (f Footprint) Padded() dtile.Box {
	x, y := f.spans()
	return boxOf(x.withMargin(), y.withMargin())
}

// Aligned returns the grid of a plane whose pixels have their edges half way between steps, so that
// every pixel of a zoom holds as many steps, and whose finest pixel tells all the values of both axes apart.
// It reports false if the data has no steps that are worth aligning to.
func (f Footprint) Aligned() (grid dtile.Grid, ok bool) {
	fewer, more := f.countSteps()
	// An axis of a few levels beside a far finer one is a strip plot, whose strips are best left thin.
	isStripPlot := fewer < dtile.TileSize/4 && more > dtile.TileSize
	if math.IsInf(fewer, 0) || isStripPlot {
		return dtile.Grid{}, false
	}

	x, y := f.spans()
	grid = dtile.Grid{Plane: true, Axes: f.Axes, MaxZoom: zoomToHold(more)}
	if math.IsInf(more, 0) {
		grid.MaxZoom = dtile.DefaultMaxZoom
	}
	// Axes with about as many steps are a matrix, with one pixel for each pair of values.
	if size := worldSize(grid); more <= size && grid.MaxZoom <= zoomToHold(2*fewer) {
		x = x.widened(x.step / 2)
		y = y.widened(y.step / 2)
		x.high = x.low + size*x.step
		y.high = y.low + size*y.step
		grid.Extent = boxOf(x, y)
		return grid, true
	}
	grid.Extent = boxOf(x.inWholeSteps(), y.inWholeSteps())
	return grid, true
}

// countSteps returns the numbers of steps on the two axes, the lesser first.
func (f Footprint) countSteps() (fewer, more float64) {
	count := func(s span) float64 {
		if s.step == 0 {
			return math.Inf(1)
		}
		return s.widened(s.step / 2).steps()
	}
	x, y := f.spans()
	return min(count(x), count(y)), max(count(x), count(y))
}

// zoomToHold returns the first zoom whose world is at least so many pixels wide, or else the deepest.
func zoomToHold(pixels float64) int {
	zoom := math.Ceil(math.Log2(pixels / dtile.TileSize))
	return int(max(0, min(zoom, dtile.MaxZoom)))
}

// Squared returns the extent of a plane with its shorter axis made as long as the other, so that a unit is
// as long on both. That grows about evenly at both ends: by a whole number of any step, so that it stays aligned.
func Squared(grid dtile.Grid, step float64) dtile.Box {
	x, y := Footprint{Box: grid.Extent, Axes: grid.Axes}.spans()
	shorter, length := &x, y.length()
	if y.length() < x.length() {
		shorter, length = &y, x.length()
	}
	below := (length - shorter.length()) / 2
	if step > 0 {
		below = step * math.Round(below/step)
	}
	shorter.low = shorter.widened(below).low
	shorter.high = shorter.axis.Value(shorter.axis.Position(shorter.low) + length)
	return boxOf(x, y)
}
