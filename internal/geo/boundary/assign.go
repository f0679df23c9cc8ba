package boundary

import (
	"context"
	"image"
	"math/bits"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// Assign calls add with every finest cell of a dataset and the region that its centre lies in, which may be None. The
// cells of one pixel come in one call, and are valid only during it. If totalsSuffice, a node that lies wholly in one
// region, or in none, comes as the totals of its sets.
//
// It goes down the quadtree with the edges that pass through each square, so only cells beside a border are tested
// one by one.
func (r *Regions) Assign(
	ctx context.Context, data *dtile.File, totalsSuffice bool, add func(region int, cells cell.Batch),
) error {
	a := newAssigner(r, add)
	var depth int // of the node that was last entered
	enter := func(node dtile.Node) bool {
		if gate.Pause(ctx) != nil {
			return false
		}
		depth = a.pixelDepth - log2(node.Square.Dx())
		region, ok := a.narrow(depth, node.Square).soleRegion()
		if ok && totalsSuffice {
			add(region, node.Totals())
			return false
		}
		return true
	}
	leaf := func(cells cell.Batch) { a.assign(depth, cells) }
	if err := data.Walk(enter, leaf); err != nil {
		return err
	}
	return ctx.Err()
}

// log2 takes a power of two.
func log2(n int) int { return bits.TrailingZeros(uint(n)) }

// maxCellsToLocate is the most cells of a square that are tested one by one. With more, it pays to quarter the square.
const maxCellsToLocate = 8

// An assigner follows a path down the quadtree. A square's depth is the number of times that the world was quartered
// to make it.
type assigner struct {
	regions    []region
	add        func(region int, cells cell.Batch)
	pixelDepth int         // the depth of a finest pixel
	all        shortlist   // every region, whether or not it reaches into the world
	path       []shortlist // of the current square at each depth
}

// A shortlist is the regions that reach into a square, in their order, and their edges that pass through it.
type shortlist struct {
	candidates []candidate
	edges      []*edge
}

// A candidate is a region on a shortlist.
type candidate struct {
	region     int
	start, end int // in the shortlist's edges
}

// coversSquare reports whether the region holds the whole square, which is so if none of its edges passes through.
func (c candidate) coversSquare() bool { return c.start == c.end }

// soleRegion returns the region of the whole square, which may be None. It returns false if a border runs through.
func (s *shortlist) soleRegion() (region int, ok bool) {
	if len(s.candidates) == 0 {
		return None, true
	}
	first := s.candidates[0]
	return first.region, first.coversSquare()
}

func newAssigner(r *Regions, add func(region int, cells cell.Batch)) *assigner {
	pixelDepth := log2(dtile.TileSize) + r.grid.MaxZoom
	a := &assigner{regions: r.list, add: add, pixelDepth: pixelDepth, path: make([]shortlist, pixelDepth+1)}
	for i := range r.list {
		start := len(a.all.edges)
		a.all.edges = r.list[i].appendEnclosingEdges(a.all.edges)
		if len(a.all.edges) > start {
			a.all.candidates = append(a.all.candidates, candidate{region: i, start: start, end: len(a.all.edges)})
		}
	}
	return a
}

// narrow makes a square of finest pixels the current one at its depth, and returns its shortlist. Its parent must be
// the current square at the depth above.
func (a *assigner) narrow(depth int, square image.Rectangle) *shortlist {
	parent := &a.all
	if depth > 0 {
		parent = &a.path[depth-1]
	}
	list := &a.path[depth]
	list.candidates = list.candidates[:0]
	list.edges = list.edges[:0]

	box := space.ToWorld(space.BoundOf[space.Pixel](square), a.worldSize())
	for _, c := range parent.candidates {
		start := len(list.edges)
		for _, e := range parent.edges[c.start:c.end] {
			if e.touches(box) {
				list.edges = append(list.edges, e)
			}
		}
		if len(list.edges) > start {
			list.candidates = append(list.candidates, candidate{region: c.region, start: start, end: len(list.edges)})
			continue
		}
		// With no edge in the square, the region holds all of it or none, and any one pixel tells which.
		if a.holds(c, square.Min) {
			list.candidates = append(list.candidates, candidate{region: c.region})
			break // It hides all the regions after it.
		}
	}
	return list
}

// assign hands on the cells of the current square at a depth, quartering it for as long as that pays.
func (a *assigner) assign(depth int, cells cell.Batch) {
	list := &a.path[depth]
	if region, ok := list.soleRegion(); ok {
		a.add(region, cells)
		return
	}
	if cells.Len() <= maxCellsToLocate || depth == a.pixelDepth {
		a.assignEachPixel(list, cells)
		return
	}
	zooms := a.pixelDepth - (depth + 1) // from a finest pixel out to a quarter
	for cells.Len() > 0 {
		quarter := cells.Cells[0].Pos.Out(zooms)
		n := cell.Search(cells.Cells, (quarter + 1).FirstIn(zooms))
		a.narrow(depth+1, quarter.Square(zooms))
		a.assign(depth+1, cells.Slice(0, n))
		cells = cells.Slice(n, cells.Len())
	}
}

func (a *assigner) assignEachPixel(list *shortlist, cells cell.Batch) {
	for from := 0; from < cells.Len(); {
		pos := cells.Cells[from].Pos
		to := from + cell.Search(cells.Cells[from:], pos+1)
		a.add(a.locate(list, pos.Point()), cells.Slice(from, to))
		from = to
	}
}

// locate returns the region of a finest pixel in the shortlist's square, or None.
func (a *assigner) locate(list *shortlist, pixel image.Point) int {
	for _, c := range list.candidates {
		if a.holds(c, pixel) {
			return c.region
		}
	}
	return None
}

// holds reports whether a candidate holds the centre of a finest pixel in its square.
func (a *assigner) holds(c candidate, pixel image.Point) bool {
	if c.coversSquare() {
		return true
	}
	worldSize := a.worldSize()
	centre := space.WorldPoint{(float64(pixel.X) + 0.5) / worldSize, (float64(pixel.Y) + 0.5) / worldSize}
	return a.regions[c.region].contains(centre)
}

// worldSize returns the width of the world in finest pixels.
func (a *assigner) worldSize() float64 { return float64(int(1) << a.pixelDepth) }
