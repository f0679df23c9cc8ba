package buffer

import (
	"image"
	"iter"
	"sync"

	"github.com/densitile/densitile/store"
)

// A Spot is the value of one class at one world pixel of a stored zoom.
type Spot struct {
	X, Y  int32
	Class int32
	Value float64
}

var cellBuffers = sync.Pool{New: func() any { return new([]store.Cell) }}

// Read appends to dst the spots in a rectangle of world pixels. A map repeats
// to the east and west, so the rectangle may reach across the antimeridian.
// Any two spots come in the same order whatever rectangle they are read in,
// which makes sums of them equal to the last bit.
func (s *Selection) Read(dst []Spot, data *store.Dataset, zoom int, pixels image.Rectangle) (_ []Spot, err error) {
	cells := cellBuffers.Get().(*[]store.Cell)
	defer cellBuffers.Put(cells)
	size := store.TileSize << zoom
	for shift := range Turns(data.Meta().Grid, size, pixels) {
		if *cells, err = data.Read((*cells)[:0], zoom, pixels.Sub(image.Pt(shift, 0))); err != nil {
			return dst, err
		}
		dst = s.appendSpots(dst, *cells, shift)
	}
	return dst, nil
}

// appendSpots adds up the sets of each class, pixel by pixel.
func (s *Selection) appendSpots(dst []Spot, cells []store.Cell, shift int) []Spot {
	var latest [MaxClasses]int // one more than the index of each class's last spot
	var p image.Point
	var pixelStart int
	for i, c := range cells {
		if i == 0 || c.Pos != cells[i-1].Pos {
			p, pixelStart = c.Pos.Point(), len(dst)
		}
		switch class, value, ok := s.Value(c); {
		case !ok:
		case latest[class] > pixelStart:
			dst[latest[class]-1].Value += value
		default:
			dst = append(dst, Spot{int32(p.X + shift), int32(p.Y), int32(class), value})
			latest[class] = len(dst)
		}
	}
	return dst
}

// Turns yields, from west to east, the x at which each copy of the world that
// meets a rectangle starts. The world is size pixels wide; a plane has one copy.
func Turns(grid store.Grid, size int, pixels image.Rectangle) iter.Seq[int] {
	return func(yield func(int) bool) {
		if grid.Plane {
			yield(0)
			return
		}
		first := pixels.Min.X - (pixels.Min.X%size+size)%size
		for shift := first; shift < pixels.Max.X && yield(shift); shift += size {
		}
	}
}
