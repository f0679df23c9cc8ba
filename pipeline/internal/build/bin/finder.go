package bin

import (
	"maps"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

const (
	// An axis with more distinct values than this is taken to be continuous.
	mostDistinct = 1 << 16
	// recentBits sets the size of an axis's cache of recent values.
	recentBits = 12
)

// A FootprintFinder watches one goroutine's points, for FootprintOf. It is a point.Sink.
type FootprintFinder struct {
	// NeedsBox asks for the box of all the points on a map too. Without it, a finder
	// stops looking at a map's points once both axes have proved continuous.
	NeedsBox bool

	units point.Units
	x, y  axisValues
}

// NewFootprintFinder returns a finder that has seen nothing.
func NewFootprintFinder() *FootprintFinder {
	f := new(FootprintFinder)
	f.x.reset()
	f.y.reset()
	return f
}

// Add looks at points. It never fails.
func (f *FootprintFinder) Add(batch point.Batch) error {
	f.units = batch.Units
	needsBox := f.NeedsBox || batch.Units == point.Plane
	if !needsBox && f.x.isContinuous() && f.y.isContinuous() {
		return nil
	}
	for _, p := range batch.Points {
		f.x.add(p.X)
		f.y.add(p.Y)
	}
	return nil
}

// FootprintOf returns the footprint of all that some finders saw. It does not depend on which saw what.
func FootprintOf(finders []*FootprintFinder) Footprint {
	all := NewFootprintFinder()
	for _, f := range finders {
		all.units = max(all.units, f.units) // A finder that saw nothing has the zero value.
		all.x.join(&f.x)
		all.y.join(&f.y)
	}
	var box dtile.Box
	box.West, box.East = all.x.extremes.ends()
	box.South, box.North = all.y.extremes.ends()
	return Footprint{
		Units:    all.units,
		Box:      box,
		Steps:    [2]float64{all.x.step(), all.y.step()},
		extremes: [2][]float64{all.x.extremes.values, all.y.extremes.values},
	}
}

// axisValues is the range of one coordinate, and its distinct values while they are few.
type axisValues struct {
	extremes extremes
	// distinct is nil once there are more than mostDistinct.
	distinct map[float64]struct{}
	// recent caches values that are in distinct, by their hashes, which spares most writes to the map.
	recent [1 << recentBits]float64
}

func (a *axisValues) reset() {
	a.extremes = newExtremes()
	a.distinct = map[float64]struct{}{}
	for i := range a.recent {
		a.recent[i] = math.NaN() // It equals no value.
	}
}

func (a *axisValues) isContinuous() bool { return a.distinct == nil }

func (a *axisValues) add(v float64) {
	a.extremes.add(v)
	if a.isContinuous() {
		return
	}

	// Multiplying by 2⁶⁴ over the golden ratio mixes all of a word's bits into its top ones.
	const fibonacciHash = 0x9e3779b97f4a7c15
	slot := &a.recent[math.Float64bits(v)*fibonacciHash>>(64-recentBits)]
	if *slot == v {
		return
	}
	*slot = v
	a.distinct[v] = struct{}{}
	if len(a.distinct) > mostDistinct {
		a.distinct = nil
	}
}

// join takes in all that other has seen.
func (a *axisValues) join(other *axisValues) {
	for _, v := range other.extremes.values {
		a.extremes.add(v)
	}
	if other.isContinuous() {
		a.distinct = nil
	}
	for v := range other.distinct {
		a.add(v)
	}
}

func (a *axisValues) step() float64 { return findStep(slices.Sorted(maps.Keys(a.distinct))) }
