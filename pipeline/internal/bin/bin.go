// Package bin is the first stage of the model: it turns points into the
// finest cells of a pyramid. Each goroutine sorts what it is given into packed
// runs, and the runs are then merged into one ordered stream.
package bin

import (
	"errors"
	"math"

	"github.com/densitile/densitile/internal/cell"
	"github.com/densitile/densitile/pipeline/internal/source"
	"github.com/densitile/densitile/store"
)

// runSize is the number of points sorted at once: few enough to stay in cache.
const runSize = 1 << 18

// Weights with a fraction are counted in millionths, so that their sums do not
// depend on order.
const (
	decimals = 6
	perWhole = 1e6
)

var errOverflow = errors.New("the weights add up to more than a dataset holds (9e18, or 9e12 if any has a fraction); scale the --weight column down")

// A Binner gathers points into runs. It is a source.Sink.
type Binner struct {
	grid  store.Grid
	units source.Units

	pending    []cell.Cell
	fractional bool    // whether pending counts millionths
	total      float64 // of the weights; near enough to guard against overflow
	runs       []*run
	sorter     cell.Sorter
	summer     cell.Summer
}

// New returns a Binner for points in the given units.
func New(grid store.Grid, units source.Units) *Binner {
	return &Binner{grid: grid, units: units}
}

// Add bins points.
func (b *Binner) Add(points []source.Point) error {
	series, size := mercatorSeries(), float64(int(store.TileSize)<<b.grid.MaxZoom)
	for _, p := range points {
		var u, v float64
		switch b.units {
		case source.Degrees:
			u, v = (p.X+180)/360, series.project(p.Y, size)
		case source.Metres:
			u, v = 0.5+p.X/(2*source.MaxMetres), 0.5-p.Y/(2*source.MaxMetres)
		case source.Plane:
			u, v = b.grid.Project(p.X, p.Y)
		}
		pixel := b.grid.Pixel(u, v)
		count := b.count(p.Weight)
		b.pending = append(b.pending, cell.Cell{Pos: cell.At(pixel.X, pixel.Y), Set: p.Set, Count: count})
		b.total += p.Weight
	}
	if !fits(b.total, b.fractional) {
		return errOverflow
	}
	if len(b.pending) >= runSize {
		b.flush()
	}
	return nil
}

// count converts a weight to the unit of pending, which becomes millionths at
// the first weight that needs them.
func (b *Binner) count(weight float64) uint64 {
	whole := int64(weight)
	var part uint64
	if fraction := weight - float64(whole); fraction != 0 {
		part = uint64(math.Round(fraction * perWhole))
		if part%perWhole != 0 && !b.fractional {
			b.flush()
			b.fractional = true
		}
	}
	if b.fractional {
		return uint64(whole)*perWhole + part
	}
	return uint64(whole) + part/perWhole
}

func fits(total float64, fractional bool) bool {
	if fractional {
		total *= perWhole
	}
	return total < 9e18
}

func (b *Binner) flush() {
	if len(b.pending) == 0 {
		return
	}
	b.sorter.Sort(b.pending)
	b.runs = append(b.runs, newRun(b.summer.Sum(b.pending[:0], b.pending, 0), b.fractional))
	b.pending = b.pending[:0]
}
