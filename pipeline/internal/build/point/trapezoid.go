package point

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// An edge runs upward, and belongs to one polygon.
type edge struct {
	low, high orb.Point
	polygon   int
}

// x returns where the edge crosses a row.
func (e edge) x(y float64) float64 {
	return e.low[0] + (y-e.low[1])/(e.high[1]-e.low[1])*(e.high[0]-e.low[0])
}

// edgesOf returns the edges that are not level, from the lowest. Rings that
// jump across the antimeridian are made continuous, with longitudes from 0 to 360.
func edgesOf(polygons []orb.Polygon, degrees bool) []edge {
	var edges []edge
	for i, polygon := range polygons {
		jumps := degrees && jumpsAntimeridian(polygon[0])
		for _, ring := range polygon {
			for j, from := range ring {
				to := ring[(j+1)%len(ring)]
				if jumps {
					from[0] = math.Mod(from[0]+360, 360)
					to[0] = math.Mod(to[0]+360, 360)
				}
				if from[1] < to[1] {
					edges = append(edges, edge{from, to, i})
				} else if to[1] < from[1] {
					edges = append(edges, edge{to, from, i})
				}
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.low[1], b.low[1]) })
	return edges
}

// jumpsAntimeridian looks for an edge whose ends are near the antimeridian, on either side of it. An edge
// that is only long is a true one, and so is one that spans the whole world, as along the south of Antarctica.
func jumpsAntimeridian(ring orb.Ring) bool {
	const (
		near       = 150 // degrees of longitude
		wholeWorld = 359.999
	)
	for i := 1; i < len(ring); i++ {
		west := min(ring[i-1][0], ring[i][0])
		east := max(ring[i-1][0], ring[i][0])
		if west <= -near && east >= near && east-west < wholeWorld {
			return true
		}
	}
	return false
}

// A trapezoid lies between two edges and two rows.
type trapezoid struct {
	left, right edge
	low, high   float64
	area        float64
}

// at returns the point with a share of the area below it, and a share of its row to its left.
func (t trapezoid) at(below, across float64) orb.Point {
	bottom := max(t.right.x(t.low)-t.left.x(t.low), 0)
	top := max(t.right.x(t.high)-t.left.x(t.high), 0)
	// The area below a row is quadratic in its height. This form of the root holds for a rectangle too.
	up := below * (bottom + top) / (bottom + math.Sqrt(bottom*bottom+below*(top*top-bottom*bottom)))
	if math.IsNaN(up) {
		up = 0.5
	}
	y := t.low + up*(t.high-t.low)
	return orb.Point{t.left.x(y) + across*(t.right.x(y)-t.left.x(y)), y}
}

// trapezoids sweeps upward, and cuts the inside of each polygon at the row of every
// vertex. In degrees it cuts at least every degree, and weighs area as on the globe.
func trapezoids(edges []edge, degrees bool) iter.Seq[trapezoid] {
	return func(yield func(trapezoid) bool) {
		sweep := sweep{coming: edges, degrees: degrees}
		for sweep.nextBand() {
			low, high := sweep.low, sweep.high
			middle := low/2 + high/2
			shrink := 1.0
			if degrees {
				shrink = math.Cos((low + high) / 2 * math.Pi / 180)
			}
			// From left to right, a polygon's edges take turns to enter it and to leave it.
			slices.SortFunc(sweep.active, func(a, b edge) int {
				return cmp.Or(a.polygon-b.polygon, cmp.Compare(a.x(middle), b.x(middle)))
			})
			for pair := range slices.Chunk(sweep.active, 2) {
				left, right := pair[0], pair[1]
				area := (right.x(middle) - left.x(middle)) * (high - low) * shrink
				if area > 0 && !yield(trapezoid{left, right, low, high, area}) {
					return
				}
			}
		}
	}
}

// A sweep goes up through bands in which no edge starts or ends.
type sweep struct {
	degrees   bool
	coming    []edge // above the band, from the lowest
	active    []edge // that cross the band
	low, high float64
}

func (s *sweep) nextBand() bool {
	s.active = slices.DeleteFunc(s.active, func(e edge) bool { return e.high[1] <= s.high })
	s.low = s.high
	if len(s.active) == 0 {
		if len(s.coming) == 0 {
			return false
		}
		s.low = s.coming[0].low[1]
	}
	for len(s.coming) > 0 && s.coming[0].low[1] <= s.low {
		s.active = append(s.active, s.coming[0])
		s.coming = s.coming[1:]
	}

	s.high = math.Inf(1)
	for _, e := range s.active {
		s.high = min(s.high, e.high[1])
	}
	if len(s.coming) > 0 {
		s.high = min(s.high, s.coming[0].low[1])
	}
	if s.degrees {
		s.high = min(s.high, math.Floor(s.low)+1)
	}
	return true
}
