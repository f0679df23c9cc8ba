package dtile

import (
	"fmt"
	"image"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
)

// Read appends to dst the cells in a rectangle of world pixels at a zoom up to the dataset's maximum, ordered by
// position and then set.
func (f *File) Read(dst []Cell, zoom int, pixels image.Rectangle) ([]Cell, error) {
	err := f.Scan(zoom, pixels, func(cells []Cell) { dst = append(dst, cells...) })
	return dst, err
}

// Scan is Read in batches that are small enough to stay in the processor's cache. No pixel is split between two
// batches, and each is valid only during its visit. After an error, those already visited may have been wrong.
func (f *File) Scan(zoom int, pixels image.Rectangle, visit func([]Cell)) error {
	if f.Range() != nil {
		return f.countsOnly().ScanSums(zoom, pixels, func(rows cell.Batch) { visit(rows.Cells) })
	}
	window, inWorld, err := f.window(zoom, pixels)
	if err != nil || !inWorld {
		return err
	}
	maxZoom := f.Meta().Grid.MaxZoom
	s := scanners.Get()
	wanted := func(t tile) bool { return window.Overlaps(t.pixels(zoom)) }
	err = f.descend(wanted, func(n *node) (deeper bool, err error) {
		switch {
		case n.isLeaf():
			return false, s.scan(n, window, maxZoom-zoom, visit)
		case n.tile.zoom == zoom:
			return false, s.scan(n, window, 0, visit)
		default:
			return true, nil
		}
	})
	if err != nil {
		return err // The scanner is dropped, since a summer that was interrupted may hold counts.
	}
	scanners.Put(s)
	return nil
}

// window checks a zoom, and returns the part of a rectangle of its pixels that is in the world, if there is any.
func (f *File) window(zoom int, pixels image.Rectangle) (window cell.Rect, inWorld bool, err error) {
	if maxZoom := f.Meta().Grid.MaxZoom; zoom < 0 || zoom > maxZoom {
		return cell.Rect{}, false, fmt.Errorf("%s holds zooms 0 to %d, not %d", f.path, maxZoom, zoom)
	}
	pixels = pixels.Intersect(WorldPixels(zoom))
	return cell.RectOf(pixels), !pixels.Empty(), nil
}

// A scanner is the memory that Scan reuses.
type scanner struct {
	summer cell.Summer
	cells  []Cell
}

var scanners = pool.New[scanner]()

// scan visits the cells of a node in a window. The node's cells are zoomsOut zooms finer than the window's pixels,
// and are summed into those.
func (s *scanner) scan(n *node, window cell.Rect, zoomsOut int, visit func([]Cell)) error {
	sumAndVisit := func(cells []Cell) {
		if zoomsOut > 0 {
			cells = s.summer.Sum(cells[:0], cells, zoomsOut)
		}
		visit(cells)
	}

	window = window.Finer(zoomsOut)
	s.cells = s.cells[:0]
	for b := range n.blocksIn(window) {
		var err error
		s.cells, err = n.appendBlock(s.cells, b, window)
		if err != nil {
			return err
		}
		if len(s.cells) < cell.BlockSize {
			continue
		}
		// The last pixel waits, since it may go on in the next block.
		complete := cell.StartOfLastPixel(s.cells, zoomsOut)
		if complete > 0 {
			sumAndVisit(s.cells[:complete])
			s.cells = append(s.cells[:0], s.cells[complete:]...)
		}
	}
	sumAndVisit(s.cells)
	return nil
}

// Occupied reports whether any cell lies in a rectangle of the finest pixels, at any time. It reads only along the
// rectangle's edges, and stops at the first cell.
func (f *File) Occupied(pixels image.Rectangle) (bool, error) {
	meta := f.Meta()
	pixels = pixels.Intersect(meta.Bounds)
	if pixels.Empty() {
		return false, nil
	}
	window := cell.RectOf(pixels)

	found := false
	wanted := func(t tile) bool {
		square := t.pixels(meta.Grid.MaxZoom)
		if window.Covers(square) {
			found = true // A tile has a node only if it has cells.
		}
		return !found && window.Overlaps(square)
	}
	err := f.descend(wanted, func(n *node) (deeper bool, err error) {
		if !n.isLeaf() {
			return true, nil
		}
		found, err = n.occupied(window)
		return false, err
	})
	return found, err
}

// A visitor does its work on a node, and says whether to go on to the node's children.
type visitor func(*node) (deeper bool, err error)

// descend visits the root, and then the wanted nodes under it, parents first, for as deep as visit asks.
func (f *File) descend(wanted func(tile) bool, visit visitor) error {
	return f.view(func() error {
		return f.descendFrom(tile{}, f.description.RootChecksum, wanted, visit)
	})
}

func (f *File) descendFrom(t tile, checksum uint32, wanted func(tile) bool, visit visitor) error {
	n, err := f.node(t, checksum)
	if err != nil {
		return err
	}
	deeper, err := visit(&n)
	if err != nil {
		return err
	}
	if !deeper {
		// The visit relied on the node's index or totals, which may have been overwritten since they were checked.
		return n.checkHead()
	}
	for quadrant, childChecksum := range n.children.checksums {
		child := t.child(quadrant)
		if !n.children.has(quadrant) || !wanted(child) {
			continue
		}
		if err := f.descendFrom(child, childChecksum, wanted, visit); err != nil {
			return err
		}
	}
	return nil
}
