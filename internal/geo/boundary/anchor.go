package boundary

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/geo/space"
)

// The limits of the search for an anchor.
const (
	// anchorTolerance is the share of its clearance by which an anchor may fall short of the best one.
	anchorTolerance  = 0.02
	maxAnchorRounds  = 30
	maxAnchorSquares = 256 // kept from one round to the next
	// roundingError is the share by which a point must beat the best so far, so that rounding does not decide a tie.
	roundingError = 1e-9
)

// Anchor returns the point of region i that is farthest from its edges and from those of the world: the place for its
// glyph. It is found on first use, and kept.
func (r *Regions) Anchor(i int) space.WorldPoint {
	region := &r.list[i]
	region.anchorOnce.Do(func() { region.anchor = region.findAnchor() })
	return region.anchor
}

// A probe is the centre of a square, and the clearance there.
type probe struct {
	centre    space.WorldPoint
	clearance float64
}

func (r *region) probeAt(p space.WorldPoint) probe {
	return probe{centre: p, clearance: r.clearance(p)}
}

// diagonals point from the centre of a square to the centres of its quarters.
var diagonals = [...]space.WorldPoint{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}}

// findAnchor finds the pole of inaccessibility. It covers the region with a square, and quarters the squares round by
// round, keeping those that could still hold a point with more clearance than the best so far.
func (r *region) findAnchor() space.WorldPoint {
	bound := clampBound(r.bound)
	middle := r.probeAt(bound.Center())
	best := middle
	squares := []probe{middle}
	halfSide := max(bound.Max[0]-bound.Min[0], bound.Max[1]-bound.Min[1]) / 2

	for round := 0; round < maxAnchorRounds && halfSide > anchorTolerance*best.clearance; round++ {
		halfSide /= 2
		var quarters []probe
		for _, square := range squares {
			for _, d := range diagonals {
				centre := space.WorldPoint{square.centre[0] + d[0]*halfSide, square.centre[1] + d[1]*halfSide}
				quarter := r.probeAt(centre)
				quarters = append(quarters, quarter)
				if quarter.clearance > best.clearance*(1+roundingError) {
					best = quarter
				}
			}
		}
		squares = mostPromising(quarters, halfSide, best.clearance)
	}

	// Of points that are about equally clear, as along a strip, the middle of the region looks best.
	if middle.clearance >= best.clearance*(1-anchorTolerance) {
		return middle.centre
	}
	return best.centre
}

// mostPromising returns the squares that are worth quartering, best first. No point of a square can have more
// clearance than its centre has, plus the distance from there to a corner.
func mostPromising(squares []probe, halfSide, bestClearance float64) []probe {
	squares = slices.DeleteFunc(squares, func(square probe) bool {
		return square.clearance+halfSide*math.Sqrt2 <= bestClearance*(1+anchorTolerance)
	})
	slices.SortStableFunc(squares, func(a, b probe) int { return cmp.Compare(b.clearance, a.clearance) })
	return squares[:min(len(squares), maxAnchorSquares)]
}

// clearance returns the distance from p to the nearest edge of the region or of the world. Outside the region it is
// negative.
func (r *region) clearance(p space.WorldPoint) float64 {
	distance := r.distanceToEdge(p)
	if !r.contains(p) {
		return -distance
	}
	return min(distance, p[0], p[1], 1-p[0], 1-p[1])
}

// distanceToEdge returns the distance from p to the nearest enclosing edge.
func (r *region) distanceToEdge(p space.WorldPoint) float64 {
	leastSquared := math.Inf(1)
	for i := range r.chains {
		c := &r.chains[i]
		if !c.has(encloses) {
			continue
		}
		// No edge of a chain is nearer than its bound.
		dx := max(c.bound.Min[0]-p[0], p[0]-c.bound.Max[0], 0)
		dy := max(c.bound.Min[1]-p[1], p[1]-c.bound.Max[1], 0)
		boundSquared := dx*dx + dy*dy
		for j := 0; j < c.edgeCount() && boundSquared < leastSquared; j++ {
			from := orb.Point(c.points[j])
			to := orb.Point(c.points[j+1])
			leastSquared = min(leastSquared, planar.DistanceFromSegmentSquared(from, to, orb.Point(p)))
		}
	}
	return math.Sqrt(leastSquared)
}
