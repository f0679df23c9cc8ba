package dtile

import (
	"errors"

	"github.com/densitile/densitile/internal/store/cell"
)

// A pyramid builds the quadtree from a stream of finest cells, depth first and in one pass. A leaf takes its cells
// from the stream. Every node sums its cells into its parent as they come, so it is complete when its last child is.
//
// The memory that this needs is one leaf's worth of the stream, and one packed node for each zoom above the leaf.
type pyramid struct {
	stream  *cellStream
	out     *sink
	maxZoom int
	leafCap int // the most cells of a leaf, except at maxZoom
	summer  cell.Summer
	levels  [MaxZoom + 1]level // by zoom: the path from the root to the current node
}

// A level is the node being built at one zoom.
type level struct {
	packer packer
	totals []Cell // by set, with no position

	// zoomsToParent is how many zooms finer its cells are than its parent's: 1, or more in a leaf.
	zoomsToParent int
	// held is its latest cells, which share one pixel of the parent. They wait, since more of that pixel may come.
	held []Cell
	sums []Cell // scratch space for what goes to the parent
}

// build writes every node, and returns the dataset's description.
func (p *pyramid) build() (description, error) {
	rootChecksum, found, err := p.buildNode(tile{})
	// Faulty cells come first, since they may be the cause of any other error.
	if err := p.stream.wait(); err != nil {
		return description{}, err
	}
	if err != nil {
		return description{}, err
	}
	if !found {
		return description{}, errors.New("a dataset needs at least one cell")
	}
	meta, err := p.stream.describer.meta()
	if err != nil {
		return description{}, err
	}
	return description{Meta: meta, RootChecksum: rootChecksum}, nil
}

// buildNode writes the node of a tile and all below it. If the tile has no cells, found is false and it has no node.
func (p *pyramid) buildNode(t tile) (checksum uint32, found bool, err error) {
	n, err := p.countAhead(t)
	if err != nil || n == 0 {
		return 0, false, err
	}

	level := &p.levels[t.zoom]
	level.totals = level.totals[:0]
	var below children
	if n <= p.leafCap || t.zoom == p.maxZoom {
		err = p.fillLeaf(t)
	} else {
		below, err = p.buildChildren(t)
	}
	if err != nil {
		return 0, false, err
	}
	level.totals = p.summer.Total(level.totals[:0], level.totals)

	if t.zoom > 0 {
		p.releaseHeld(t.zoom)
		parent := &p.levels[t.zoom-1]
		parent.totals = append(parent.totals, level.totals...)
	}
	checksum, err = p.out.putNode(t, below, level.totals, &level.packer)
	return checksum, true, err
}

// countAhead returns how many of the coming cells lie in t, or some number above leafCap if they are too many for a
// leaf.
func (p *pyramid) countAhead(t tile) (int, error) {
	return p.stream.countUpTo(t.pixels(p.maxZoom).Last, p.leafCap)
}

// buildChildren writes the nodes under t, which give t's node its cells and totals.
func (p *pyramid) buildChildren(t tile) (children, error) {
	p.levels[t.zoom].zoomsToParent = 1
	var below children
	for quadrant := range quadrants {
		checksum, found, err := p.buildNode(t.child(quadrant))
		if err != nil {
			return children{}, err
		}
		if found {
			below.add(quadrant, checksum)
		}
	}
	return below, nil
}

// fillLeaf gives t's node all the cells of the stream that lie in t. That takes one round, except at the maximum zoom,
// where a leaf may have any number.
func (p *pyramid) fillLeaf(t tile) error {
	level := &p.levels[t.zoom]
	level.zoomsToParent = p.maxZoom - t.zoom + 1
	for {
		n, err := p.countAhead(t)
		if err != nil || n == 0 {
			return err
		}
		cells := p.stream.take(n)
		level.totals = p.summer.Total(level.totals[:0], level.totals) // Keep earlier rounds to one total a set.
		level.totals = p.summer.Total(level.totals, cells)
		p.add(t.zoom, cells)
	}
}

// add gives the next cells to the node at a zoom, and their sums to the nodes above it.
func (p *pyramid) add(zoom int, cells []Cell) {
	level := &p.levels[zoom]
	level.packer.add(cells)
	if zoom == 0 || len(cells) == 0 {
		return
	}
	zooms := level.zoomsToParent

	// The first cells may go on with the parent's pixel that is being held.
	if len(level.held) > 0 {
		heldPixel := level.held[0].Pos.Out(zooms)
		n := cell.Search(cells, (heldPixel + 1).FirstIn(zooms))
		level.held = append(level.held, cells[:n]...)
		cells = cells[n:]
		if len(cells) == 0 {
			return
		}
		p.releaseHeld(zoom)
	}

	complete := cell.StartOfLastPixel(cells, zooms)
	p.sumIntoParent(zoom, cells[:complete])
	level.held = append(level.held, cells[complete:]...)
}

// releaseHeld passes up the cells that the node at a zoom holds, once their pixel of the parent is complete.
func (p *pyramid) releaseHeld(zoom int) {
	level := &p.levels[zoom]
	p.sumIntoParent(zoom, level.held)
	level.held = level.held[:0]
}

// sumIntoParent passes up cells of the node at a zoom. They must make whole pixels of its parent.
func (p *pyramid) sumIntoParent(zoom int, cells []Cell) {
	level := &p.levels[zoom]
	level.sums = p.summer.Sum(level.sums[:0], cells, level.zoomsToParent)
	p.add(zoom-1, level.sums)
}
