// Package bin is the first stage of the model: it turns points into the finest
// cells of a pyramid, by an external merge sort.
//
// Each goroutine has a Binner, which sorts what it is given into packed runs. Runs
// keeps those, and moves them to disk if they outgrow the memory budget. At the end
// Merge adds the runs up into one ordered stream of cells.
//
// A FootprintFinder watches the same points for their extent and rounding, and a
// RowSampler for the dataset's sample of rows.
package bin

import (
	"errors"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// runSize is the number of points sorted at once: few enough to stay in cache.
const runSize = 1 << 18

// runLen returns the length of a run of some shape. Times and sums are gathered after the sort, in no order, which
// takes a smaller run to stay in cache.
func runLen(shape cell.Shape) int {
	if shape.IsPlain() {
		return runSize
	}
	return min(runSize/4, shape.Fit(runSize/2))
}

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
	// Sampler, if not nil, is shown every point.
	Sampler *RowSampler

	grid dtile.Grid
	runs *Runs

	// pending is the next run, not yet sorted. Its times are minutes.
	pending cell.Batch
	// pendingWeight is near enough to the sum of pending to guard against overflow.
	pendingWeight float64
	// precision is that of pending. It only ever gets finer.
	precision Precision

	// These are scratch space, kept to spare allocation.
	projected []float64
	blocks    []byte
	combiner  cell.Combiner
}

// Add bins points. It may wait while another Binner spills runs to disk.
func (b *Binner) Add(batch point.Batch) error {
	first := b.pending.Len()
	if first > 0 { // A second batch shows that this is no tiny input, so make room for a whole run.
		b.pending.Reserve(runLen(b.pending.Shape) + len(batch.Points))
	}
	switch batch.Units {
	case point.Degrees:
		b.addDegrees(batch.Points)
	case point.Pixels:
		for _, p := range batch.Points {
			b.add(cell.At(int(p.X), int(p.Y)), p.Set, p.Weight)
		}
	default:
		for _, p := range batch.Points {
			pixel := b.grid.Pixel(Project(b.grid, batch.Units, p.X, p.Y))
			b.add(cell.At(pixel.X, pixel.Y), p.Set, p.Weight)
		}
	}
	for i := 0; i < len(batch.Points) && b.pending.Timed; i++ {
		b.pending.Times = append(b.pending.Times, batch.Points[i].Time)
	}
	if b.pending.Measures > 0 {
		b.addMeasures(first, batch.Measures)
	}
	if b.Sampler != nil {
		b.Sampler.add(b.pending.Cells[first:], batch)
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

// add adds a cell. The caller adds its time and its sums, if pending has any.
func (b *Binner) add(pos cell.Pos, set uint16, weight float64) {
	count := uint64(1)
	if weight != 1 || b.precision.Decimals > 0 {
		count = b.countOf(weight)
	}
	b.pending.Cells = append(b.pending.Cells, cell.Cell{Pos: pos, Set: set, Count: count})
	b.pendingWeight += weight
}

// addTime gives a minute to the cell that was last added.
func (b *Binner) addTime(minute period.Slot) {
	if b.pending.Timed {
		b.pending.Times = append(b.pending.Times, minute)
	}
}

// addMeasures gives the cells from the first on their sums, from a value of each measure for each.
func (b *Binner) addMeasures(first int, values []float64) {
	b.pending.Resize(b.pending.Len())
	rows := b.pending.Slice(first, b.pending.Len())
	for measure := range rows.Measures {
		summed := &b.precision.Sums[measure]
		for row, c := range rows.Cells {
			i := row*rows.Measures + measure
			if math.IsNaN(values[i]) {
				rows.Sums[i] = cell.Sum{Missing: c.Count}
				continue
			}
			summed.Largest = max(summed.Largest, math.Abs(values[i]))
			rows.Sums[i] = cell.Sum{Total: b.valueOf(values[i], measure).Times(cell.Int128{Lo: c.Count})}
		}
	}
}

// valueOf converts a value to the unit of its measure in pending. It makes that unit finer if the value needs it.
func (b *Binner) valueOf(v float64, measure int) cell.Int128 {
	summed := &b.precision.Sums[measure]
	if n, isExact := inPlaces(v, summed.Decimals); isExact {
		return cell.Int128Of(n)
	}
	n, places := decimalOf(v)
	if places > summed.Decimals {
		b.refine(func(p *Precision) { p.Sums[measure].Decimals = places })
	}
	return cell.Int128Of(n).Times(cell.Pow10(summed.Decimals - places))
}

// countOf converts a weight to the unit of pending. It changes that unit to
// millionths at the first weight that needs them.
func (b *Binner) countOf(weight float64) uint64 {
	whole := int64(weight)
	millionths := uint64(math.Round((weight - float64(whole)) * million)) // This may round up to a million.
	if millionths%million != 0 {
		b.useFractions()
	}
	if b.precision.Decimals > 0 {
		return uint64(whole)*million + millionths
	}
	return uint64(whole) + millionths/million
}

// useFractions makes millionths the unit of the counts of pending, and of every later run of b.
func (b *Binner) useFractions() {
	if b.precision.Decimals == 0 {
		b.refine(func(p *Precision) { p.Decimals = fractionDecimals })
	}
}

// refine changes the precision, and pending with it.
func (b *Binner) refine(change func(*Precision)) {
	before := b.precision.clone()
	change(&b.precision)
	before.refine(b.pending, b.precision)
}

func (b *Binner) flushIfFull() error {
	if b.pending.Len() < runLen(b.pending.Shape) {
		return nil
	}
	return b.flush()
}

// flush sorts, sums and packs the pending cells, and hands them over as a run.
func (b *Binner) flush() error {
	if b.pending.Len() == 0 {
		return nil
	}
	b.combiner.Combine(&b.pending)
	b.blocks = appendBlocks(b.blocks[:0], b.pending)
	added := tally{weight: b.pendingWeight, cells: int64(b.pending.Len()), precision: b.precision.clone()}
	added.times.Add(b.pending.Times)

	b.pending.Resize(0)
	b.pendingWeight = 0
	return b.runs.add(b.blocks, added)
}
