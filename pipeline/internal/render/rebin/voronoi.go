package rebin

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	// jitter is how far a site may lie from the middle of its square, in
	// squares. At this much the nearest site is always in an adjoining square.
	jitter = 0.32
	// overhang is how far a cell may then reach beyond its square.
	overhang = 0.67
)

// Scattered is the Voronoi cells of one site in each square of a grid, placed
// by a hash of the square.
type Scattered struct {
	columns
}

// NewScattered returns cells of which, on average, perTile fill a tile.
func NewScattered(perTile, world int, wraps bool) Scattered {
	return Scattered{newColumns(dtile.TileSize/math.Sqrt(float64(perTile)), world, wraps)}
}

// site returns where a square's site lies within it, from 0 to 1 each way.
func (s Scattered) site(key image.Point) orb.Point {
	if s.count > 0 {
		key.X = (key.X%s.count + s.count) % s.count
	}
	bits := noise.At(key.X, key.Y)
	return orb.Point{0.5 + jitter*(2*noise.Unit(bits)-1), 0.5 + jitter*(2*noise.Unit(bits<<32)-1)}
}

// Locator implements Shape.
func (s Scattered) Locator(keys image.Rectangle) func(orb.Point) image.Point {
	known := keys.Inset(-3)
	sites := make([]orb.Point, 0, known.Dx()*known.Dy())
	for y := known.Min.Y; y < known.Max.Y; y++ {
		for x := known.Min.X; x < known.Max.X; x++ {
			sites = append(sites, s.site(image.Pt(x, y)))
		}
	}
	return func(p orb.Point) image.Point {
		column, px := s.split(p[0])
		row := floor(p[1] / s.width)
		py, middle := p[1]/s.width-float64(row), (row-known.Min.Y)*known.Dx()+column-known.Min.X
		// Distances order as their bits do. With the site's index in the lowest, the least is found without a branch.
		least := uint64(math.MaxUint64)
		for j := range 3 {
			for i, site := range (*[3]orb.Point)(sites[middle+(j-1)*known.Dx()-1:]) {
				dx, dy := site[0]+float64(i-1)-px, site[1]+float64(j-1)-py
				least = min(least, math.Float64bits(dx*dx+dy*dy)&^15|uint64(4*j+i))
			}
		}
		return image.Pt(column+int(least%4)-1, row+int(least/4%4)-1)
	}
}

func (s Scattered) squares(b orb.Bound, k float64) image.Rectangle {
	return image.Rect(floor(b.Min[0]*k), floor(b.Min[1]*k), floor(b.Max[0]*k)+1, floor(b.Max[1]*k)+1)
}

// Keys implements Shape.
func (s Scattered) Keys(pixels image.Rectangle) image.Rectangle {
	return s.squares(boundOf(pixels).Pad(overhang*s.width), 1/s.width)
}

// Pixels implements Shape.
func (s Scattered) Pixels(keys image.Rectangle) image.Rectangle {
	return s.squares(boundOf(keys).Pad(overhang), s.width)
}

// Outline implements Shape.
func (s Scattered) Outline(dst orb.Ring, key image.Point) orb.Ring {
	own := s.site(key)
	cell := boundary.NewCell(own, orb.Bound{Max: orb.Point{1, 1}}.Pad(1))
	for j := -2; j <= 2; j++ {
		for i := -2; i <= 2; i++ {
			other := s.site(key.Add(image.Pt(i, j)))
			cell.Yield(orb.Point{other[0] + float64(i), other[1] + float64(j)})
		}
	}
	for _, p := range cell.Ring() {
		dst = append(dst, orb.Point{(float64(key.X) + p[0]) * s.width, (float64(key.Y) + p[1]) * s.width})
	}
	return dst
}

// Centre implements Shape.
func (s Scattered) Centre(key image.Point) orb.Point {
	site := s.site(key)
	return orb.Point{(float64(key.X) + site[0]) * s.width, (float64(key.Y) + site[1]) * s.width}
}

// Radius implements Shape.
func (s Scattered) Radius() int { return int((0.5+jitter)*math.Sqrt2*s.width) + 1 }

// SmallArea implements Shape.
func (s Scattered) SmallArea() float64 { return s.width * s.width / 2 }
