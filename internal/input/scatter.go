package input

import (
	"cmp"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/noise"
)

// mostScattered is the most points that a count becomes; beyond it they weigh more than 1.
const mostScattered = 1 << 22

// scatter shares a count among points spread evenly over polygons, outside
// their holes. The points depend only on the shape and the seed.
func scatter(polygons []orb.Polygon, degrees bool, count float64, seed uint64, add func(p orb.Point, weight float64) error) error {
	edges, bound := edgesOf(polygons, degrees)
	for _, v := range [...]float64{bound.Min[0], bound.Min[1], bound.Max[0], bound.Max[1]} {
		seed = noise.Mix(seed + math.Float64bits(v+0))
	}
	var area float64
	for t := range trapezoids(edges, degrees) {
		area += t.area
	}
	whole := math.Floor(count)
	n := min(whole, mostScattered)
	fraction := count - whole
	if fraction < minWeight {
		fraction = 0
	}
	points := n + math.Ceil(fraction)
	weight := func(i float64) float64 {
		if i >= n {
			return fraction
		}
		return math.Floor(whole/n) + max(0, min(math.Mod(whole, n)-i, 1))
	}
	if area == 0 || math.IsInf(area, 0) || math.IsNaN(area) {
		return add(polygons[0][0][0], count)
	}
	// Each point falls somewhere in its own equal share of the area.
	random := rand.New(rand.NewPCG(seed, 0))
	i, target, passed := 0.0, random.Float64()/points*area, 0.0
	var last trapezoid
	for last = range trapezoids(edges, degrees) {
		for passed += last.area; i < points && target < passed; target = (i + random.Float64()) / points * area {
			if err := add(last.at(1-(passed-target)/last.area, random.Float64()), weight(i)); err != nil {
				return err
			}
			i++
		}
	}
	if i < points { // Rounding put the last one just past the end.
		return add(last.at(0.5, 0.5), weight(i))
	}
	return nil
}

// An edge runs upward, and belongs to one polygon.
type edge struct {
	low, high orb.Point
	polygon   int
}

func (e edge) x(y float64) float64 {
	return e.low[0] + (y-e.low[1])/(e.high[1]-e.low[1])*(e.high[0]-e.low[0])
}

// edgesOf returns the edges that are not level, from the lowest. Rings that
// jump across the antimeridian are made continuous.
func edgesOf(polygons []orb.Polygon, degrees bool) (edges []edge, bound orb.Bound) {
	bound = orb.MultiPolygon(polygons).Bound()
	for i, polygon := range polygons {
		jumps := false
		for j, p := range polygon[0][1:] {
			step := math.Abs(p[0] - polygon[0][j][0])
			jumps = jumps || degrees && step > 180 && step < 359.999
		}
		for _, ring := range polygon {
			for j, a := range ring {
				b := ring[(j+1)%len(ring)]
				if jumps {
					a[0], b[0] = math.Mod(a[0]+360, 360), math.Mod(b[0]+360, 360)
				}
				if a[1] > b[1] {
					a, b = b, a
				}
				if a[1] < b[1] {
					edges = append(edges, edge{a, b, i})
				}
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.low[1], b.low[1]) })
	return edges, bound
}

// A trapezoid lies between two edges and two rows.
type trapezoid struct {
	left, right edge
	low, high   float64
	area        float64
}

// at returns the point with a share of the area below it, and a share of its row to its left.
func (t trapezoid) at(below, across float64) orb.Point {
	w0, w1 := max(t.right.x(t.low)-t.left.x(t.low), 0), max(t.right.x(t.high)-t.left.x(t.high), 0)
	up := below * (w0 + w1) / (w0 + math.Sqrt(w0*w0+below*(w1*w1-w0*w0)))
	if math.IsNaN(up) {
		up = 0.5
	}
	y := t.low + up*(t.high-t.low)
	return orb.Point{t.left.x(y) + across*(t.right.x(y)-t.left.x(y)), y}
}

// trapezoids cuts the inside of each polygon at the row of every vertex. In
// degrees it cuts at least every degree, and weighs area as on the globe.
func trapezoids(edges []edge, degrees bool) iter.Seq[trapezoid] {
	return func(yield func(trapezoid) bool) {
		var active []edge
		var low float64
		for coming := edges; len(coming)+len(active) > 0; {
			if len(active) == 0 {
				low = coming[0].low[1]
			}
			for len(coming) > 0 && coming[0].low[1] <= low {
				active, coming = append(active, coming[0]), coming[1:]
			}
			high, scale := slices.MinFunc(active, func(a, b edge) int { return cmp.Compare(a.high[1], b.high[1]) }).high[1], 1.0
			if len(coming) > 0 {
				high = min(high, coming[0].low[1])
			}
			if degrees {
				high = min(high, math.Floor(low)+1)
				scale = math.Cos((low + high) / 2 * math.Pi / 180)
			}
			middle := low/2 + high/2
			slices.SortFunc(active, func(a, b edge) int { return cmp.Or(a.polygon-b.polygon, cmp.Compare(a.x(middle), b.x(middle))) })
			for pair := range slices.Chunk(active, 2) {
				if area := (pair[1].x(middle) - pair[0].x(middle)) * (high - low) * scale; area > 0 && !yield(trapezoid{pair[0], pair[1], low, high, area}) {
					return
				}
			}
			active, low = slices.DeleteFunc(active, func(e edge) bool { return e.high[1] <= high }), high
		}
	}
}
