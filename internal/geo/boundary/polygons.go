package boundary

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

// Polygons returns the area of each region as RFC 7946 wants it, in the data coordinates of a grid: outer rings run
// anticlockwise and holes clockwise, and on a map no ring crosses the antimeridian. A region may have no polygons.
// The regions must be ones that On accepts.
func (s *Source) Polygons(grid dtile.Grid) ([]orb.MultiPolygon, error) {
	collection, err := s.read()
	if err == nil && !grid.Plane {
		err = collection.ToDegrees(s.name)
	}
	if err != nil {
		return nil, feature.WithName(s.name, err)
	}
	areas := make([]orb.MultiPolygon, len(collection.Features))
	for i, f := range collection.Features {
		var rings []orb.LineString
		for _, ring := range f.Rings {
			if ring = space.Closed(ring); len(ring) >= minRingPoints {
				rings = append(rings, ring)
			}
		}
		if !grid.Plane {
			rings = cutAtAntimeridian(rings)
		}
		areas[i] = nest(rings)
	}
	return areas, nil
}

// A nestedRing is a closed ring, with what nest needs to know of it.
type nestedRing struct {
	points orb.Ring
	bound  orb.Bound
	area   float64
	// polygon is the index of the polygon that it is the outer ring of, or None if it is a hole.
	polygon int
}

// nest sorts closed rings that fill even-odd into polygons with holes, largest first. It leaves out those with no
// area, and reverses in place those that run the wrong way.
func nest(paths []orb.LineString) orb.MultiPolygon {
	var rings []nestedRing
	for _, path := range paths {
		points := orb.Ring(slices.Compact(path))
		if area := math.Abs(planar.Area(points)); area > 0 {
			rings = append(rings, nestedRing{points: points, bound: points.Bound(), area: area, polygon: None})
		}
	}
	slices.SortStableFunc(rings, func(a, b nestedRing) int { return cmp.Compare(b.area, a.area) })

	var polygons orb.MultiPolygon
	for i := range rings {
		ring := &rings[i]
		if polygon := ring.holeIn(rings[:i]); polygon != None {
			polygons[polygon] = append(polygons[polygon], wound(ring.points, orb.CW))
			continue
		}
		ring.polygon = len(polygons)
		polygons = append(polygons, orb.Polygon{wound(ring.points, orb.CCW)})
	}
	return polygons
}

// holeIn returns the polygon that the ring is a hole of, or None. The smallest of the larger rings round it decides.
func (r *nestedRing) holeIn(larger []nestedRing) int {
	for i := len(larger) - 1; i >= 0; i-- {
		if larger[i].surrounds(r) {
			return larger[i].polygon
		}
	}
	return None
}

// surrounds reports whether another ring lies within r. Rings may touch, so the middles of three edges vote.
func (r *nestedRing) surrounds(other *nestedRing) bool {
	if !r.bound.Contains(other.bound.Min) || !r.bound.Contains(other.bound.Max) {
		return false
	}
	const voters = 3
	votes := 0
	for voter := range voters {
		edge := voter * (len(other.points) - 1) / voters
		middle := orb.MultiPoint(other.points[edge : edge+2]).Bound().Center()
		if planar.RingContains(r.points, middle) {
			votes++
		}
	}
	return votes > voters/2
}

func wound(ring orb.Ring, direction orb.Orientation) orb.Ring {
	if ring.Orientation() != direction {
		ring.Reverse()
	}
	return ring
}
