package dtile

import (
	"fmt"
	"image"
	"io/fs"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
)

// Read appends to dst the cells in a rectangle of world pixels at a zoom up to
// the dataset's maximum, ordered by position and then set.
func (f *File) Read(dst []Cell, zoom int, pixels image.Rectangle) ([]Cell, error) {
	err := f.Scan(zoom, pixels, func(cells []Cell) { dst = append(dst, cells...) })
	return dst, err
}

// Scan is Read in batches that are small enough to stay in the processor's
// cache. No pixel is split between two, and each is valid only during its visit.
// After an error, those already visited may have been wrong.
func (f *File) Scan(zoom int, pixels image.Rectangle, visit func([]Cell)) error {
	maxZoom := f.meta.Grid.MaxZoom
	if zoom < 0 || zoom > maxZoom {
		return fmt.Errorf("%s holds zooms 0 to %d, not %d", f.path, maxZoom, zoom)
	}
	pixels = pixels.Intersect(cell.Pos(0).Square(tileBits + zoom))
	if pixels.Empty() {
		return nil
	}
	lo, hi := cell.At(pixels.Min.X, pixels.Min.Y), cell.At(pixels.Max.X-1, pixels.Max.Y-1)
	wanted := func(t tile) bool {
		first, last := t.pixels(zoom)
		return cell.Overlap(lo, hi, first, last)
	}
	s := scanners.Get()
	err := f.descend(wanted, func(n *node) (deeper bool, err error) {
		switch {
		case n.leaf():
			return false, s.scan(n, lo, hi, maxZoom-zoom, visit)
		case n.zoom == zoom:
			return false, s.scan(n, lo, hi, 0, visit)
		}
		return true, nil
	})
	if err == nil { // A summer that was interrupted may hold counts.
		scanners.Put(s)
	}
	return err
}

// A scanner is the memory that Scan reuses.
type scanner struct {
	summer cell.Summer
	cells  []Cell
}

var scanners = pool.New[scanner]()

// scan visits the pixels from lo to hi of a node whose cells are so many zooms finer.
func (s *scanner) scan(n *node, lo, hi cell.Pos, finer int, visit func([]Cell)) (err error) {
	lo, hi, s.cells = lo<<(2*finer), (hi+1)<<(2*finer)-1, s.cells[:0]
	hand := func(cells []Cell) {
		if finer > 0 {
			cells = s.summer.Sum(cells[:0], cells, finer)
		}
		visit(cells)
	}
	for b := range n.blocksIn(lo, hi) {
		if s.cells, err = n.appendBlock(s.cells, b, lo, hi); err != nil {
			return err
		}
		if len(s.cells) >= cell.BlockSize { // The last pixel waits, since it may go on in the next block.
			if whole := cell.Search(s.cells, s.cells[len(s.cells)-1].Pos.Out(finer)<<(2*finer)); whole > 0 {
				hand(s.cells[:whole])
				s.cells = append(s.cells[:0], s.cells[whole:]...)
			}
		}
	}
	hand(s.cells)
	return nil
}

// Occupied reports whether any cell lies in a rectangle of the finest pixels.
func (f *File) Occupied(pixels image.Rectangle) (found bool, err error) {
	if pixels = pixels.Intersect(f.meta.Bounds); pixels.Empty() {
		return false, nil
	}
	lo, hi := cell.At(pixels.Min.X, pixels.Min.Y), cell.At(pixels.Max.X-1, pixels.Max.Y-1)
	err = f.descend(func(t tile) bool {
		first, last := t.pixels(f.meta.Grid.MaxZoom)
		found = found || first.Between(lo, hi) && last.Between(lo, hi)
		return !found && cell.Overlap(lo, hi, first, last)
	}, func(n *node) (deeper bool, err error) {
		if n.leaf() {
			found, err = n.occupied(lo, hi)
		}
		return true, err
	})
	return found, err
}

// Walk goes through the quadtree depth first. It calls enter with each node's
// square of finest pixels and the total of each set in it, and goes into the
// node only if enter returns true. On going into a leaf it calls leaf with the
// finest cells. Both slices are valid only during the call.
func (f *File) Walk(enter func(square image.Rectangle, totals []Cell) bool, leaf func(cells []Cell)) error {
	var cells []Cell
	return f.descend(everywhere, func(n *node) (deeper bool, err error) {
		cells = n.appendTotals(cells[:0])
		if !enter(n.pos.Square(tileBits+f.meta.Grid.MaxZoom-n.zoom), cells) {
			return false, nil
		}
		if n.leaf() {
			if cells, err = n.appendAll(cells[:0]); err == nil {
				leaf(cells)
			}
		}
		return true, err
	})
}

func everywhere(tile) bool { return true }

// descend visits the wanted nodes, parents first, for as deep as visit asks.
func (f *File) descend(wanted func(tile) bool, visit func(*node) (deeper bool, err error)) error {
	return f.view(func() error {
		var from func(tile, uint32) error
		from = func(t tile, sum uint32) error {
			n, err := f.node(t, sum)
			if err != nil {
				return err
			}
			deeper, err := visit(&n)
			if err == nil && (n.leaf() || !deeper) { // The answer came from its index or its totals.
				return n.check()
			}
			for q := 0; q < len(n.sums) && deeper && err == nil; q++ {
				if n.has(q) && wanted(t.child(q)) {
					err = from(t.child(q), n.sums[q])
				}
			}
			return err
		}
		return from(tile{}, f.root)
	})
}

// view runs read while the file is open. Any error of read's means damage.
func (f *File) view(read func() error) error {
	f.open.RLock()
	defer f.open.RUnlock()
	if f.tx == nil {
		return fmt.Errorf("%s: %w", f.path, fs.ErrClosed)
	}
	err := guard(func() error {
		if err := read(); err != nil {
			return damaged(err)
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return nil
}
