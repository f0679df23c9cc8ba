// Package bin is the first stage of the model: it turns points into the finest
// cells of a pyramid, by an external merge sort.
//
// Each goroutine has a Binner, which sorts what it is given into packed runs. Runs
// keeps those, and moves them to disk if they outgrow the memory budget. At the end
// Merge adds the runs up into one ordered stream of cells.
//
// Two other sinks watch the same points: a FootprintFinder for their extent and
// rounding, and a RowSampler for the dataset's sample of rows.
package bin

import (
	"errors"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// runSize is the number of points sorted at once: few enough to stay in cache.
const runSize = 1 << 18

// Counts are integers, so that their sums do not depend on order. They are in whole
// units until some weight has a fraction, and from then on in millionths.
const (
	fractionDecimals = 6
	million          = 1e6
)

// ErrOverflow is the error for a total that no dataset can hold.
var ErrOverflow = errors.New("the weights add up to more than a dataset holds " +
	"(9e18, or 9e12 if any has a fraction); scale the --weight column down")

// Fits reports whether a dataset can hold a total weight.
func Fits(total float64, fractional bool) bool {
	const maxCount = 9e18 // just under the greatest int64, since total has been rounded
	if fractional {
		total *= million
	}
	return total < maxCount
}

// A Binner gathers one goroutine's points into runs. It is a point.Sink.
type Binner struct {
	grid dtile.Grid
	runs *Runs

	// pending is the next run, not yet sorted.
	pending []cell.Cell
	// pendingWeight is near enough to the sum of pending to guard against overflow.
	pendingWeight float64
	// fractional is true once the counts in pending are millionths.
	fractional bool

	// These are scratch space, kept to spare allocation.
	projected []float64
	blocks    []byte
	sorter    cell.Sorter
	summer    cell.Summer
}

// Add bins points. It may wait while another Binner spills runs to disk.
func (b *Binner) Add(batch point.Batch) error {
	if len(b.pending) > 0 { // A second batch shows that this is no tiny input, so make room for a whole run.
		b.pending = slices.Grow(b.pending, runSize+len(batch.Points)-len(b.pending))
	}
	if batch.Units == point.Degrees {
		b.addDegrees(batch.Points)
		return b.flushIfFull()
	}
	for _, p := range batch.Points {
		pixel := b.grid.Pixel(Project(b.grid, batch.Units, p.X, p.Y))
		b.add(cell.At(pixel.X, pixel.Y), p.Set, p.Weight)
	}
	return b.flushIfFull()
}

// addDegrees is the fast path for longitudes and latitudes.
func (b *Binner) addDegrees(points []point.Point) {
	b.projected = slices.Grow(b.projected[:0], len(points))
	v := b.projected[:len(points)]
	mercatorSeries().projectAll(v, points, worldSize(b.grid))
	for i, p := range points {
		pixel := b.grid.Pixel((p.X+180)/360, v[i])
		b.add(cell.At(pixel.X, pixel.Y), p.Set, p.Weight)
	}
}

func (b *Binner) add(pos cell.Pos, set uint16, weight float64) {
	count := uint64(1)
	if weight != 1 || b.fractional {
		count = b.countOf(weight)
	}
	b.pending = append(b.pending, cell.Cell{Pos: pos, Set: set, Count: count})
	b.pendingWeight += weight
}

// countOf converts a weight to the unit of pending. It changes that unit to
// millionths at the first weight that needs them.
func (b *Binner) countOf(weight float64) uint64 {
	whole := int64(weight)
	millionths := uint64(math.Round((weight - float64(whole)) * million)) // This may round up to a million.
	if millionths%million != 0 {
		b.useFractions()
	}
	if b.fractional {
		return uint64(whole)*million + millionths
	}
	return uint64(whole) + millionths/million
}

// useFractions makes millionths the unit of pending, and of every later run of b.
func (b *Binner) useFractions() {
	if b.fractional {
		return
	}
	for i := range b.pending {
		b.pending[i].Count *= million
	}
	b.fractional = true
}

func (b *Binner) flushIfFull() error {
	if len(b.pending) < runSize {
		return nil
	}
	return b.flush()
}

// flush sorts, sums and packs the pending cells, and hands them over as a run.
func (b *Binner) flush() error {
	if len(b.pending) == 0 {
		return nil
	}
	b.sorter.Sort(b.pending)
	cells := b.summer.Sum(b.pending[:0], b.pending, 0)
	b.blocks = appendBlocks(b.blocks[:0], cells)

	err := b.runs.add(b.blocks, len(cells), b.fractional, b.pendingWeight)
	b.pending = cells[:0]
	b.pendingWeight = 0
	return err
}
