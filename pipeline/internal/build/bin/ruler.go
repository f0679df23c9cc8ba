package bin

import (
	"maps"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

const (
	// An axis with more distinct values than this is taken to be continuous.
	mostDistinct = 1 << 16
	// A step needs this many distinct values, which take at least this share of its multiples.
	leastDistinct = 8
	leastFilled   = 0.1
)

// A Ruler measures the extent of the points that it is given, and the steps
// that their coordinates are rounded to. It is a point.Sink.
type Ruler struct {
	// Thorough asks for the extent on a map too.
	Thorough bool

	units point.Units
	axes  [2]axisRuler
}

type axisRuler struct {
	lo, hi float64
	// distinct is nil once there are too many. recent spares it most lookups.
	distinct map[float64]struct{}
	recent   [1 << 12]float64
}

// NewRuler returns a Ruler that has seen nothing.
func NewRuler() *Ruler {
	r := new(Ruler)
	for i := range r.axes {
		a := &r.axes[i]
		a.lo, a.hi, a.distinct = math.Inf(1), math.Inf(-1), map[float64]struct{}{}
		for j := range a.recent {
			a.recent[j] = math.NaN()
		}
	}
	return r
}

// Add measures points. On a map, unless it is thorough, it stops once
// both axes have shown themselves continuous.
func (r *Ruler) Add(batch point.Batch) error {
	r.units = batch.Units
	if r.Thorough || batch.Units == point.Plane || r.axes[0].distinct != nil || r.axes[1].distinct != nil {
		for _, p := range batch.Points {
			r.axes[0].add(p.X)
			r.axes[1].add(p.Y)
		}
	}
	return nil
}

func (a *axisRuler) add(v float64) {
	if v < a.lo {
		a.lo = v
	}
	if v > a.hi {
		a.hi = v
	}
	if slot := &a.recent[math.Float64bits(v)*0x9e3779b97f4a7c15>>52]; a.distinct != nil && *slot != v {
		*slot, a.distinct[v] = v, struct{}{}
		if len(a.distinct) > mostDistinct {
			a.distinct = nil
		}
	}
}

// Measure joins rulers. The result does not depend on which saw what.
func Measure(rulers []*Ruler) (m Measurement) {
	all := NewRuler()
	for _, r := range rulers {
		for i := range r.axes {
			a, into := &r.axes[i], &all.axes[i]
			into.lo, into.hi, m.Units = min(into.lo, a.lo), max(into.hi, a.hi), max(m.Units, r.units)
			if a.distinct == nil {
				into.distinct = nil
			}
			for v := range a.distinct {
				into.add(v)
			}
		}
	}
	x, y := &all.axes[0], &all.axes[1]
	// Adding zero turns -0 into 0, which would otherwise alter the id.
	m.Box = dtile.Box{West: x.lo + 0, South: y.lo + 0, East: x.hi + 0, North: y.hi + 0}
	m.Steps = [2]float64{step(slices.Sorted(maps.Keys(x.distinct))), step(slices.Sorted(maps.Keys(y.distinct)))}
	return m
}

// step returns the spacing of the lattice that sorted values lie on, or 0. It
// allows for a step such as 1/12 that has itself been rounded.
func step(values []float64) float64 {
	const tolerance = 0.05
	if len(values) < leastDistinct {
		return 0
	}
	span := values[len(values)-1] - values[0]
	values = slices.CompactFunc(values, func(a, b float64) bool { return math.Abs(a-b) < span*1e-12 }) // float noise
	smallest := span
	for i := 1; i < len(values); i++ {
		smallest = min(smallest, values[i]-values[i-1])
	}
	for parts := 1.0; span/smallest*parts*leastFilled <= float64(len(values)); parts++ {
		spacing, steps, fits := smallest/parts, 0.0, true
		for i := 1; i < len(values) && fits; i++ {
			gap := (values[i] - values[i-1]) / spacing
			fits, steps = math.Abs(gap-math.Round(gap)) < tolerance, steps+math.Round(gap)
			spacing = (values[i] - values[0]) / steps
		}
		if fits {
			return numfmt.Shortest(spacing, spacing*min(tolerance/5/steps, 1e-5))
		}
	}
	return 0
}
