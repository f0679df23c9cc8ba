package boundary

import (
	"cmp"
	"context"
	"image"
	"math"
	"math/bits"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// None is the region of a place that is in no region.
const None = -1

// Assign calls add with every finest cell of a dataset and the region that its
// centre lies in; the cells of one pixel come in one call. If totalsSuffice, a
// node that lies wholly in one region, or in none, comes as the totals of its
// sets. The cells are valid only during the call.
//
// It descends the quadtree with the edges that pass through each square, so
// only cells beside a border are tested one by one.
func (r *Regions) Assign(ctx context.Context, data *dtile.File, totalsSuffice bool, add func(region int, cells []dtile.Cell)) error {
	a := assigner{Regions: r, add: add, depths: bits.TrailingZeros(dtile.TileSize) + r.grid.MaxZoom}
	a.levels = make([]level, a.depths+2)
	a.start()
	var depth int
	err := data.Walk(func(square image.Rectangle, totals []dtile.Cell) bool {
		if ctx.Err() != nil {
			return false
		}
		depth = a.depths - bits.TrailingZeros(uint(square.Dx()))
		region, settled := a.narrow(depth, square)
		if settled && totalsSuffice {
			add(region, totals)
			return false
		}
		return true
	}, func(cells []dtile.Cell) { a.split(depth, cells) })
	return cmp.Or(err, ctx.Err())
}

type assigner struct {
	*Regions
	add    func(region int, cells []dtile.Cell)
	depths int     // from the world down to a finest pixel
	levels []level // the whole file, then the current square at each depth
}

// A level is the regions that reach into a square, in order.
type level struct {
	candidates []candidate
	edges      []*[2]orb.Point
}

// A candidate's edges are a range of its level's. With none, it covers the square.
type candidate struct {
	region, from, to int
}

// settled reports whether the whole square is in one region, or in none.
func (l *level) settled() (region int, ok bool) {
	if len(l.candidates) == 0 {
		return None, true
	}
	first := l.candidates[0]
	return first.region, first.from == first.to
}

func (a *assigner) start() {
	all := &a.levels[0]
	for i := range a.list {
		from := len(all.edges)
		for c := range a.list[i].near(a.list[i].bound, fills) {
			for j := range len(c.points) - 1 {
				all.edges = append(all.edges, (*[2]orb.Point)(c.points[j:]))
			}
		}
		if len(all.edges) > from {
			all.candidates = append(all.candidates, candidate{i, from, len(all.edges)})
		}
	}
}

// narrow fills in the level of a square from that of its parent.
func (a *assigner) narrow(depth int, square image.Rectangle) (region int, settled bool) {
	parent, l := &a.levels[depth], &a.levels[depth+1]
	l.candidates, l.edges = l.candidates[:0], l.edges[:0]
	box := orb.Bound{Min: a.place(square.Min, 0), Max: a.place(square.Max, 0)}
	for _, c := range parent.candidates {
		from := len(l.edges)
		for _, edge := range parent.edges[c.from:c.to] {
			if touches(edge[0], edge[1], box) {
				l.edges = append(l.edges, edge)
			}
		}
		if len(l.edges) > from {
			l.candidates = append(l.candidates, candidate{c.region, from, len(l.edges)})
		} else if a.holds(c, square.Min) {
			l.candidates = append(l.candidates, candidate{region: c.region})
			break // It hides all that come after it.
		}
	}
	return l.settled()
}

// split assigns the cells of the square whose level was last filled in at depth.
func (a *assigner) split(depth int, cells []dtile.Cell) {
	const fewCells = 8
	l := &a.levels[depth+1]
	if region, ok := l.settled(); ok {
		a.add(region, cells)
		return
	}
	if len(cells) <= fewCells || depth == a.depths {
		for len(cells) > 0 {
			n := cell.Search(cells, cells[0].Pos+1)
			a.add(a.locate(l, cells[0].Pos.Point()), cells[:n])
			cells = cells[n:]
		}
		return
	}
	for below := a.depths - depth - 1; len(cells) > 0; {
		quadrant := cells[0].Pos.Out(below)
		n := cell.Search(cells, (quadrant+1)<<(2*below))
		a.narrow(depth+1, quadrant.Square(below))
		a.split(depth+1, cells[:n])
		cells = cells[n:]
	}
}

func (a *assigner) locate(l *level, pixel image.Point) int {
	for _, c := range l.candidates {
		if a.holds(c, pixel) {
			return c.region
		}
	}
	return None
}

func (a *assigner) holds(c candidate, pixel image.Point) bool {
	return c.from == c.to || a.list[c.region].contains(a.place(pixel, 0.5))
}

// place returns the world coordinates of a finest pixel's corner, plus an offset in pixels.
func (a *assigner) place(pixel image.Point, offset float64) orb.Point {
	size := float64(int(1) << a.depths)
	return orb.Point{(float64(pixel.X) + offset) / size, (float64(pixel.Y) + offset) / size}
}

// touches reports whether the edge from p to q meets a box: their bounds
// overlap, and the corners are not all on one side of the edge's line.
func touches(p, q orb.Point, box orb.Bound) bool {
	for axis := range p {
		if p[axis] < box.Min[axis] && q[axis] < box.Min[axis] || p[axis] > box.Max[axis] && q[axis] > box.Max[axis] {
			return false
		}
	}
	dx, dy, centre := q[0]-p[0], q[1]-p[1], box.Center()
	return math.Abs(dx*(centre[1]-p[1])-dy*(centre[0]-p[0])) <= math.Abs(dx)*(box.Max[1]-centre[1])+math.Abs(dy)*(box.Max[0]-centre[0])
}
