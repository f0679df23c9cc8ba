package polygon

import (
	"cmp"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/vector"
)

// trace returns the rings round the faces that are inside some edges, each with the inside on its right.
// The edges must meet only at their ends.
func trace(edges []edge) []vector.Path {
	// Each edge is walked both ways. Those that leave one point stand together, in clockwise order.
	steps := slices.Clone(edges)
	for _, e := range edges {
		steps = append(steps, edge{e.to, e.from})
	}
	slices.SortFunc(steps, compareSteps)

	rows := newRows(edges)
	walked := make([]bool, len(steps))
	var rings []vector.Path
	for first, step := range steps {
		// Every face has a step that runs down, and its right is then to the west.
		if walked[first] || step.to.Y <= step.from.Y {
			continue
		}
		var walk vector.Path
		for i := first; !walked[i]; i = sharpestRight(steps, i) {
			walked[i] = true
			walk = append(walk, steps[i].from)
		}
		if rows.isInsideWestOf(step) {
			rings = appendLoops(rings, walk)
		}
	}
	return rings
}

func compareSteps(a, b edge) int {
	if a.from != b.from {
		return comparePoints(a.from, b.from)
	}
	// Directions can be compared by their cross product only within half a turn.
	half := func(e edge) int { return cmp.Compare(comparePoints(e.to, e.from), 0) }
	return cmp.Or(half(a)-half(b), cmp.Compare(0, cross(a.direction(), b.direction())))
}

// sharpestRight returns the step that follows step i round the face on its right.
func sharpestRight(steps []edge, i int) int {
	here := steps[i].to
	back, _ := slices.BinarySearchFunc(steps, edge{here, steps[i].from}, compareSteps)
	if back > 0 && steps[back-1].from == here {
		return back - 1
	}
	for back+1 < len(steps) && steps[back+1].from == here {
		back++
	}
	return back
}

// appendLoops cuts a closed walk, wherever it comes back to a point, into rings that do not touch themselves.
func appendLoops(rings []vector.Path, walk vector.Path) []vector.Path {
	var open vector.Path
	place := make(map[image.Point]int, len(walk)) // of each point in open
	for _, p := range walk {
		if start, seen := place[p]; seen {
			rings = append(rings, slices.Clone(open[start:]))
			for _, closed := range open[start:] {
				delete(place, closed)
			}
			open = open[:start]
		}
		place[p] = len(open)
		open = append(open, p)
	}
	return append(rings, open)
}

// rows has the edges that reach into each row of blocks.
type rows map[int][]edge

func newRows(edges []edge) rows {
	r := rows{}
	for _, e := range edges {
		for row := min(e.from.Y, e.to.Y) >> blockDepth; row <= max(e.from.Y, e.to.Y)>>blockDepth; row++ {
			r[row] = append(r[row], e)
		}
	}
	return r
}

// isInsideWestOf reports whether an odd number of edges pass west of the middle of an edge, not counting itself.
func (r rows) isInsideWestOf(e edge) bool {
	doubledMiddle := e.from.Add(e.to)
	inside := false
	for _, other := range r[doubledMiddle.Y>>(blockDepth+1)] {
		inside = inside != other.passesWestOf(doubledMiddle)
	}
	return inside
}

// passesWestOf takes a point with its coordinates doubled. An edge includes its top and not its bottom.
func (e edge) passesWestOf(doubled image.Point) bool {
	top, bottom := e.from.Mul(2), e.to.Mul(2)
	if top.Y > bottom.Y {
		top, bottom = bottom, top
	}
	return top.Y <= doubled.Y && doubled.Y < bottom.Y && cross(bottom.Sub(top), doubled.Sub(top)) < 0
}

// A shell is an outer ring and the holes in it.
type shell struct {
	ring  vector.Path
	area  int64
	bound image.Rectangle
	holes []vector.Path
	rows  rows // of the ring, once a hole has come near
}

// nest puts each hole after the smallest outer ring that holds it.
func nest(rings []vector.Path) []vector.Path {
	var shells []shell
	var holes []vector.Path
	for _, ring := range rings {
		if area := doubledArea(ring); area > 0 {
			shells = append(shells, shell{ring: ring, area: area, bound: boundOf(ring)})
		} else {
			holes = append(holes, ring)
		}
	}
	slices.SortStableFunc(shells, func(a, b shell) int { return cmp.Compare(a.area, b.area) })
	for _, hole := range holes {
		for i := range shells {
			if shells[i].holds(hole) {
				shells[i].holes = append(shells[i].holes, hole)
				break
			}
		}
	}

	nested := make([]vector.Path, 0, len(rings))
	for _, s := range slices.Backward(shells) {
		nested = append(nested, s.ring)
		nested = append(nested, s.holes...)
	}
	return nested
}

// holds tests the middle of a hole's first edge, which lies on no other ring.
func (s *shell) holds(hole vector.Path) bool {
	if !hole[0].In(s.bound) {
		return false
	}
	if s.rows == nil {
		edges := make([]edge, len(s.ring))
		for i, p := range s.ring {
			edges[i] = edge{p, s.ring[(i+1)%len(s.ring)]}
		}
		s.rows = newRows(edges)
	}
	return s.rows.isInsideWestOf(edge{hole[0], hole[1]})
}

// doubledArea is positive for a ring that runs clockwise.
func doubledArea(ring vector.Path) (area int64) {
	last := ring[len(ring)-1]
	for _, p := range ring {
		area += cross(last, p)
		last = p
	}
	return area
}

// boundOf returns the smallest rectangle that has every point of a ring In it.
func boundOf(ring vector.Path) (bound image.Rectangle) {
	for _, p := range ring {
		bound = bound.Union(image.Rect(0, 0, 1, 1).Add(p))
	}
	return bound
}

// straighten removes the points at which rings do not turn, unless another ring touches there. A reader that reprojects
// the rings would move such a point a hair across the edge that it lay on.
func straighten(rings []vector.Path) []vector.Path {
	uses := map[image.Point]int{}
	for _, ring := range rings {
		for _, p := range ring {
			uses[p]++
		}
	}
	for r, ring := range rings {
		corners := make(vector.Path, 0, len(ring))
		for i, p := range ring {
			if turn(ring, i) != 0 || uses[p] > 1 {
				corners = append(corners, p)
			}
		}
		rings[r] = corners
	}
	return rings
}
