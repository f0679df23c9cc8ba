package bin

import (
	"context"
	"iter"
	"sync"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

const (
	// batchSize is about the number of cells that are sorted at once in a merge.
	batchSize = 1 << 15

	// A merge has a batch for each worker, up to mostSorters. The spare ones let it run some
	// milliseconds ahead of its reader, which is how long an idle virtual processor can take to wake.
	mostSorters  = 4
	spareBatches = 10
)

// batchLen returns what batchSize is for rows of some shape, so that a batch takes no more memory.
func batchLen(shape cell.Shape) int {
	if shape.Measures == 0 {
		return batchSize
	}
	return shape.Fit(batchSize / 2)
}

// Cells yields cells in order, in batches that are each valid until the next.
type Cells = iter.Seq2[cell.Batch, error]

// A Stream is cells in order of position.
type Stream struct {
	// Read appends some more cells to dst, or returns io.EOF.
	Read      func(dst *cell.Batch) error
	Precision Precision
	// From is the unit of the stream's times, and To that of the merge. Both may be left out if they are the same.
	From, To period.Unit
	// Renumber, if not nil, gives each set its number in the merge.
	Renumber []uint16
}

// Merge yields the sum of some streams of one shape, in a precision that is fine enough for
// them all. It splits no pixel between batches. When the loop over it ends, nothing is
// reading the streams any more.
//
// It does not pick cells one by one from a heap. One goroutine gathers what lies
// before some position from every stream into a batch, and others sort the batches.
func Merge(ctx context.Context, streams []Stream, shape cell.Shape, precision Precision, workers int) Cells {
	return func(yield func(cell.Batch, error) bool) {
		// A fixed number of batches goes round: from free to the gatherer, through
		// ordered to this loop, and back to free. Either channel can hold them all.
		batches := min(workers, mostSorters) + spareBatches
		free := make(chan *mergeBatch, batches)
		ordered := make(chan *mergeBatch, batches)
		for range batches {
			free <- new(mergeBatch)
		}

		ctx, cancel := context.WithCancel(ctx)
		go fillBatches(ctx, newGatherer(streams, shape, precision), free, ordered)
		defer func() {
			cancel()
			for batch := range ordered {
				batch.sorting.Wait()
			}
		}()

		for batch := range ordered {
			batch.sorting.Wait()
			if !yield(batch.cells, batch.err) || batch.err != nil {
				return
			}
			free <- batch
		}
		if err := ctx.Err(); err != nil {
			yield(cell.Batch{}, err)
		}
	}
}

// A mergeBatch is all the cells of one range of positions, or the error that ends the merge.
type mergeBatch struct {
	// cells may be used only once sorting is done.
	cells   cell.Batch
	sorting sync.WaitGroup
	err     error
}

// fillBatches fills each free batch, starts to sort it, and sends it on. It closes
// ordered at the end of the streams, after an error, or when ctx is done.
func fillBatches(ctx context.Context, g *gatherer, free <-chan *mergeBatch, ordered chan<- *mergeBatch) {
	defer close(ordered)
	combiners := pool.New[cell.Combiner]()
	for !g.done() {
		var batch *mergeBatch
		select {
		case batch = <-free:
		case <-ctx.Done():
			return
		}
		batch.fill(g)
		isLast := batch.err != nil || ctx.Err() != nil
		batch.sorting.Go(func() {
			combiner := combiners.Get()
			defer combiners.Put(combiner)
			combiner.Combine(&batch.cells)
		})
		ordered <- batch
		if isLast {
			return
		}
	}
}

// fill gathers until the batch is nearly full. The last gathering overshoots, so there is room for more.
func (b *mergeBatch) fill(g *gatherer) {
	size := batchLen(g.shape)
	b.cells.Reset(g.shape)
	b.cells.Reserve(size * 3 / 2)
	for b.cells.Len() < size*3/4 && !g.done() && b.err == nil {
		b.err = g.gather(&b.cells)
	}
}

// WithProgress passes cells on, and tells progress how many of about total have gone by.
func WithProgress(cells Cells, total int64, progress func(done, total int64)) Cells {
	return func(yield func(cell.Batch, error) bool) {
		var done int64
		for batch, err := range cells {
			done += int64(batch.Len())
			progress(min(done, total), total)
			if !yield(batch, err) {
				return
			}
		}
	}
}
