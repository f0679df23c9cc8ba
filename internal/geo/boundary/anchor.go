package boundary

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Anchor returns the point of a region that is farthest from its edges and
// from those of the world. It is found on first use.
func (r *Regions) Anchor(i int) orb.Point {
	g := &r.list[i]
	g.anchored.Do(func() { g.anchor = g.pole() })
	return g.anchor
}

// Holds reports whether a box lies wholly inside a region.
func (r *Regions) Holds(i int, box orb.Bound) bool {
	g := &r.list[i]
	for c := range g.near(box, fills) {
		if c.touches(box) {
			return false
		}
	}
	return g.contains(box.Center())
}

// pole quarters squares round by round, keeping those that could still hold a
// point deeper inside than the best so far.
func (g *region) pole() orb.Point {
	const widest, precision = 256, 0.02
	type probe struct {
		at    orb.Point
		depth float64
	}
	b := orb.Bound{Min: orb.Point{clamp(g.bound.Min[0]), clamp(g.bound.Min[1])}, Max: orb.Point{clamp(g.bound.Max[0]), clamp(g.bound.Max[1])}}
	best := probe{b.Center(), g.depth(b.Center())}
	squares, half := []probe{best}, max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1])/2
	for round := 0; round < 30 && half > precision*best.depth; round++ {
		half /= 2
		var parts []probe
		for _, s := range squares {
			for _, d := range [...][2]float64{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}} {
				at := orb.Point{s.at[0] + d[0]*half, s.at[1] + d[1]*half}
				part := probe{at, g.depth(at)}
				parts = append(parts, part)
				if part.depth > best.depth*(1+1e-9) {
					best = part
				}
			}
		}
		parts = slices.DeleteFunc(parts, func(p probe) bool { return p.depth+half*math.Sqrt2 <= best.depth*(1+precision) })
		slices.SortStableFunc(parts, func(a, b probe) int { return cmp.Compare(b.depth, a.depth) })
		squares = parts[:min(len(parts), widest)]
	}
	// Of equally deep points, as along a strip, the middle of the region looks best.
	if middle := g.depth(b.Center()); middle >= best.depth*(1-precision) {
		return b.Center()
	}
	return best.at
}

// depth returns the distance from p to the nearest edge; below zero outside.
func (g *region) depth(p orb.Point) float64 {
	least := math.Inf(1)
	for i := range g.chains {
		c := &g.chains[i]
		dx := max(c.bound.Min[0]-p[0], p[0]-c.bound.Max[0], 0)
		dy := max(c.bound.Min[1]-p[1], p[1]-c.bound.Max[1], 0)
		for j := 0; j < len(c.points)-1 && c.role&fills != 0 && dx*dx+dy*dy < least; j++ {
			least = min(least, planar.DistanceFromSegmentSquared(c.points[j], c.points[j+1], p))
		}
	}
	if !g.contains(p) {
		return -math.Sqrt(least)
	}
	return min(math.Sqrt(least), p[0], p[1], 1-p[0], 1-p[1])
}
