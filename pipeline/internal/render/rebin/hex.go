package rebin

import (
	"image"
	"math"

	"github.com/paulmach/orb"
)

// columns cuts the x axis into equal parts. On a map a whole number of them
// go round the world, so that bins meet across the antimeridian.
type columns struct {
	width float64
	count int // round the world; 0 on a plane
	world float64
}

func newColumns(width float64, world int, wraps bool) columns {
	if !wraps {
		return columns{width: width}
	}
	count := max(math.Round(float64(world)/width), 1)
	return columns{float64(world) / count, int(count), float64(world)}
}

// split returns x in columns, as a whole number and a remainder that is the
// same to the last bit on every turn of the world.
func (c columns) split(x float64) (column int, rest float64) {
	if c.count > 0 && (x < 0 || x >= c.world) {
		turn := math.Floor(x / c.world)
		column, x = int(turn)*c.count, x-turn*c.world
	}
	whole := math.Floor(x / c.width)
	return column + int(whole), x/c.width - whole
}

func floor(v float64) int { return int(math.Floor(v)) }

// Hexagons stand on their points, and every odd row is moved half a step east.
type Hexagons struct {
	columns
	pitch float64 // from row to row
}

// NewHexagons returns hexagons that are, as nearly as wrapping allows, size wide.
func NewHexagons(size float64, world int, wraps bool) Hexagons {
	return Hexagons{newColumns(size, world, wraps), size * math.Sqrt(3) / 2}
}

// Locator implements Shape.
func (h Hexagons) Locator(image.Rectangle) func(orb.Point) image.Point { return h.Locate }

// Locate returns the hexagon with the nearest centre, which is in one of two rows.
func (h Hexagons) Locate(p orb.Point) image.Point {
	column, dx := h.split(p[0])
	row := floor(p[1] / h.pitch)
	even, odd, dy := row, row+1, p[1]/h.pitch-float64(row)
	if row&1 == 1 {
		even, odd, dy = odd, even, 1-dy
	}
	toOdd := math.Abs(dx - 0.5)
	if toEven := 0.5 - toOdd; toOdd*toOdd+0.75*(1-dy)*(1-dy) < toEven*toEven+0.75*dy*dy {
		return image.Pt(column, odd)
	}
	return image.Pt(column+int(2*dx), even)
}

// Keys implements Shape.
func (h Hexagons) Keys(pixels image.Rectangle) image.Rectangle {
	b := boundOf(pixels)
	return image.Rect(floor(b.Min[0]/h.width), floor(b.Min[1]/h.pitch+1./3), floor(b.Max[0]/h.width+0.5)+1, floor(b.Max[1]/h.pitch+2./3)+1)
}

// Pixels implements Shape.
func (h Hexagons) Pixels(keys image.Rectangle) image.Rectangle {
	b := boundOf(keys)
	return image.Rect(floor((b.Min[0]-0.5)*h.width), floor((b.Min[1]-2./3)*h.pitch), floor(b.Max[0]*h.width)+1, floor((b.Max[1]-1./3)*h.pitch)+1)
}

// Outline implements Shape.
func (h Hexagons) Outline(dst orb.Ring, key image.Point) orb.Ring {
	c := h.Centre(key)
	for _, corner := range [...][2]float64{{0, -2}, {1, -1}, {1, 1}, {0, 2}, {-1, 1}, {-1, -1}, {0, -2}} {
		dst = append(dst, orb.Point{c[0] + corner[0]*h.width/2, c[1] + corner[1]*h.pitch/3})
	}
	return dst
}

// Centre implements Shape.
func (h Hexagons) Centre(key image.Point) orb.Point {
	return orb.Point{(float64(key.X) + float64(key.Y&1)/2) * h.width, float64(key.Y) * h.pitch}
}

// Radius implements Shape.
func (h Hexagons) Radius() int { return int(max(h.width/2, h.pitch*2/3)) + 1 }

// SmallArea implements Shape.
func (h Hexagons) SmallArea() float64 { return h.width * h.pitch }
