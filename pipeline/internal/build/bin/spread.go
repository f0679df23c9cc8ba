package bin

import (
	"image"
	"iter"
	"math"
	"math/rand/v2"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A patch is a rectangle in the finest pixels of a binner, with fractions.
type patch struct{ left, top, right, bottom float64 }

// Respread bins cells again, from a grid so fine that each is one position of
// the data. Taking them in order, summed, makes the result independent of the
// order of rows. If random, each point goes to one of the pixels whose centres
// surround it, the nearer the likelier (Equation 2 of "Binning Strategies and
// Related Loss for Binned Scatterplots of Large Data"); otherwise each count is
// shared over the ground of its steps.
func (b *Binner) Respread(cells iter.Seq2[[]cell.Cell, error], from dtile.Schema, m Measurement, random bool) error {
	fine, size := worldSize(from.Grid), worldSize(b.grid)
	if !random {
		b.useFractions()
	}
	for batch, err := range cells {
		for i := 0; i < len(batch) && err == nil; i++ {
			c := batch[i]
			u, v := (float64(c.Pos.Point().X)+0.5)/fine, (float64(c.Pos.Point().Y)+0.5)/fine
			if random {
				err = b.toss(u*size, v*size, c, from.Amount(c.Count))
				continue
			}
			x, y := from.Grid.Unproject(u, v)
			if m.Units == point.Metres {
				x, y = (u-0.5)*2*point.MaxMetres, (0.5-v)*2*point.MaxMetres
			}
			left, top := Project(b.grid, m.Units, x-m.Steps[0]/2, y+m.Steps[1]/2)
			right, bottom := Project(b.grid, m.Units, x+m.Steps[0]/2, y-m.Steps[1]/2)
			err = b.spread(patch{left * size, top * size, right * size, bottom * size}, c.Set, from.Amount(c.Count))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// toss bins each unit of a weight at random within half a pixel of (x, y).
func (b *Binner) toss(x, y float64, seed cell.Cell, weight float64) error {
	const mostTossed = 1 << 16 // Beyond this, chance is lost in the crowd.
	if weight > mostTossed {
		return b.spread(patch{x - 0.5, y - 0.5, x + 0.5, y + 0.5}, seed.Set, weight)
	}
	var pcg rand.PCG
	pcg.Seed(noise.Mix(uint64(seed.Pos)), noise.Mix(uint64(seed.Set)+1))
	for ; weight >= 0.5/perWhole; weight-- {
		column := math.Floor(x + noise.Unit(pcg.Uint64()) - 0.5)
		row := math.Floor(y + noise.Unit(pcg.Uint64()) - 0.5)
		b.add(b.wrap(int(column), int(row)), seed.Set, min(weight, 1))
	}
	return b.flushIfFull()
}

// wrap brings a pixel into the world.
func (b *Binner) wrap(x, y int) cell.Pos {
	size := dtile.TileSize << b.grid.MaxZoom
	if b.grid.Plane {
		x = max(0, min(x, size-1))
	}
	return cell.At((x%size+size)%size, max(0, min(y, size-1)))
}

// spread shares a weight among the pixels under a patch, by area. Rounding the
// running sum, from a random start, keeps the total and is fair to every pixel.
func (b *Binner) spread(p patch, set uint16, weight float64) error {
	count := b.count(weight)
	if b.total += weight; count == 0 {
		return nil
	}
	// What is meant to be a pixel's edge is one, and nothing lies far beyond the poles.
	size := worldSize(b.grid)
	snap := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	p = patch{snap(p.left), max(snap(p.top), -1), snap(p.right), min(snap(p.bottom), size+1)}
	first := image.Pt(int(math.Floor(p.left)), int(math.Floor(p.top)))
	last := image.Pt(max(int(math.Ceil(p.right))-1, first.X), max(int(math.Ceil(p.bottom))-1, first.Y))
	owed, given := noise.Unit(noise.Mix(noise.At(int(p.left*64), int(p.top*64))+count)), uint64(0)
	share := func(pixel int, from, to float64) float64 {
		if to <= from {
			return 1
		}
		return (min(float64(pixel+1), to) - max(float64(pixel), from)) / (to - from)
	}
	for y := first.Y; y <= last.Y; y++ {
		for x := first.X; x <= last.X; x++ {
			owed += float64(count) * share(x, p.left, p.right) * share(y, p.top, p.bottom)
			due := min(uint64(owed), count)
			if image.Pt(x, y) == last {
				due = count
			}
			if due > given {
				b.pending, given = append(b.pending, cell.Cell{Pos: b.wrap(x, y), Set: set, Count: due - given}), due
			}
		}
		if err := b.flushIfFull(); err != nil {
			return err
		}
	}
	return nil
}
