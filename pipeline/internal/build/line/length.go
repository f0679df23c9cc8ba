package line

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// Length returns the kilometres between two points, or their distance on a plane.
// It is within 0.1% of the geodesic's up to 4,000 km, and falls short beyond that.
func Length(from, to orb.Point, units point.Units) float64 {
	if units == point.Plane {
		return math.Hypot(to[0]-from[0], to[1]-from[1])
	}
	return distance(placeAt(from, units), placeAt(to, units))
}
