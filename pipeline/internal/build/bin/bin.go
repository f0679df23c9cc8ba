// Package bin is the first stage of the model: it turns points into the
// finest cells of a pyramid. Each goroutine sorts what it is given into packed
// runs, which move to disk if they outgrow the memory budget, and the runs are
// merged into one ordered stream.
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

// Weights with a fraction are counted in millionths, so that their sums do not
// depend on order.
const (
	decimals = 6
	perWhole = 1e6
)

// ErrOverflow is the error for a total that no dataset can hold.
var ErrOverflow = errors.New("the weights add up to more than a dataset holds (9e18, or 9e12 if any has a fraction); scale the --weight column down")

// A Binner gathers one goroutine's points into runs. It is a point.Sink.
type Binner struct {
	grid dtile.Grid
	runs *Runs

	pending    []cell.Cell
	fractional bool    // whether pending counts millionths
	total      float64 // of the weights in pending; near enough to guard against overflow
	southings  []float64
	blocks     []byte
	sorter     cell.Sorter
	summer     cell.Summer
}

// Add bins points.
func (b *Binner) Add(batch point.Batch) error {
	if len(b.pending) > 0 { // This is no tiny input, so spare it growing step by step.
		b.pending = slices.Grow(b.pending, runSize+len(batch.Points)-len(b.pending))
	}
	if batch.Units == point.Degrees {
		b.addDegrees(batch.Points)
	} else {
		for _, p := range batch.Points {
			pixel := b.grid.Pixel(Project(b.grid, batch.Units, p.X, p.Y))
			b.add(cell.At(pixel.X, pixel.Y), p.Set, p.Weight)
		}
	}
	return b.flushIfFull()
}

// addDegrees projects all the latitudes first. A short loop lets the processor work on several at once.
func (b *Binner) addDegrees(points []point.Point) {
	series, size := mercatorSeries(), worldSize(b.grid)
	b.southings = slices.Grow(b.southings[:0], len(points))
	southings := b.southings[:len(points)]
	for i := range points {
		southings[i] = series.project(points[i].Y, size)
	}
	for i, p := range points {
		pixel := b.grid.Pixel((p.X+180)/360, southings[i])
		b.add(cell.At(pixel.X, pixel.Y), p.Set, p.Weight)
	}
}

// worldSize returns the width of the world in a grid's finest pixels.
func worldSize(grid dtile.Grid) float64 { return float64(int(dtile.TileSize) << grid.MaxZoom) }

// Project returns the place in the world of a point in some units.
func Project(grid dtile.Grid, units point.Units, x, y float64) (u, v float64) {
	switch units {
	case point.Metres:
		return 0.5 + x/(2*point.MaxMetres), 0.5 - y/(2*point.MaxMetres)
	case point.Pixels:
		size := worldSize(grid)
		return (x + 0.5) / size, (y + 0.5) / size
	default:
		return grid.Project(x, y)
	}
}

func (b *Binner) add(pos cell.Pos, set uint16, weight float64) {
	count := uint64(1)
	if weight != 1 || b.fractional {
		count = b.count(weight)
	}
	b.pending, b.total = append(b.pending, cell.Cell{Pos: pos, Set: set, Count: count}), b.total+weight
}

// count converts a weight to the unit of pending, which becomes millionths at
// the first weight that needs them.
func (b *Binner) count(weight float64) uint64 {
	whole := int64(weight)
	part := uint64(math.Round((weight - float64(whole)) * perWhole))
	if part%perWhole != 0 {
		b.useFractions()
	}
	if b.fractional {
		return uint64(whole)*perWhole + part
	}
	return uint64(whole) + part/perWhole
}

func (b *Binner) useFractions() {
	if b.fractional {
		return
	}
	for i := range b.pending {
		b.pending[i].Count *= perWhole
	}
	b.fractional = true
}

// Fits reports whether a dataset can hold a total.
func Fits(total float64, fractional bool) bool {
	if fractional {
		total *= perWhole
	}
	return total < 9e18
}

func (b *Binner) flushIfFull() error {
	if len(b.pending) < runSize {
		return nil
	}
	return b.flush()
}

func (b *Binner) flush() error {
	if len(b.pending) == 0 {
		return nil
	}
	b.sorter.Sort(b.pending)
	cells, total := b.summer.Sum(b.pending[:0], b.pending, 0), b.total
	b.pending, b.total, b.blocks = cells[:0], 0, appendBlocks(b.blocks[:0], cells)
	return b.runs.add(b.blocks, len(cells), b.fractional, total)
}
