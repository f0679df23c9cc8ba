// Package loss measures what a binned picture loses of its points: their places,
// which is spatial loss, and their numbers, which is frequency loss. Its equations and
// sections are those of "Binning Strategies and Related Loss for Binned Scatterplots
// of Large Data" (2016).
package loss

import (
	"image"
	"math"
	"math/rand/v2"

	"github.com/densitile/densitile/internal/noise"
)

// Spatial is Equation 5: the distances from points to the centres of their bins, added
// up, under standard binning and under random binning.
type Spatial struct {
	Standard float64 `json:"spatialLoss"`
	Random   float64 `json:"randomLoss"`
	// Net is Random once the points that crossed into each other's bins have changed back.
	Net float64 `json:"netLoss"`
}

// A direction leads from a bin to one of the 3×3 bins round it, which are numbered row by row.
type direction int

const (
	directions = 9
	// stay leads to the bin itself. The directions below it are the opposites of those above.
	stay direction = 4
)

// towards returns the direction of an offset whose x and y are each -1, 0 or 1.
func towards(x, y int) direction { return stay + direction(x+3*y) }

func (d direction) offset() image.Point { return image.Pt(int(d%3)-1, int(d/3)-1) }

func (d direction) opposite() direction { return directions - 1 - d }

// A tally is the points that belong in one bin.
type tally struct {
	count float64
	// moved is those that random binning has sent in each direction.
	moved [directions]flow
}

// A flow is some points that random binning has moved from one bin to a neighbour.
type flow struct {
	count float64
	// excess is how much farther they are from the neighbour's centre than from their own, added up.
	excess float64
}

// A meter adds up the spatial losses of one grid of bins.
type meter struct {
	binSize [2]float64
	// random keeps its zero seed, so the same points in the same order lose the same.
	random rand.PCG

	standard float64 // the loss of standard binning
	excess   float64 // what random binning adds to that
	saved    float64 // the part of the excess that changing back removes
}

// add takes points of some weight that lie (dx, dy) bins from the centre of their own bin.
func (m *meter) add(bin *tally, dx, dy, weight float64) {
	ownDistance := m.distance(dx, dy)
	bin.count += weight
	m.standard += weight * ownDistance

	// move sends some of the weight x bins across and y bins along.
	move := func(x, y int, count float64) {
		d := towards(x, y)
		if d == stay {
			return
		}
		excess := count * (m.distance(dx-float64(x), dy-float64(y)) - ownDistance)
		bin.moved[d].count += count
		bin.moved[d].excess += excess
		m.excess += excess
	}

	// Equation 2: on each axis, the chance of the nearer neighbour is the distance from the centre.
	sideX, sideY := int(math.Copysign(1, dx)), int(math.Copysign(1, dy))
	chanceX, chanceY := math.Abs(dx), math.Abs(dy)

	const mostDraws = 256 // Above this weight, each neighbour is given its expected share.
	if weight > mostDraws {
		move(sideX, 0, weight*chanceX*(1-chanceY))
		move(0, sideY, weight*(1-chanceX)*chanceY)
		move(sideX, sideY, weight*chanceX*chanceY)
		return
	}
	for ; weight > 0; weight-- {
		x := m.draw(sideX, chanceX)
		y := m.draw(sideY, chanceY)
		move(x, y, min(weight, 1))
	}
}

// draw returns side with some chance, and otherwise 0.
func (m *meter) draw(side int, chance float64) int {
	if noise.Unit(m.random.Uint64()) < chance {
		return side
	}
	return 0
}

// distance converts an offset in bins to a length in the units of binSize.
func (m *meter) distance(dx, dy float64) float64 { return math.Hypot(dx*m.binSize[0], dy*m.binSize[1]) }

// changeBack sends home as many pairs of points as two opposite flows make, which leaves
// the picture as it was. Any point is as likely as another to find a partner, so each
// pair saves the mean excess of both flows.
func (m *meter) changeBack(there, back flow) {
	pairs := min(there.count, back.count)
	if pairs > 0 {
		m.saved += pairs * (there.excess/there.count + back.excess/back.count)
	}
}

func (m *meter) spatial() Spatial {
	return Spatial{
		Standard: m.standard,
		Random:   m.standard + m.excess,
		Net:      m.standard + max(m.excess-m.saved, 0),
	}
}
