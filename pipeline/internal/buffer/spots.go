package buffer

import (
	"image"
	"iter"
	"slices"

	"github.com/densitile/densitile/internal/cell"
	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/internal/pool"
)

// A Spot is the value of one class at one world pixel of a stored zoom.
type Spot struct {
	X, Y  int32
	Class int32
	Value float64
}

var cellBuffers = pool.New[[]dtile.Cell]()

// Read appends to dst the spots in a rectangle of world pixels. A map repeats
// to the east and west, so the rectangle may reach across the antimeridian.
// Any two spots come in the same order whatever rectangle they are read in,
// which makes sums of them equal to the last bit.
func (s *Selection) Read(dst []Spot, data *dtile.File, zoom int, pixels image.Rectangle) (_ []Spot, err error) {
	cells := cellBuffers.Get()
	defer cellBuffers.Put(cells)
	size := dtile.TileSize << zoom
	for shift := range Turns(data.Meta().Grid, size, pixels) {
		if *cells, err = data.Read((*cells)[:0], zoom, pixels.Sub(image.Pt(shift, 0))); err != nil {
			return dst, err
		}
		dst = s.appendSpots(dst, *cells, shift)
	}
	return dst, nil
}

func (s *Selection) appendSpots(dst []Spot, cells []dtile.Cell, shift int) []Spot {
	start := len(dst)
	dst = slices.Grow(dst, len(cells))[:start+len(cells)]
	n := start
	tile, corner := ^cell.Pos(0), image.Point{}
	for _, c := range cells {
		if c.Pos.Out(8) != tile {
			tile = c.Pos.Out(8)
			corner = tile.Square(8).Min.Add(image.Pt(shift, 0))
		}
		if class, value, ok := s.Value(c); ok {
			p := corner.Add(c.Pos.InTile())
			dst[n] = Spot{int32(p.X), int32(p.Y), int32(class), value}
			n++
		}
	}
	if s.merges {
		n = start + len(merge(dst[start:n]))
	}
	return dst[:n]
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
