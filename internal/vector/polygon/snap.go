package polygon

import (
	"image"
	"iter"
	"slices"
)

func comparePoints(a, b image.Point) int {
	if a.X != b.X {
		return a.X - b.X
	}
	return a.Y - b.Y
}

func compareEdges(a, b edge) int {
	if a.from != b.from {
		return comparePoints(a.from, b.from)
	}
	return comparePoints(a.to, b.to)
}

// cancel removes equal edges in pairs, in place, since two in one place part nothing.
func cancel(edges []edge) []edge {
	for i, e := range edges {
		if comparePoints(e.from, e.to) > 0 {
			edges[i] = edge{e.to, e.from}
		}
	}
	slices.SortFunc(edges, compareEdges)
	kept := edges[:0]
	for _, e := range edges {
		if last := len(kept) - 1; last >= 0 && kept[last] == e {
			kept = kept[:last]
		} else {
			kept = append(kept, e)
		}
	}
	return kept
}

// snap bends each edge through every hot point whose unit square it meets. A point is hot if an edge ends there, or
// two cross within its square. Any two of the pieces are then equal, or meet only at their ends.
func snap(edges []edge) []edge {
	hot := hotPoints(edges)
	pieces := make([]edge, 0, len(edges))
	var route []image.Point
	for _, e := range edges {
		route = route[:0]
		for block := range e.blocks() {
			for _, p := range hot[block] {
				if e.meetsSquareOf(p) {
					route = append(route, p)
				}
			}
		}
		d := e.direction()
		slices.SortFunc(route, func(a, b image.Point) int { return (a.X-b.X)*d.X + (a.Y-b.Y)*d.Y })
		for i := 1; i < len(route); i++ {
			pieces = append(pieces, edge{route[i-1], route[i]})
		}
	}
	return pieces
}

// hotPoints returns the hot points of each block.
func hotPoints(edges []edge) map[image.Point][]image.Point {
	points := make([]image.Point, 0, 2*len(edges))
	near := map[image.Point][]edge{}
	for _, e := range edges {
		points = append(points, e.from, e.to)
		for block := range e.blocks() {
			others := near[block]
			for _, other := range others {
				if p, ok := e.crossing(other); ok {
					points = append(points, p)
				}
			}
			near[block] = append(others, e)
		}
	}
	slices.SortFunc(points, comparePoints)
	hot := make(map[image.Point][]image.Point, len(near))
	for _, p := range slices.Compact(points) {
		block := image.Pt(p.X>>blockDepth, p.Y>>blockDepth)
		hot[block] = append(hot[block], p)
	}
	return hot
}

// blockDepth is the base-2 logarithm of the width of the blocks in which neighbours are looked for.
const blockDepth = 5

// blocks yields, once each, the column and row of every block that has a point whose square the edge meets.
// The edge must not run westward.
func (e edge) blocks() iter.Seq[image.Point] {
	return func(yield func(image.Point) bool) {
		d := e.direction()
		for column := e.from.X >> blockDepth; column <= e.to.X>>blockDepth; column++ {
			enters, leaves := e.from.Y, e.to.Y
			if d.X > 0 {
				enters = e.from.Y + d.Y*max(column<<blockDepth-1-e.from.X, 0)/d.X
				leaves = e.from.Y + d.Y*min((column+1)<<blockDepth-e.from.X, d.X)/d.X
			}
			for row := (min(enters, leaves) - 1) >> blockDepth; row <= (max(enters, leaves)+1)>>blockDepth; row++ {
				if !yield(image.Pt(column, row)) {
					return
				}
			}
		}
	}
}

// crossing returns the whole point nearest to where two edges cross, if they do so away from their ends.
func (e edge) crossing(other edge) (image.Point, bool) {
	d := e.direction()
	divisor := cross(d, other.direction())
	along := cross(other.from.Sub(e.from), other.direction())
	alongOther := cross(other.from.Sub(e.from), d)
	if divisor < 0 {
		divisor, along, alongOther = -divisor, -along, -alongOther
	}
	if along <= 0 || along >= divisor || alongOther <= 0 || alongOther >= divisor {
		return image.Point{}, false
	}
	return e.from.Add(image.Pt(nearest(int64(d.X)*along, divisor), nearest(int64(d.Y)*along, divisor))), true
}

// nearest divides by a positive number, and rounds halves upward.
func nearest(dividend, divisor int64) int {
	doubled := 2*dividend + divisor
	if doubled < 0 {
		doubled -= 2*divisor - 1 // Go's division rounds towards zero.
	}
	return int(doubled / (2 * divisor))
}

// meetsSquareOf reports whether the edge has a point that rounds to p. The edge must not run westward.
func (e edge) meetsSquareOf(p image.Point) bool {
	if p.X < e.from.X || p.X > e.to.X || p.Y < min(e.from.Y, e.to.Y) || p.Y > max(e.from.Y, e.to.Y) {
		return false
	}
	// Distances from the edge's line are doubled, and left multiplied by its length, which keeps them whole.
	d := e.direction()
	centre := p.Sub(e.from).Mul(2)
	toCentre := cross(d, centre)
	toFarthestCorner := int64(d.X + max(d.Y, -d.Y))
	throughOwnCorner := cross(d, centre.Sub(image.Pt(1, 1))) == 0 // The other three round to other points.
	return max(toCentre, -toCentre) < toFarthestCorner || throughOwnCorner
}
