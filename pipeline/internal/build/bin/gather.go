package bin

import (
	"errors"
	"io"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// A gatherer takes cells from many streams, one range of positions after another.
type gatherer struct {
	// cursors are on the streams that have cells left.
	cursors []*cursor
	// readAhead is how many cells each cursor holds, so that together they hold about a batch.
	readAhead int
}

func newGatherer(streams []Stream) *gatherer {
	share := batchSize / max(len(streams), 1)
	g := &gatherer{readAhead: max(share, cell.BlockSize/2)}
	for _, stream := range streams {
		g.cursors = append(g.cursors, &cursor{Stream: stream})
	}
	return g
}

func (g *gatherer) done() bool { return len(g.cursors) == 0 }

// gather appends, unsorted, every cell of the next range of positions. The range ends
// before the least position that some stream may have unread cells at. So no later
// gathering has a cell that belongs among these.
func (g *gatherer) gather(dst []cell.Cell) ([]cell.Cell, error) {
	end := ^cell.Pos(0)
	for _, c := range g.cursors {
		if err := c.fill(g.readAhead); err != nil {
			return dst, err
		}
		if !c.ended {
			end = min(end, c.lastPos())
		}
	}
	for _, c := range g.cursors {
		dst = append(dst, c.takeBefore(end)...)
	}
	g.cursors = slices.DeleteFunc(g.cursors, (*cursor).isSpent)
	return dst, nil
}

// A cursor reads ahead in one stream.
type cursor struct {
	Stream
	// ahead is the cells that have been read and not yet taken. It is the tail of buffer.
	ahead  []cell.Cell
	buffer []cell.Cell
	// ended is true once the stream has no more to read.
	ended bool
}

func (c *cursor) lastPos() cell.Pos { return c.ahead[len(c.ahead)-1].Pos }

func (c *cursor) isSpent() bool { return c.ended && len(c.ahead) == 0 }

// takeBefore removes the cells before a position. They are valid until the next fill.
func (c *cursor) takeBefore(end cell.Pos) []cell.Cell {
	if len(c.ahead) == 0 || c.ahead[0].Pos >= end {
		return nil
	}
	n := cell.Search(c.ahead, end)
	taken := c.ahead[:n]
	c.ahead = c.ahead[n:]
	return taken
}

// fill reads until the cursor holds n cells, or the stream ends. It goes on while the
// cells are all in one pixel, since none would then lie before the end of a gathering.
func (c *cursor) fill(n int) error {
	for !c.ended && (len(c.ahead) < n || c.ahead[0].Pos == c.lastPos()) {
		if err := c.readMore(); err != nil {
			return err
		}
	}
	return nil
}

// readMore moves the cells that are ahead to the front of the buffer, and reads after them.
func (c *cursor) readMore() error {
	kept := len(c.ahead)
	if kept < len(c.buffer) {
		c.buffer = append(c.buffer[:0], c.ahead...)
	}
	buffer, err := c.Read(c.buffer)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	c.buffer = buffer
	c.ahead = buffer
	c.ended = err != nil
	c.convert(buffer[kept:])
	return nil
}

// convert gives cells that have just been read the unit and the set numbers of the merge.
func (c *cursor) convert(cells []cell.Cell) {
	if c.Multiplier != 1 {
		for i := range cells {
			cells[i].Count *= c.Multiplier
		}
	}
	if c.Renumber != nil {
		for i := range cells {
			cells[i].Set = c.Renumber[cells[i].Set]
		}
	}
}
