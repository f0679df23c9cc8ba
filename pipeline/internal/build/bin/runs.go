package bin

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// mostFiles is how many spilled runs of one level are merged into one of the
// next, which bounds the open files and the memory of the last merge.
const mostFiles = 64

// Runs is all that the binners of a build have sorted.
type Runs struct {
	ctx     context.Context
	dir     string
	room    int // bytes of runs that may stay in memory
	workers int
	binners []*Binner

	mu         sync.Mutex
	kept       []*run // in memory
	size       int    // of those
	files      []*run // by falling level
	total      float64
	cells      int64
	fractional bool
	err        error
}

// NewRuns keeps up to room bytes in memory, and the rest in dir. It must be closed.
func NewRuns(ctx context.Context, room int, dir string, workers int) *Runs {
	return &Runs{ctx: ctx, dir: dir, room: room, workers: workers}
}

// Binner returns a new one that adds to r.
func (r *Runs) Binner(grid dtile.Grid) *Binner {
	b := &Binner{grid: grid, runs: r}
	r.binners = append(r.binners, b)
	return b
}

// add keeps a copy of the blocks of so many cells.
func (r *Runs) add(blocks []byte, cells int, fractional bool, total float64) error {
	added := &run{fractional: fractional, data: slices.Clone(blocks)}

	// While one binner spills, the others wait here, so memory stays bounded.
	r.mu.Lock()
	defer r.mu.Unlock()
	r.total, r.fractional, r.cells = r.total+total, r.fractional || fractional, r.cells+int64(cells)
	if !Fits(r.total, r.fractional) {
		r.err = ErrOverflow
	}
	r.kept, r.size = append(r.kept, added), r.size+cap(added.data)
	if r.size > r.room && r.err == nil {
		r.err = r.spill()
	}
	return r.err
}

func (r *Runs) spill() error {
	parts, level := r.kept, 0
	r.kept, r.size = nil, 0
	for {
		merged, err := spill(r.dir, Merge(r.ctx, r.streams(parts, nil), r.workers), r.fractional)
		for _, part := range parts {
			part.close()
		}
		if err != nil {
			return err
		}
		merged.level, r.files = level, append(r.files, merged)
		first := len(r.files) - mostFiles
		if first < 0 || r.files[first].level != level {
			return nil
		}
		parts, r.files, level = slices.Clone(r.files[first:]), r.files[:first], level+1
	}
}

func (r *Runs) streams(runs []*run, renumber []uint16) []Stream {
	streams := make([]Stream, len(runs))
	for i, part := range runs {
		streams[i] = part.stream(r.fractional)
		streams[i].Renumber = renumber
	}
	return streams
}

// Finish takes in what the binners still hold, and ends their use. It returns
// the number of decimal places in the counts.
func (r *Runs) Finish() (places int, err error) {
	var flushes errgroup.Group
	for _, b := range r.binners {
		flushes.Go(func() error {
			defer func() { *b = Binner{} }()
			return b.flush()
		})
	}
	err = flushes.Wait()
	if r.fractional {
		places = decimals
	}
	return places, cmp.Or(err, r.err)
}

// Cells yields all the cells in order, with each set given its final number if
// renumber is not nil. progress is told roughly how far it has come.
func (r *Runs) Cells(renumber []uint16, progress func(done, total int64)) iter.Seq2[[]cell.Cell, error] {
	return Reporting(Merge(r.ctx, r.streams(slices.Concat(r.files, r.kept), renumber), r.workers), r.cells, progress)
}

// Close frees the runs and removes their files.
func (r *Runs) Close() {
	for _, part := range slices.Concat(r.files, r.kept) {
		part.close()
	}
}
