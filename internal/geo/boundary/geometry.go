package boundary

import (
	"math"

	"github.com/densitile/densitile/internal/geo/space"
)

// world is the whole of the unit world.
var world = space.WorldBound{Max: space.WorldPoint{1, 1}}

// clampToWorld returns the nearest coordinate that is within the world.
func clampToWorld(v float64) float64 { return max(0, min(v, 1)) }

// clampBound moves each side of a bound to within the world.
func clampBound(b space.WorldBound) space.WorldBound {
	return space.WorldBound{
		Min: space.WorldPoint{clampToWorld(b.Min[0]), clampToWorld(b.Min[1])},
		Max: space.WorldPoint{clampToWorld(b.Max[0]), clampToWorld(b.Max[1])},
	}
}

// An edge is the straight line between two points.
type edge [2]space.WorldPoint

// downward returns the ends of the edge, the northern one first. Two regions that share an edge run along it in
// opposite directions; with its ends in one order they compute the very same crossings, and leave no gap.
func (e *edge) downward() (top, bottom space.WorldPoint) {
	if e[0][1] > e[1][1] {
		return e[1], e[0]
	}
	return e[0], e[1]
}

// crossingX returns where an edge, which must not be level, crosses the row y.
func crossingX(top, bottom space.WorldPoint, y float64) float64 {
	along := (y - top[1]) / (bottom[1] - top[1])
	return top[0] + along*(bottom[0]-top[0])
}

// touches reports whether the edge meets a box: their bounds overlap, and the box's corners are not all on one side of
// the edge's line.
func (e *edge) touches(box space.WorldBound) bool {
	p, q := e[0], e[1]
	for axis := range p {
		if p[axis] < box.Min[axis] && q[axis] < box.Min[axis] {
			return false
		}
		if p[axis] > box.Max[axis] && q[axis] > box.Max[axis] {
			return false
		}
	}
	// Measured across the line, the centre must be no farther from it than from the farthest corner. Both distances
	// are left multiplied by the edge's length, which saves a square root.
	dx, dy := q[0]-p[0], q[1]-p[1]
	centre := box.Center()
	toLine := math.Abs(dx*(centre[1]-p[1]) - dy*(centre[0]-p[0]))
	toCorner := math.Abs(dx)*(box.Max[1]-centre[1]) + math.Abs(dy)*(box.Max[0]-centre[0])
	return toLine <= toCorner
}
