package bin

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
)

// mostFiles is how many spilled runs of one level are merged into one of the
// next, which bounds the open files and the memory of the last merge.
const mostFiles = 64

// Runs is all that the binners of a build have sorted. One goroutine calls its
// methods, in the order Binner, Finish, Cells and Close. The binners may be used on others.
type Runs struct {
	ctx     context.Context
	shape   cell.Shape
	dir     string
	budget  int // bytes of runs that may stay in memory
	workers int
	binners []*Binner

	// mu guards the fields below while the binners are in use.
	mu          sync.Mutex
	inMemory    []*run
	memoryBytes int
	onDisk      []*run // by falling level
	all         tally
	err         error // Once set, it is returned to every binner.
}

// A tally is what is known of some runs.
type tally struct {
	weight    float64
	cells     int64 // before the equal cells of different runs are added up
	precision Precision
	times     period.Survey
}

// NewRuns keeps cells of a shape: up to budget bytes in memory, and the rest in dir. It must be closed.
func NewRuns(ctx context.Context, shape cell.Shape, budget int, dir string, workers int) *Runs {
	r := &Runs{ctx: ctx, shape: shape, dir: dir, budget: budget, workers: workers}
	r.all.precision.Sums = make([]dtile.Summed, shape.Measures)
	return r
}

// Binner returns a new Binner that adds to r.
func (r *Runs) Binner(grid dtile.Grid) *Binner {
	b := &Binner{grid: grid, runs: r, precision: Precision{Sums: make([]dtile.Summed, r.shape.Measures)}}
	b.pending.Reset(r.shape)
	r.binners = append(r.binners, b)
	return b
}

// add keeps a copy of some packed blocks as a run.
func (r *Runs) add(blocks []byte, t tally) error {
	added := &run{data: slices.Clone(blocks), precision: t.precision}

	// While one binner spills, the others wait here, so memory stays bounded.
	r.mu.Lock()
	defer r.mu.Unlock()
	r.inMemory = append(r.inMemory, added)
	r.memoryBytes += cap(added.data)
	r.all.weight += t.weight
	r.all.cells += t.cells
	r.all.precision.Include(t.precision)
	r.all.times.Join(t.times)

	if !Fits(r.all.weight, r.all.precision.Decimals > 0) {
		r.err = ErrOverflow
	}
	if r.err == nil && r.memoryBytes > r.budget {
		r.err = r.spill()
	}
	return r.err
}

// spill merges the runs in memory into a file of level 0. Whenever a level has
// mostFiles files, they become one file of the next, as digits carry in counting.
func (r *Runs) spill() error {
	parts := r.inMemory
	r.inMemory = nil
	r.memoryBytes = 0
	for level := 0; len(parts) > 0; level++ {
		if err := r.mergeToDisk(parts, level); err != nil {
			return err
		}
		parts = r.takeFullLevel(level)
	}
	return nil
}

// mergeToDisk adds the sum of parts to r.onDisk. It closes the parts, even if it fails.
func (r *Runs) mergeToDisk(parts []*run, level int) error {
	defer closeAll(parts)
	precision := r.all.precision.clone()
	streams := r.streams(parts, r.shape.EveryMeasure())
	merged, err := writeRun(r.dir, Merge(r.ctx, streams, r.shape, precision, r.workers), precision)
	if err != nil {
		return err
	}
	merged.level = level
	r.onDisk = append(r.onDisk, merged)
	return nil
}

// takeFullLevel removes and returns the files of the lowest level, if there are mostFiles of them.
func (r *Runs) takeFullLevel(level int) []*run {
	first := len(r.onDisk) - mostFiles
	if first < 0 || r.onDisk[first].level != level {
		return nil
	}
	full := slices.Clone(r.onDisk[first:])
	r.onDisk = r.onDisk[:first]
	return full
}

func (r *Runs) streams(parts []*run, measures []int) []Stream {
	streams := make([]Stream, len(parts))
	for i, part := range parts {
		streams[i] = part.stream(r.shape, measures)
	}
	return streams
}

// Finish takes in what the binners still hold, and ends their use. It gives a schema what follows from the cells: the
// decimal places of the counts, the span and unit of any time, and the sums of those measures that fit.
func (r *Runs) Finish(schema *dtile.Schema) error {
	var flushes errgroup.Group
	for _, b := range r.binners {
		flushes.Go(func() error {
			err := b.flush()
			*b = Binner{} // This frees its buffers before the merge needs the memory.
			return err
		})
	}
	if err := cmp.Or(flushes.Wait(), r.err); err != nil {
		return err
	}
	schema.Decimals = r.all.precision.Decimals
	if r.shape.Timed {
		schema.Time = r.all.times.Axis(schema.Time.Column, schema.Time.Unit)
	}
	schema.Sums = nil
	for _, measure := range r.all.precision.Fitting(r.all.weight) {
		summed := r.all.precision.Sums[measure]
		summed.Name = schema.Measures[measure]
		schema.Sums = append(schema.Sums, summed)
	}
	return nil
}

// Cells yields all the cells in order, as the schema from Finish has them, with each set given its final number if
// renumber is not nil. progress is told roughly how far it has come.
func (r *Runs) Cells(schema *dtile.Schema, renumber []uint16, progress func(done, total int64)) Cells {
	streams := r.streams(slices.Concat(r.onDisk, r.inMemory), r.all.precision.Fitting(r.all.weight))
	for i := range streams {
		streams[i].Renumber = renumber
		if r.shape.Timed {
			streams[i].From, streams[i].To = period.Minute, schema.Time.Unit
		}
	}
	return WithProgress(Merge(r.ctx, streams, schema.Shape(), PrecisionOf(schema), r.workers), r.all.cells, progress)
}

// Close frees the runs and removes their files.
func (r *Runs) Close() {
	closeAll(r.onDisk)
	closeAll(r.inMemory)
}

func closeAll(runs []*run) {
	for _, r := range runs {
		r.close()
	}
}
