// Package polygon makes valid polygons of whole coordinates from any closed paths.
//
// Cutting a shape to a tile and rounding its points leaves spikes, and rings that touch or cross, and boundary files
// have such faults of their own. So the edges are snap rounded (Hobby, 1999), after which they meet only at their ends,
// and the rings are traced anew round the faces that are inside by the even-odd rule.
package polygon

import (
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/vector"
)

// A Builder collects the edges of one shape at a time, and cuts them to a box.
type Builder struct {
	Box   image.Rectangle // It includes all four of its sides.
	edges []edge
}

// An edge runs between two points that differ.
type edge struct{ from, to image.Point }

func (e edge) direction() image.Point { return e.to.Sub(e.from) }

// cross is positive if b points clockwise of a, as y grows downward.
func cross(a, b image.Point) int64 { return int64(a.X)*int64(b.Y) - int64(a.Y)*int64(b.X) }

// Round returns the nearest whole point.
func Round(p orb.Point) image.Point {
	const half = 0.5 + 1e-4 // Two shapes may compute a shared corner to either side of an exact half.
	return image.Pt(int(math.Floor(p[0]+half)), int(math.Floor(p[1]+half)))
}

// Add adds a stretch of a ring. The stretches may come in any order and direction, but together they must be closed.
// What lies beyond the box is flattened onto its sides, which changes nothing within it.
func (b *Builder) Add(path []orb.Point) {
	for i := 1; i < len(path); i++ {
		from, to := path[i-1], path[i]
		if to[0] < from[0] || to[0] == from[0] && to[1] < from[1] { // Neighbours must cut a shared edge alike.
			from, to = to, from
		}
		last := b.nearest(from)
		var room [4]float64
		for _, along := range b.appendCuts(room[:0], from, to) {
			cut := b.nearest(orb.Point{from[0] + along*(to[0]-from[0]), from[1] + along*(to[1]-from[1])})
			b.addEdge(last, cut)
			last = cut
		}
		b.addEdge(last, b.nearest(to))
	}
}

// appendCuts appends, in order, how far along an edge it crosses each of the four lines that bound the box.
func (b *Builder) appendCuts(cuts []float64, from, to orb.Point) []float64 {
	for axis, sides := range [2][2]int{{b.Box.Min.X, b.Box.Max.X}, {b.Box.Min.Y, b.Box.Max.Y}} {
		for _, side := range sides {
			if line := float64(side); (from[axis] < line) != (to[axis] < line) {
				cuts = append(cuts, (line-from[axis])/(to[axis]-from[axis]))
			}
		}
	}
	slices.Sort(cuts)
	return cuts
}

// nearest returns the nearest whole point of the box.
func (b *Builder) nearest(p orb.Point) image.Point {
	x := max(float64(b.Box.Min.X), min(p[0], float64(b.Box.Max.X)))
	y := max(float64(b.Box.Min.Y), min(p[1], float64(b.Box.Max.Y)))
	return Round(orb.Point{x, y})
}

func (b *Builder) addEdge(from, to image.Point) {
	if from != to {
		b.edges = append(b.edges, edge{from, to})
	}
}

// Rings returns the shape as vector.PolygonGeometry describes, and empties the builder. The polygons are valid by the
// rules of Simple Features. There are none if the shape has no area left.
func (b *Builder) Rings() []vector.Path {
	edges := cancel(snap(cancel(b.edges)))
	b.edges = b.edges[:0]
	return straighten(nest(trace(edges)))
}

// IsConvex reports whether a ring, which must wind round once, turns clockwise at every point, and so is valid as it is.
func IsConvex(ring vector.Path) bool {
	for i := range ring {
		if turn(ring, i) <= 0 {
			return false
		}
	}
	return len(ring) > 0
}

// turn is positive if a ring turns clockwise at point i, and 0 if it goes straight on or straight back.
func turn(ring vector.Path, i int) int64 {
	before := ring[(i+len(ring)-1)%len(ring)]
	after := ring[(i+1)%len(ring)]
	return cross(ring[i].Sub(before), after.Sub(ring[i]))
}
