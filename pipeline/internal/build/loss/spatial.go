// Package loss measures what a binned picture loses of its points: their
// places, and then their numbers. It follows "Binning Strategies and Related
// Loss for Binned Scatterplots of Large Data" (2016).
package loss

import (
	"image"
	"math"
	"math/rand/v2"

	"github.com/densitile/densitile/internal/noise"
)

// Spatial is Equation 5: the distances from points to the centres of their bins, added up.
type Spatial struct {
	Standard float64 `json:"spatialLoss"`
	Random   float64 `json:"randomLoss"`
	// Net is Random once the points that crossed into each other's bins have changed back.
	Net float64 `json:"netLoss"`
}

// A meter adds up the losses of one grid.
type meter struct {
	size                    [2]float64 // of a bin
	random                  rand.PCG
	standard, excess, saved float64
}

// A tally is the points that belong in one bin, and those of them that random
// binning has moved to each of its neighbours.
type tally struct {
	count float64
	moved [9]flow // by the index of a step
}

// A flow is some points that were moved, and the distance that this added.
type flow struct{ count, excess float64 }

// steps lead to the neighbours of a bin. Those at i and at 8-i are opposite.
var steps = [9]image.Point{{-1, -1}, {0, -1}, {1, -1}, {-1, 0}, {0, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}}

const stay = 4 // the index of no step

// add takes points that lie (dx, dy) bins from the centre of their own.
func (m *meter) add(t *tally, dx, dy, weight float64) {
	const mostTossed = 256 // Beyond this, each bin is given its expected share.
	near := m.distance(dx, dy)
	t.count, m.standard = t.count+weight, m.standard+weight*near
	move := func(x, y int, count float64) {
		if i := stay + x + 3*y; i != stay {
			excess := count * (m.distance(dx-float64(x), dy-float64(y)) - near)
			t.moved[i] = flow{t.moved[i].count + count, t.moved[i].excess + excess}
			m.excess += excess
		}
	}
	// Equation 2: on each axis, the chance of the next bin is the distance from this one's centre.
	x, y, px, py := int(math.Copysign(1, dx)), int(math.Copysign(1, dy)), math.Abs(dx), math.Abs(dy)
	if weight > mostTossed {
		move(x, 0, weight*px*(1-py))
		move(0, y, weight*(1-px)*py)
		move(x, y, weight*px*py)
		return
	}
	for ; weight > 0; weight-- {
		move(x*m.toss(px), y*m.toss(py), min(weight, 1))
	}
}

func (m *meter) toss(chance float64) int {
	if noise.Unit(m.random.Uint64()) < chance {
		return 1
	}
	return 0
}

func (m *meter) distance(dx, dy float64) float64 { return math.Hypot(dx*m.size[0], dy*m.size[1]) }

// swap sends back as many pairs as two opposite flows make, which leaves the
// picture as it was. Any point is as likely as another to find a partner.
func (m *meter) swap(a, b flow) {
	if pairs := min(a.count, b.count); pairs > 0 {
		m.saved += pairs * (a.excess/a.count + b.excess/b.count)
	}
}

func (m *meter) spatial() Spatial {
	return Spatial{Standard: m.standard, Random: m.standard + m.excess, Net: m.standard + max(m.excess-m.saved, 0)}
}
