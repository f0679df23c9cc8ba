package buffer

import (
	"image"
	"iter"
	"slices"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// A Spot is the value of one class at one world pixel of a stored zoom.
type Spot struct {
	X, Y  int32
	Class int32
	Value float64
}

// Spots visits spots a batch at a time, so that those of a dense window need
// never leave the processor's cache. A batch is valid only during its visit.
// The spots of a pixel come together, in one batch, with one for each class at most.
type Spots func(visit func(batch []Spot))

// Batch returns spots that are already in memory.
func Batch(spots []Spot) Spots { return func(visit func([]Spot)) { visit(spots) } }

// Within leaves out the spots beyond a rectangle.
func (spots Spots) Within(r image.Rectangle) Spots {
	return func(visit func([]Spot)) {
		spots(func(batch []Spot) {
			start := 0
			for i, s := range batch {
				if !image.Pt(int(s.X), int(s.Y)).In(r) {
					if start < i {
						visit(batch[start:i])
					}
					start = i + 1
				}
			}
			visit(batch[start:])
		})
	}
}

var batches = pool.New[[]Spot]()

// Scan visits the spots in a rectangle of world pixels, as Spots does. A map
// repeats to the east and west, so the rectangle may reach across the
// antimeridian. Any two spots come in the same order whatever rectangle they
// are read in, which makes sums of them equal to the last bit.
func (s *Selection) Scan(data *dtile.File, zoom int, pixels image.Rectangle, visit func(batch []Spot)) error {
	batch := batches.Get()
	defer batches.Put(batch)
	return scanTurns(data, zoom, pixels, func(cells []dtile.Cell, shift int) {
		*batch = s.appendSpots((*batch)[:0], cells, shift)
		visit(*batch)
	})
}

// Read appends to dst all the spots that Scan would visit.
func (s *Selection) Read(dst []Spot, data *dtile.File, zoom int, pixels image.Rectangle) ([]Spot, error) {
	err := scanTurns(data, zoom, pixels, func(cells []dtile.Cell, shift int) { dst = s.appendSpots(dst, cells, shift) })
	return dst, err
}

func scanTurns(data *dtile.File, zoom int, pixels image.Rectangle, visit func(cells []dtile.Cell, shift int)) error {
	for shift := range Turns(data.Meta().Grid, dtile.TileSize<<zoom, pixels) {
		if err := data.Scan(zoom, pixels.Sub(image.Pt(shift, 0)), func(cells []dtile.Cell) { visit(cells, shift) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *Selection) appendSpots(dst []Spot, cells []dtile.Cell, shift int) []Spot {
	start := len(dst)
	dst = slices.Grow(dst, len(cells))[:start+len(cells)]
	for spots := dst[start:]; len(cells) > 0; {
		tile, n := cells[0].Pos.Out(8), len(cells)
		if cells[n-1].Pos.Out(8) != tile {
			n = cell.Search(cells, (tile+1)<<16)
		}
		corner := tile.Square(8).Min
		convert(spots, cells[:n], s.sets, uint64(uint32(corner.X+shift))|uint64(corner.Y)<<32)
		spots, cells = spots[n:], cells[n:]
	}
	if s.drops {
		dst = dst[:start+len(slices.DeleteFunc(dst[start:], func(s Spot) bool { return s.Class < 0 }))]
	}
	if s.merges {
		dst = dst[:start+len(merge(dst[start:]))]
	}
	return dst
}

// convert writes a spot for each cell of the tile whose corner is x | y<<32.
//
//go:noinline
func convert(spots []Spot, cells []dtile.Cell, sets []setUse, corner uint64) {
	spots = spots[:len(cells)]
	for i := range cells {
		c := &cells[i]
		set, xy := &sets[c.Set], corner|c.Pos.InTile()
		spots[i] = Spot{int32(xy), int32(xy >> 32), set.class, float64(int64(c.Count)) * set.factor}
	}
}

// merge adds up, in place, the spots that share a pixel and a class.
func merge(spots []Spot) []Spot {
	var latest [MaxClasses]int // one more than the index of each class's last spot
	merged := spots[:0]
	for _, s := range spots {
		if i := latest[s.Class] - 1; i >= 0 && merged[i].X == s.X && merged[i].Y == s.Y {
			merged[i].Value += s.Value
		} else {
			merged = append(merged, s)
			latest[s.Class] = len(merged)
		}
	}
	return merged
}

// Turns yields, from west to east, the x at which each copy of the world that
// meets a rectangle starts. The world is size pixels wide; a plane has one copy.
func Turns(grid dtile.Grid, size int, pixels image.Rectangle) iter.Seq[int] {
	return func(yield func(int) bool) {
		if grid.Plane {
			yield(0)
			return
		}
		first := pixels.Min.X - (pixels.Min.X%size+size)%size
		for shift := first; shift < pixels.Max.X; shift += size {
			if !yield(shift) {
				return
			}
		}
	}
}
