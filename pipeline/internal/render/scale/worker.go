package scale

import (
	"cmp"
	"context"
	"image"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A worker is the memory in which one goroutine reads squares and aggregates patches.
type worker struct {
	scratch rebin.Scratch
	spots   []buffer.Spot
}

var workers = pool.New[worker]()

// share is gate.Share with a worker for each task. After an error the workers, which may be in any state, are not kept.
func share(ctx context.Context, n int, task func(w *worker, i int) error) error {
	var crew [gate.MaxWorkers]*worker
	err := gate.Share(ctx, n, func(number, i int) error {
		if crew[number] == nil {
			crew[number] = workers.Get()
		}
		return task(crew[number], i)
	})
	if err != nil {
		return err
	}
	for _, w := range crew {
		if w != nil {
			w.release()
		}
	}
	return nil
}

// release gives the worker back to the pool, unless a wide kernel has left it too large to keep.
func (w *worker) release() {
	const mostSpots = 1 << 18
	if cap(w.spots) <= mostSpots {
		w.scratch.Done = nil
		workers.Put(w)
	}
}

// aggregate returns the values of the bins that belong to a patch's window of
// world pixels, and the work that they took. They are valid until the worker is next used.
func (e *Estimator) aggregate(
	ctx context.Context, w *worker, p *patch, window image.Rectangle,
) ([]float64, int, error) {
	if p.hasSpots() {
		w.spots = append(w.spots[:0], p.own...)
		w.spots = append(w.spots, p.nearby...)
	} else if err := e.read(w, e.storedZoom(), e.Tiling.Source(window)); err != nil {
		return nil, 0, err
	}
	w.scratch.Done = ctx.Done()
	values, work := e.Tiling.Values(&w.scratch, w.spots, window)
	if err := cmp.Or(w.scratch.ReadErr, ctx.Err()); err != nil { // The tiling may have stopped early, with wrong values.
		return nil, 0, err
	}
	const emptyPatchWork = 16
	return values, emptyPatchWork + e.Kernel.Work(len(w.spots), work, e.source.Buffers()), nil
}

// read gives a worker the spots in a rectangle of pixels at a stored zoom, less the piles.
func (e *Estimator) read(w *worker, zoom int, pixels image.Rectangle) error {
	w.spots = w.spots[:0]
	err := e.source.Scan(zoom, pixels, func(batch []buffer.Spot) { w.spots = append(w.spots, batch...) })
	w.spots = e.withoutPiles(w.spots, zoom)
	return err
}
