package bin

import (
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

// Runs is all that the binners of a build have sorted. One goroutine calls its
// methods, in the order Binner, Finish, Cells and Close. The binners may be used on others.
type Runs struct {
	ctx     context.Context
	dir     string
	budget  int // bytes of runs that may stay in memory
	workers int
	binners []*Binner

	// mu guards the fields below while the binners are in use.
	mu          sync.Mutex
	inMemory    []*run
	memoryBytes int
	onDisk      []*run // by falling level
	weight      float64
	cells       int64 // before the equal cells of different runs are added up
	fractional  bool  // whether any run counts millionths
	err         error // Once set, it is returned to every binner.
}

// NewRuns keeps up to budget bytes in memory, and the rest in dir. It must be closed.
func NewRuns(ctx context.Context, budget int, dir string, workers int) *Runs {
	return &Runs{ctx: ctx, dir: dir, budget: budget, workers: workers}
}

// Binner returns a new Binner that adds to r.
func (r *Runs) Binner(grid dtile.Grid) *Binner {
	b := &Binner{grid: grid, runs: r}
	r.binners = append(r.binners, b)
	return b
}

// add keeps a copy of some packed blocks as a run. They hold so many cells, of so much weight.
func (r *Runs) add(blocks []byte, cells int, fractional bool, weight float64) error {
	added := &run{data: slices.Clone(blocks), fractional: fractional}

	// While one binner spills, the others wait here, so memory stays bounded.
	r.mu.Lock()
	defer r.mu.Unlock()
	r.inMemory = append(r.inMemory, added)
	r.memoryBytes += cap(added.data)
	r.weight += weight
	r.cells += int64(cells)
	r.fractional = r.fractional || fractional

	if !Fits(r.weight, r.fractional) {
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
	merged, err := writeRun(r.dir, r.merge(parts, nil), r.fractional)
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

// merge yields the sum of some runs, with all their counts in one unit.
func (r *Runs) merge(parts []*run, renumber []uint16) iter.Seq2[[]cell.Cell, error] {
	streams := make([]Stream, len(parts))
	for i, part := range parts {
		streams[i] = part.stream(r.fractional)
		streams[i].Renumber = renumber
	}
	return Merge(r.ctx, streams, r.workers)
}

// Finish takes in what the binners still hold, and ends their use. It returns
// the number of decimal places in the counts.
func (r *Runs) Finish() (decimals int, err error) {
	var flushes errgroup.Group
	for _, b := range r.binners {
		flushes.Go(func() error {
			err := b.flush()
			*b = Binner{} // This frees its buffers before the merge needs the memory.
			return err
		})
	}
	if err := flushes.Wait(); err != nil {
		return 0, err
	}
	if r.err != nil {
		return 0, r.err
	}
	if r.fractional {
		return fractionDecimals, nil
	}
	return 0, nil
}

// Cells yields all the cells in order, with each set given its final number if
// renumber is not nil. progress is told roughly how far it has come.
func (r *Runs) Cells(renumber []uint16, progress func(done, total int64)) iter.Seq2[[]cell.Cell, error] {
	all := slices.Concat(r.onDisk, r.inMemory)
	return WithProgress(r.merge(all, renumber), r.cells, progress)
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
