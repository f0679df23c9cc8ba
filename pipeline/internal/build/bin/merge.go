package bin

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"sync"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
)

// mergeSize is about the number of cells that are sorted at once in a merge.
const mergeSize = 1 << 15

// spareSlots lets a merge run some milliseconds ahead of its reader, which is
// how long an idle virtual processor can take to wake.
const spareSlots = 10

// A Stream is cells in order of position.
type Stream struct {
	// Read appends some more to dst, or returns io.EOF.
	Read func(dst []cell.Cell) ([]cell.Cell, error)
	// Unit multiplies each count, and Renumber, if not nil, maps each set.
	Unit     uint64
	Renumber []uint16
}

// Merge yields the sum of some streams in order, in batches that are valid
// until the next. One goroutine gathers what lies before a cut from every
// stream, and others sort each gathering.
func Merge(ctx context.Context, streams []Stream, workers int) iter.Seq2[[]cell.Cell, error] {
	return func(yield func([]cell.Cell, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		slots := min(workers, 4) + spareSlots
		free, ordered := make(chan *slot, slots), make(chan *slot, slots)
		for range slots {
			free <- new(slot)
		}
		go newGatherer(streams).run(ctx, free, ordered)
		defer func() {
			cancel()
			for s := range ordered {
				s.sorting.Wait()
			}
		}()
		for s := range ordered {
			s.sorting.Wait()
			if !yield(s.cells, s.err) || s.err != nil {
				return
			}
			free <- s
		}
		if err := ctx.Err(); err != nil {
			yield(nil, err)
		}
	}
}

// Reporting passes cells on, and tells progress how many of about total have gone by.
func Reporting(cells iter.Seq2[[]cell.Cell, error], total int64, progress func(done, total int64)) iter.Seq2[[]cell.Cell, error] {
	return func(yield func([]cell.Cell, error) bool) {
		var done int64
		for batch, err := range cells {
			done += int64(len(batch))
			progress(min(done, total), total)
			if !yield(batch, err) {
				return
			}
		}
	}
}

// A slot is the space that one gathering is sorted in.
type slot struct {
	sorting sync.WaitGroup
	cells   []cell.Cell
	err     error
}

// A tidier is the memory for sorting and summing one gathering.
type tidier struct {
	cell.Sorter
	cell.Summer
}

type gatherer struct {
	cursors []*cursor // of the streams that have cells left
	quota   int       // the cells that each reads ahead
}

type cursor struct {
	Stream
	buffer, ahead []cell.Cell
	ended         bool
}

func newGatherer(streams []Stream) *gatherer {
	g := &gatherer{quota: max(mergeSize/max(len(streams), 1), cell.BlockSize/2)}
	for _, s := range streams {
		g.cursors = append(g.cursors, &cursor{Stream: s})
	}
	return g
}

func (g *gatherer) run(ctx context.Context, free <-chan *slot, ordered chan<- *slot) {
	defer close(ordered)
	tidiers := pool.New[tidier]()
	for len(g.cursors) > 0 {
		var s *slot
		select {
		case s = <-free:
		case <-ctx.Done():
			return
		}
		for s.cells = slices.Grow(s.cells[:0], mergeSize*3/2); len(s.cells) < mergeSize*3/4 && len(g.cursors) > 0 && s.err == nil; {
			s.cells, s.err = g.gather(s.cells)
		}
		err := cmp.Or(s.err, ctx.Err())
		s.sorting.Go(func() {
			t := tidiers.Get()
			defer tidiers.Put(t)
			t.Sort(s.cells)
			s.cells = t.Sum(s.cells[:0], s.cells, 0)
		})
		ordered <- s
		if err != nil {
			return
		}
	}
}

// gather appends all the cells before the nearest position that some stream may have more of.
func (g *gatherer) gather(dst []cell.Cell) ([]cell.Cell, error) {
	cut := ^cell.Pos(0)
	for _, c := range g.cursors {
		if err := c.fill(g.quota); err != nil {
			return dst, err
		}
		if !c.ended {
			cut = min(cut, c.ahead[len(c.ahead)-1].Pos)
		}
	}
	for _, c := range g.cursors {
		if len(c.ahead) > 0 && c.ahead[0].Pos < cut {
			n := cell.Search(c.ahead, cut)
			dst, c.ahead = append(dst, c.ahead[:n]...), c.ahead[n:]
		}
	}
	g.cursors = slices.DeleteFunc(g.cursors, func(c *cursor) bool { return c.ended && len(c.ahead) == 0 })
	return dst, nil
}

// fill reads until the cursor has its quota, in more than one pixel.
func (c *cursor) fill(quota int) (err error) {
	for !c.ended && (len(c.ahead) < quota || c.ahead[0].Pos == c.ahead[len(c.ahead)-1].Pos) {
		kept := len(c.ahead)
		if kept < len(c.buffer) {
			c.buffer = append(c.buffer[:0], c.ahead...)
		}
		c.buffer, err = c.Read(c.buffer)
		c.ahead, c.ended = c.buffer, err != nil
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		for i := kept; i < len(c.ahead) && (c.Renumber != nil || c.Unit != 1); i++ {
			c.ahead[i].Count *= c.Unit
			if c.Renumber != nil {
				c.ahead[i].Set = c.Renumber[c.ahead[i].Set]
			}
		}
	}
	return nil
}
