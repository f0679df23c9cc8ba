package bin

import (
	"errors"
	"io"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// A gatherer takes cells from many streams, one range of positions after another.
type gatherer struct {
	shape cell.Shape
	// cursors are on the streams that have cells left.
	cursors []*cursor
	// readAhead is how many cells each cursor holds, so that together they hold about a batch.
	readAhead int
}

func newGatherer(streams []Stream, shape cell.Shape, precision Precision) *gatherer {
	share := batchLen(shape) / max(len(streams), 1)
	g := &gatherer{shape: shape, readAhead: max(share, cell.BlockSize/2)}
	for _, stream := range streams {
		g.cursors = append(g.cursors, &cursor{Stream: stream, wanted: precision, buffer: cell.Batch{Shape: shape}})
	}
	return g
}

func (g *gatherer) done() bool { return len(g.cursors) == 0 }

// gather appends, unsorted, every cell of the next range of positions. The range ends
// before the least position that some stream may have unread cells at. So no later
// gathering has a cell that belongs among these.
func (g *gatherer) gather(dst *cell.Batch) error {
	end := ^cell.Pos(0)
	for _, c := range g.cursors {
		if err := c.fill(g.readAhead); err != nil {
			return err
		}
		if !c.ended {
			end = min(end, c.lastPos())
		}
	}
	for _, c := range g.cursors {
		c.takeBefore(dst, end)
	}
	g.cursors = slices.DeleteFunc(g.cursors, (*cursor).isSpent)
	return nil
}

// A cursor reads ahead in one stream.
type cursor struct {
	Stream
	wanted Precision
	// buffer has the cells that have been read, of which the first few have been taken.
	buffer cell.Batch
	taken  int
	// ended is true once the stream has no more to read.
	ended bool
}

// ahead returns the cells that have been read and not yet taken.
func (c *cursor) ahead() []cell.Cell { return c.buffer.Cells[c.taken:] }

func (c *cursor) lastPos() cell.Pos { return c.buffer.Cells[c.buffer.Len()-1].Pos }

func (c *cursor) isSpent() bool { return c.ended && len(c.ahead()) == 0 }

// takeBefore moves the cells before a position to dst.
func (c *cursor) takeBefore(dst *cell.Batch, end cell.Pos) {
	if len(c.ahead()) == 0 || c.ahead()[0].Pos >= end {
		return
	}
	n := cell.Search(c.ahead(), end)
	dst.Append(c.buffer.Slice(c.taken, c.taken+n))
	c.taken += n
}

// fill reads until the cursor holds n cells, or the stream ends. It goes on while the
// cells are all in one pixel, since none would then lie before the end of a gathering.
func (c *cursor) fill(n int) error {
	for !c.ended && (len(c.ahead()) < n || c.ahead()[0].Pos == c.lastPos()) {
		if err := c.readMore(); err != nil {
			return err
		}
	}
	return nil
}

// readMore moves the cells that are ahead to the front of the buffer, and reads after them.
func (c *cursor) readMore() error {
	if c.taken > 0 {
		c.buffer.DropFirst(c.taken)
		c.taken = 0
	}
	kept := c.buffer.Len()
	err := c.Read(&c.buffer)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	c.ended = err != nil
	c.convert(c.buffer.Slice(kept, c.buffer.Len()))
	return nil
}

// convert gives rows that have just been read the units and the set numbers of the merge.
func (c *cursor) convert(rows cell.Batch) {
	c.Precision.refine(rows, c.wanted)
	c.From.Convert(rows.Times, c.To)
	if c.Renumber != nil {
		for i := range rows.Cells {
			rows.Cells[i].Set = c.Renumber[rows.Cells[i].Set]
		}
	}
}
