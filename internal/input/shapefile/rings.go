package shapefile

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/geo/space"
)

// maxCrossings bounds the work of nesting the rings of one shape, to a few seconds.
const maxCrossings = 500_000_000

var errTooManyRings = errors.New("the polygon has too many rings side by side to tell which are holes")

// A ring is one part of a polygon shape, on its way to being an outline or a hole.
type ring struct {
	points orb.Ring
	area   float64
	bound  orb.Bound
	// probe is a point inside the ring. Unlike a vertex, it cannot lie on a ring that touches this one.
	probe orb.Point
	// around is the smallest ring that encloses this one, or nil.
	around *ring
	isHole bool
	holes  []orb.Ring
	// crossesOddly is true while an odd number of the edges of the ring under test lie east of the probe.
	crossesOddly bool
}

// nest sorts the parts of a shape into polygons with their holes. Outlines ought to run
// clockwise and holes the other way, but many writers ignore that. So it goes by what lies
// inside what: a ring directly inside an outline is a hole, and one inside a hole is an island.
func nest(parts []orb.LineString) (orb.MultiPolygon, error) {
	parts = slices.DeleteFunc(parts, func(part orb.LineString) bool { return len(part) == 0 })
	if len(parts) == 1 {
		return orb.MultiPolygon{{space.Closed(orb.Ring(parts[0]))}}, nil
	}
	rings := make([]*ring, len(parts))
	for i, part := range parts {
		rings[i] = newRing(space.Closed(orb.Ring(part)))
	}
	if err := findHoles(rings); err != nil {
		return nil, err
	}

	for _, r := range rings {
		if r.isHole {
			r.around.holes = append(r.around.holes, r.points)
		}
	}
	polygons := orb.MultiPolygon{}
	for _, r := range rings {
		if !r.isHole {
			polygons = append(polygons, append(orb.Polygon{r.points}, r.holes...))
		}
	}
	return polygons, nil
}

func newRing(points orb.Ring) *ring {
	r := &ring{points: points, area: math.Abs(planar.Area(points)), bound: points.Bound(), probe: points[0]}

	// The probe goes halfway up, in the middle of the widest stretch that is inside the ring.
	y := r.bound.Center()[1]
	var crossings []float64
	for i, to := range points[1:] {
		if from := points[i]; (from[1] <= y) != (to[1] <= y) {
			crossings = append(crossings, crossingAt(y, from, to))
		}
	}
	slices.Sort(crossings)
	widest := 0.0
	for i := 1; i < len(crossings); i += 2 {
		if width := crossings[i] - crossings[i-1]; width > widest {
			widest = width
			r.probe = orb.Point{crossings[i] - width/2, y}
		}
	}
	return r
}

// crossingAt returns the x at which an edge reaches y.
func crossingAt(y float64, from, to orb.Point) float64 {
	return from[0] + (y-from[1])/(to[1]-from[1])*(to[0]-from[0])
}

// findHoles sets around and isHole. It tests the largest ring first, so the last to enclose a ring
// is the smallest, and each ring's own place is known by the time that it is tested.
func findHoles(rings []*ring) error {
	bySize := slices.Clone(rings)
	slices.SortStableFunc(bySize, func(a, b *ring) int { return cmp.Compare(b.area, a.area) })
	probes := prober{byY: slices.Clone(rings)}
	slices.SortFunc(probes.byY, func(a, b *ring) int { return cmp.Compare(a.probe[1], b.probe[1]) })

	for _, outer := range bySize {
		for _, inner := range probes.inside(outer) {
			fits := outer.bound.Contains(inner.bound.Min) && outer.bound.Contains(inner.bound.Max)
			if fits && inner.area < outer.area {
				inner.around = outer
				inner.isHole = !outer.isHole
			}
		}
		if probes.crossings > maxCrossings {
			return errTooManyRings
		}
	}
	return nil
}

// A prober casts a ray east from the probes of all rings at once. Each edge meets only
// the probes at its own height, so a lake with thousands of islands is walked once.
type prober struct {
	byY       []*ring
	crossings int // how many have been tested
}

// inside returns the rings whose probes lie inside outer.
func (p *prober) inside(outer *ring) (found []*ring) {
	for i, to := range outer.points[1:] {
		from := outer.points[i]
		for _, r := range p.between(min(from[1], to[1]), max(from[1], to[1])) {
			if crossingAt(r.probe[1], from, to) > r.probe[0] {
				r.crossesOddly = !r.crossesOddly
			}
		}
		if p.crossings > maxCrossings {
			return nil
		}
	}
	for _, r := range p.between(outer.bound.Min[1], outer.bound.Max[1]) {
		if r.crossesOddly {
			found = append(found, r)
			r.crossesOddly = false
		}
	}
	return found
}

// between returns the rings whose probes are from south up to, but not at, north.
func (p *prober) between(south, north float64) []*ring {
	above := p.byY[sort.Search(len(p.byY), func(i int) bool { return p.byY[i].probe[1] >= south }):]
	count := sort.Search(len(above), func(i int) bool { return above[i].probe[1] >= north })
	p.crossings += count
	return above[:count]
}
