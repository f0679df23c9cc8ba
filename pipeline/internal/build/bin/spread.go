package bin

import (
	"image"
	"math"
	"math/rand/v2"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// Random and area binning take cells, not rows. The cells come from a grid so fine
// that each is one position of the data. They are summed and in order, so the result
// does not depend on the order of the rows. Their times are minutes, and they have no sums.

// AddAtRandom is random binning of the cells of a finer schema. Each point goes to one
// of the four pixels whose centres surround it, the nearer the likelier: Equation 2 of
// "Binning Strategies and Related Loss for Binned Scatterplots of Large Data".
func (b *Binner) AddAtRandom(cells Cells, fine dtile.Schema) error {
	size := worldSize(b.grid)
	return forEachCell(cells, func(c cell.Cell, minute period.Slot) error {
		u, v := centreOf(fine.Grid, c.Pos)
		return b.jitter(u*size, v*size, c, minute, fine.Amount(c.Count))
	})
}

// AddByArea is area binning of the cells of a finer schema. Each count is shared over
// all the ground that rounds to its position, which is one step wide and one high.
func (b *Binner) AddByArea(cells Cells, fine dtile.Schema, footprint Footprint) error {
	b.useFractions()
	size := worldSize(b.grid)
	units := footprint.Units
	halfX, halfY := footprint.Steps[0]/2, footprint.Steps[1]/2
	return forEachCell(cells, func(c cell.Cell, minute period.Slot) error {
		u, v := centreOf(fine.Grid, c.Pos)
		x, y := unproject(fine.Grid, units, u, v)
		left, top := Project(b.grid, units, x-halfX, y+halfY)
		right, bottom := Project(b.grid, units, x+halfX, y-halfY)
		area := rect{left: left * size, top: top * size, right: right * size, bottom: bottom * size}
		return b.spread(area, c.Set, minute, fine.Amount(c.Count))
	})
}

func forEachCell(cells Cells, visit func(c cell.Cell, minute period.Slot) error) error {
	for batch, err := range cells {
		if err != nil {
			return err
		}
		for i, c := range batch.Cells {
			minute := period.Undated
			if batch.Timed {
				minute = batch.Times[i]
			}
			if err := visit(c, minute); err != nil {
				return err
			}
		}
	}
	return nil
}

// jitter bins each unit of a cell's weight at random within half a pixel of (x, y). The
// cell's position, set and minute seed the generator, so every build falls the same way.
func (b *Binner) jitter(x, y float64, c cell.Cell, minute period.Slot, weight float64) error {
	// Above this weight chance would hardly show, so each pixel is given its expected share.
	const mostDraws = 1 << 16
	if weight > mostDraws {
		return b.spread(rect{left: x - 0.5, top: y - 0.5, right: x + 0.5, bottom: y + 0.5}, c.Set, minute, weight)
	}
	var random rand.PCG
	random.Seed(noise.Mix(uint64(c.Pos)), noise.Mix(uint64(minute)<<32+uint64(c.Set)+1))
	for ; weight >= point.MinWeight; weight-- {
		column := math.Floor(x + noise.Unit(random.Uint64()) - 0.5)
		row := math.Floor(y + noise.Unit(random.Uint64()) - 0.5)
		b.add(b.intoWorld(int(column), int(row)), c.Set, min(weight, 1))
		b.addTime(minute)
	}
	return b.flushIfFull()
}

// intoWorld wraps a pixel round the antimeridian of a map, and clamps it at every other edge.
func (b *Binner) intoWorld(x, y int) cell.Pos {
	size := dtile.WorldSize(b.grid.MaxZoom)
	y = max(0, min(y, size-1))
	if b.grid.Plane {
		return cell.At(max(0, min(x, size-1)), y)
	}
	return cell.At((x%size+size)%size, y)
}

// spread shares a weight among the pixels under a rectangle, by area.
//
// Counts are integers, so the shares must be rounded. It is their running sum that is
// rounded down, which keeps the total. That sum starts at a random fraction, which
// makes each pixel's expected count its exact share.
func (b *Binner) spread(area rect, set uint16, minute period.Slot, weight float64) error {
	count := b.countOf(weight)
	b.pendingWeight += weight
	if count == 0 {
		return nil
	}
	area = area.snapped(worldSize(b.grid))
	first, last := area.pixels()

	const seedsPerPixel = 64 // Rectangles that start in the same pixel still get different fractions.
	seed := noise.At(int(area.left*seedsPerPixel), int(area.top*seedsPerPixel))
	runningSum := noise.Unit(noise.Mix(seed + count + uint64(minute)<<32))
	var given uint64
	for y := first.Y; y <= last.Y; y++ {
		rowShare := shareInPixel(y, area.top, area.bottom)
		for x := first.X; x <= last.X; x++ {
			runningSum += float64(count) * shareInPixel(x, area.left, area.right) * rowShare
			due := min(uint64(runningSum), count)
			if image.Pt(x, y) == last { // Floating point must not lose any of the count.
				due = count
			}
			if due > given {
				b.pending.Cells = append(b.pending.Cells, cell.Cell{Pos: b.intoWorld(x, y), Set: set, Count: due - given})
				b.addTime(minute)
				given = due
			}
		}
		if err := b.flushIfFull(); err != nil {
			return err
		}
	}
	return nil
}

// A rect is a rectangle in the finest pixels of a Binner, with fractions.
type rect struct{ left, top, right, bottom float64 }

// snapped rounds the edges to a millionth, so that one which is meant to be a pixel's
// edge is one. It also ends the rectangle a pixel past the top and bottom of a world
// that is size pixels high, since the poles project to infinity.
func (r rect) snapped(size float64) rect {
	snap := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	return rect{
		left:   snap(r.left),
		top:    max(snap(r.top), -1),
		right:  snap(r.right),
		bottom: min(snap(r.bottom), size+1),
	}
}

// pixels returns the top left and bottom right pixels under r. Even a rectangle with no area has one.
func (r rect) pixels() (first, last image.Point) {
	first.X = int(math.Floor(r.left))
	first.Y = int(math.Floor(r.top))
	last.X = max(int(math.Ceil(r.right))-1, first.X)
	last.Y = max(int(math.Ceil(r.bottom))-1, first.Y)
	return first, last
}

// shareInPixel returns how much of an interval lies in one column or row of pixels, from 0 to 1.
func shareInPixel(pixel int, from, to float64) float64 {
	if to <= from {
		return 1
	}
	return (min(float64(pixel+1), to) - max(float64(pixel), from)) / (to - from)
}
