package boundary

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/space"
)

// cutAtAntimeridian returns closed rings within ±180 degrees that fill, even-odd, what some closed rings on the globe
// do. It breaks the rings into arcs that run from a side of the map to a side, and joins those along the sides.
func cutAtAntimeridian(rings []orb.LineString) []orb.LineString {
	var whole, arcs []orb.LineString
	circled := map[float64]bool{} // by a pole's latitude: whether an odd number of rings circle it
	for _, ring := range rings {
		unwrapped := unwrap(ring)
		if closing := closeThroughPole(unwrapped); closing != nil {
			pole := closing[1].Lat()
			circled[pole] = !circled[pole]
		}
		for _, piece := range breakAtSides(ring, unwrapped) {
			if onAntimeridian(piece[0]) {
				arcs = append(arcs, piece)
			} else {
				whole = append(whole, piece)
			}
		}
	}
	for _, pole := range []float64{-90, 90} {
		if circled[pole] {
			arcs = append(arcs, orb.LineString{{-halfTurn, pole}, {halfTurn, pole}})
		}
	}
	return append(whole, joinAlongSides(arcs)...)
}

// breakAtSides returns the arcs of a ring, each moved to within ±180 degrees, or the one ring if it meets no side.
// Edges that run along a side are left out.
func breakAtSides(ring, unwrapped orb.LineString) []orb.LineString {
	var arcs []orb.LineString
	var arc orb.LineString
	// extend adds an edge that crosses no side. Both ends are moved by the same number of turns.
	extend := func(from, to vertex) {
		if onAntimeridian(from.point) && math.Abs(to.unwrapped-from.unwrapped) < 2*sameLongitude {
			return
		}
		turns := math.Round((from.unwrapped + to.unwrapped) / 2 / fullTurn)
		if arc == nil {
			arc = append(arc, from.movedWest(turns))
		}
		arc = append(arc, to.movedWest(turns))
		if onAntimeridian(to.point) {
			arcs = append(arcs, arc)
			arc = nil
		}
	}
	for i := range len(ring) - 1 {
		from := vertex{point: ring[i], unwrapped: unwrapped[i].Lon()}
		to := vertex{point: ring[i+1], unwrapped: unwrapped[i+1].Lon()}
		if crossing, crosses := crossingOfSide(from, to); crosses {
			extend(from, crossing)
			from = crossing
		}
		extend(from, to)
	}

	switch {
	case arc == nil: // The ring starts on a side.
	case arcs == nil:
		arcs = append(arcs, arc)
	default:
		arcs[0] = append(arc, arcs[0][1:]...)
	}
	return arcs
}

// A vertex is a point as its file has it, and its longitude along an unwrapped ring.
type vertex struct {
	point     orb.Point
	unwrapped float64
}

// movedWest returns the unwrapped point, less some turns. If that is where the file has it, no digit changes.
func (v vertex) movedWest(turns float64) orb.Point {
	longitude := v.unwrapped - fullTurn*turns
	if onAntimeridian(v.point) {
		return orb.Point{math.Copysign(halfTurn, longitude), v.point.Lat()}
	}
	shift := fullTurn * math.Round((longitude-v.point.Lon())/fullTurn)
	return orb.Point{v.point.Lon() + shift, v.point.Lat()}
}

// crossingOfSide returns where an edge passes over the antimeridian. An edge that only ends there does not.
func crossingOfSide(from, to vertex) (crossing vertex, crosses bool) {
	if onAntimeridian(from.point) || onAntimeridian(to.point) {
		return vertex{}, false
	}
	west, east := from, to // Neighbours run along an edge in opposite directions, and must agree on its crossing.
	if west.unwrapped > east.unwrapped {
		west, east = east, west
	}
	side := halfTurn + fullTurn*math.Round(west.unwrapped/fullTurn)
	if east.unwrapped < side {
		return vertex{}, false
	}
	along := (side - west.unwrapped) / (east.unwrapped - west.unwrapped)
	latitude := west.point.Lat() + along*(east.point.Lat()-west.point.Lat())
	return vertex{point: orb.Point{halfTurn, latitude}, unwrapped: side}, true
}

// joinAlongSides makes rings of arcs. Going up a side, each end of an arc passes into or out of the area, so the first
// end is joined to the second, the third to the fourth, and so on.
func joinAlongSides(arcs []orb.LineString) []orb.LineString {
	// End 2i is the start of arc i, and end 2i+1 is its finish.
	ends := make([]int, 2*len(arcs))
	for end := range ends {
		ends[end] = end
	}
	slices.SortStableFunc(ends, func(a, b int) int {
		return slices.Compare(placeOnSide(arcs[a/2], a%2 == 1), placeOnSide(arcs[b/2], b%2 == 1))
	})
	partner := make([]int, len(ends))
	for i, end := range ends {
		partner[end] = ends[i^1]
	}

	var rings []orb.LineString
	used := make([]bool, len(arcs))
	for first := range arcs {
		var ring orb.LineString
		for end := 2 * first; !used[end/2]; end = partner[end^1] {
			used[end/2] = true
			start := len(ring)
			ring = append(ring, arcs[end/2]...)
			if end%2 == 1 {
				slices.Reverse(ring[start:])
			}
		}
		if ring != nil {
			rings = append(rings, space.Closed(ring))
		}
	}
	return rings
}

// placeOnSide returns what orders an end of an arc: its side, its latitude, and the slope at which the arc leaves it.
func placeOnSide(arc orb.LineString, isFinish bool) []float64 {
	end, next := arc[0], arc[1]
	if isFinish {
		end, next = arc[len(arc)-1], arc[len(arc)-2]
	}
	return []float64{end.Lon(), end.Lat(), math.Atan2(next.Lat()-end.Lat(), math.Abs(next.Lon()-end.Lon()))}
}
