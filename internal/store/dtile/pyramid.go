package dtile

import (
	"cmp"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/cell"
)

// A pyramid builds the quadtree depth first from a stream of cells. It holds
// one leaf's worth of the stream, and one packed node for each zoom above it.
type pyramid struct {
	out              *sink
	census           *census
	counting         errgroup.Group // the census of the latest batch
	maxZoom, leafCap int
	summer           cell.Summer

	next   func() ([]Cell, error, bool)
	buffer []Cell
	ahead  []Cell // the part of buffer that no leaf has taken
	levels [MaxZoom + 1]level
}

// A level is the node being built at one zoom.
type level struct {
	packer
	totals []Cell
	// out is the number of zooms from its cells to its parent's. Its last cells
	// wait in tail, since more may come that share their pixel in the parent.
	out          int
	tail, coarse []Cell
}

func (p *pyramid) write() (*Meta, uint32, error) {
	root, found, err := p.build(tile{})
	switch err = cmp.Or(p.counting.Wait(), err); {
	case err != nil:
		return nil, 0, err
	case !found:
		return nil, 0, errors.New("a dataset needs at least one cell")
	}
	meta, err := p.census.meta()
	return meta, root, err
}

// build writes the node at t and all below it, if the stream has cells there.
func (p *pyramid) build(t tile) (sum uint32, found bool, err error) {
	n, err := p.lookAhead(t)
	if n == 0 || err != nil {
		return 0, false, err
	}
	var below children
	l := &p.levels[t.zoom]
	if l.totals, l.out = l.totals[:0], 1; n <= p.leafCap || t.zoom == p.maxZoom {
		err = p.fillLeaf(t, n)
	} else {
		for q := 0; q < len(below.sums) && err == nil; q++ {
			if below.sums[q], found, err = p.build(t.child(q)); found {
				below.present |= 1 << q
			}
		}
	}
	if err != nil {
		return 0, false, err
	}
	if l.totals = p.summer.Total(l.totals[:0], l.totals); t.zoom > 0 {
		p.passUp(t.zoom, l.tail)
		parent := &p.levels[t.zoom-1]
		l.tail, parent.totals = l.tail[:0], append(parent.totals, l.totals...)
	}
	sum, err = p.out.put(t, below, l.totals, &l.packer)
	return sum, true, err
}

// fillLeaf takes the n cells that are known to lie in t, and any more. Only at
// the maximum zoom can there be more.
func (p *pyramid) fillLeaf(t tile, n int) (err error) {
	l := &p.levels[t.zoom]
	for l.out = p.maxZoom - t.zoom + 1; n > 0 && err == nil; n, err = p.lookAhead(t) {
		l.totals = p.summer.Total(p.summer.Total(l.totals[:0], l.totals), p.ahead[:n])
		p.add(t.zoom, p.ahead[:n])
		p.ahead = p.ahead[n:]
	}
	return err
}

// add gives the next cells to the node at a zoom, and their sums to those above.
func (p *pyramid) add(zoom int, cells []Cell) {
	l := &p.levels[zoom]
	if l.pack(cells); zoom == 0 || len(cells) == 0 {
		return
	}
	startOf := func(c Cell, next cell.Pos) cell.Pos { return (c.Pos.Out(l.out) + next) << (2 * l.out) }
	if len(l.tail) > 0 {
		n := cell.Search(cells, startOf(l.tail[0], 1))
		if l.tail, cells = append(l.tail, cells[:n]...), cells[n:]; len(cells) == 0 {
			return
		}
		p.passUp(zoom, l.tail)
	}
	n := cell.Search(cells, startOf(cells[len(cells)-1], 0))
	p.passUp(zoom, cells[:n])
	l.tail = append(l.tail[:0], cells[n:]...)
}

func (p *pyramid) passUp(zoom int, cells []Cell) {
	l := &p.levels[zoom]
	l.coarse = p.summer.Sum(l.coarse[:0], cells, l.out)
	p.add(zoom-1, l.coarse)
}

// lookAhead returns how many of the coming cells lie in t. It stops counting
// once there are too many for a leaf.
func (p *pyramid) lookAhead(t tile) (int, error) {
	_, last := t.pixels(p.maxZoom)
	for {
		n := cell.Search(p.ahead, last+1)
		if n < len(p.ahead) || n > p.leafCap {
			return n, nil
		}
		if err := p.counting.Wait(); err != nil {
			return 0, err
		}
		batch, err, more := p.next()
		if err != nil || !more {
			return n, err
		}
		p.counting.Go(func() error { return p.census.add(batch) })
		if cap(p.ahead)-len(p.ahead) < len(batch) { // With room to spare, what is ahead seldom has to move.
			p.buffer = slices.Grow(p.buffer[:0], 2*(len(p.ahead)+len(batch)))
			p.ahead = append(p.buffer, p.ahead...)
		}
		p.ahead = append(p.ahead, batch...)
	}
}
