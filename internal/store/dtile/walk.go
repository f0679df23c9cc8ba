package dtile

import (
	"cmp"
	"image"

	"github.com/densitile/densitile/internal/store/cell"
)

// A Node is a square of the quadtree, as Walk shows it. It is valid only during its visit.
type Node struct {
	// Square is in finest pixels.
	Square image.Rectangle
	walk   *walk
}

// Totals returns the total of each set in the square, as cells with no position. For a range of time or a measure it
// reads the square's tile; if that fails the result is incomplete, and Walk returns the error.
func (n Node) Totals() cell.Batch {
	w := n.walk
	if w.file.isPlain() {
		return cell.Batch{Cells: w.totals}
	}
	totals, err := w.file.tileTotals(w.tile)
	w.err = cmp.Or(w.err, err)
	return totals
}

// Walk goes through the quadtree depth first. It calls enter with each node, and goes into the node only if that
// returns true. On going into a leaf it calls leaf with the finest cells, if there are any. They are valid only
// during the call.
func (f *File) Walk(enter func(Node) bool, leaf func(cell.Batch)) error {
	w := &walk{file: f, enter: enter, leaf: leaf}
	w.visit(tile{}, f.description.RootChecksum)
	return w.err
}

// A walk is a call of Walk. It views the file a step at a time, since its callers may read the file too.
type walk struct {
	file  *File
	enter func(Node) bool
	leaf  func(cell.Batch)

	// These are of the current node.
	tile   tile
	totals []Cell
	cells  cell.Batch

	err error
}

func (w *walk) visit(t tile, checksum uint32) {
	f := w.file
	var n node
	w.tile = t
	w.err = f.view(func() (err error) {
		if n, err = f.node(t, checksum); err != nil {
			return err
		}
		w.totals = n.appendTotals(w.totals[:0])
		return n.checkHead() // The totals may have been overwritten since the node was checked.
	})
	square := t.pixels(f.meta.Grid.MaxZoom).Rectangle()
	if w.err != nil || !w.enter(Node{Square: square, walk: w}) || w.err != nil {
		return
	}
	if n.isLeaf() {
		if w.err = w.readLeaf(&n, square); w.err == nil && w.cells.Len() > 0 {
			w.leaf(w.cells)
		}
		return
	}
	for quadrant, childChecksum := range n.children.checksums {
		if n.children.has(quadrant) && w.err == nil {
			w.visit(t.child(quadrant), childChecksum)
		}
	}
}

func (w *walk) readLeaf(n *node, square image.Rectangle) error {
	f := w.file
	w.cells.Reset(cell.Shape{Measures: len(f.cut.Measures)})
	if !f.isPlain() {
		return f.ScanSums(f.meta.Grid.MaxZoom, square, w.cells.Append)
	}
	return f.view(func() (err error) {
		w.cells.Cells, err = n.appendAll(w.cells.Cells)
		return cmp.Or(err, n.checkHead())
	})
}
