package bin

import (
	"math"

	"github.com/densitile/densitile/pipeline/internal/source"
	"github.com/densitile/densitile/store"
)

// A Ruler measures the extent of the points that it is given. It is a source.Sink.
type Ruler struct {
	box store.Box
}

// NewRuler returns a Ruler that has seen nothing.
func NewRuler() *Ruler {
	inf := math.Inf(1)
	return &Ruler{store.Box{West: inf, South: inf, East: -inf, North: -inf}}
}

// Add measures points.
func (r *Ruler) Add(points []source.Point) error {
	for _, p := range points {
		r.cover(store.Box{West: p.X, South: p.Y, East: p.X, North: p.Y})
	}
	return nil
}

func (r *Ruler) cover(b store.Box) {
	r.box.West, r.box.East = min(r.box.West, b.West), max(r.box.East, b.East)
	r.box.South, r.box.North = min(r.box.South, b.South), max(r.box.North, b.North)
}

// Extent returns the box around all that the rulers have seen. An axis with a
// single value is widened, so that the value lies in its middle.
func Extent(rulers []*Ruler) store.Box {
	all := NewRuler()
	for _, r := range rulers {
		all.cover(r.box)
	}
	widen := func(lo, hi float64) (float64, float64) {
		if lo < hi {
			return lo + 0, hi + 0 // Adding zero turns -0 into 0, which would otherwise alter the id.
		}
		half := max(0.5, math.Abs(lo)*1e-6)
		return lo - half, hi + half
	}
	b := all.box
	b.West, b.East = widen(b.West, b.East)
	b.South, b.North = widen(b.South, b.North)
	return b
}
