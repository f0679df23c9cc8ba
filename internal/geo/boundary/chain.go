package boundary

import (
	"iter"
	"math"
	"sync"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/geo/space"
)

// A region is one feature in the unit world. Its rings and lines are cut into chains, in no particular order: whether
// a point is inside depends only on how many edges cross its row.
type region struct {
	id         string
	properties feature.Properties
	chains     []chain
	bound      space.WorldBound // around all the chains

	// These are found on first use.
	areaOnce   sync.Once
	worldShare float64
	ground     float64
	anchorOnce sync.Once
	anchor     space.WorldPoint
}

// maxChainEdges is the most edges in a chain. Short chains have tight bounds, so most of a large region is passed
// over by comparing those.
const maxChainEdges = 32

// A chain is a stretch of a ring or line.
type chain struct {
	points space.WorldPath
	bound  space.WorldBound
	role   role
}

// A role is a set of the things that a chain does. A ring both encloses and is drawn, and a line is only drawn. The
// edges that cut a ring at the antimeridian, or close it through a pole, only enclose.
type role uint8

const (
	encloses role = 1 << iota // parts the inside from the outside
	drawn                     // is part of the outline

	border  = encloses | drawn // as the role of a chain: both
	anyRole = encloses | drawn // as the roles to look for: either
)

func (c *chain) has(roles role) bool { return c.role&roles != 0 }

func (c *chain) edgeCount() int { return len(c.points) - 1 }

// edge returns a view of points i and i+1.
func (c *chain) edge(i int) *edge { return (*edge)(c.points[i:]) }

// addPath cuts a path into chains, which keep its memory. A path with no edges adds none.
func (r *region) addPath(path space.WorldPath, role role) {
	for start := 0; start < len(path)-1; start += maxChainEdges {
		points := path[start:min(start+maxChainEdges+1, len(path))]
		bound := points.Bound()
		if len(r.chains) == 0 {
			r.bound = bound
		}
		r.bound = r.bound.Union(bound)
		r.chains = append(r.chains, chain{points: points, bound: bound, role: role})
	}
}

// chainsNear yields the chains that have one of the roles, and whose bounds meet a box.
func (r *region) chainsNear(box space.WorldBound, roles role) iter.Seq[*chain] {
	return func(yield func(*chain) bool) {
		if !r.bound.Intersects(box) {
			return
		}
		for i := range r.chains {
			c := &r.chains[i]
			if c.has(roles) && c.bound.Intersects(box) && !yield(c) {
				return
			}
		}
	}
}

// appendEnclosingEdges appends every edge that parts the inside from the outside.
func (r *region) appendEnclosingEdges(dst []*edge) []*edge {
	for c := range r.chainsNear(r.bound, encloses) {
		for i := range c.edgeCount() {
			dst = append(dst, c.edge(i))
		}
	}
	return dst
}

// touches reports whether an edge with one of the roles meets a box.
func (r *region) touches(box space.WorldBound, roles role) bool {
	for c := range r.chainsNear(box, roles) {
		for i := range c.edgeCount() {
			if c.edge(i).touches(box) {
				return true
			}
		}
	}
	return false
}

// contains reports whether p is inside: whether an odd number of edges cross its row at or west of it. An edge
// includes its top and not its bottom, so a row through a corner is crossed once there, not twice.
func (r *region) contains(p space.WorldPoint) bool {
	westward := space.WorldBound{Min: space.WorldPoint{math.Inf(-1), p[1]}, Max: p}
	inside := false
	for c := range r.chainsNear(westward, encloses) {
		for i := range c.edgeCount() {
			top, bottom := c.edge(i).downward()
			if top[1] <= p[1] && p[1] < bottom[1] && crossingX(top, bottom, p[1]) <= p[0] {
				inside = !inside
			}
		}
	}
	return inside
}
