package dtile

import (
	"errors"
	"fmt"
	"image"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

// TileSize is the width of a tile in pixels.
const TileSize = 1 << tileBits

const tileBits = 8

// DefaultMaxZoom gives cells of 2.4 metres at the equator.
const DefaultMaxZoom = 16

// A Box is a rectangle in data coordinates: degrees on a map, the data's own
// units on a plane. On a map, West > East crosses the antimeridian.
type Box struct {
	West, South, East, North float64
}

// UnmarshalText reads "west,south,east,north".
func (b *Box) UnmarshalText(text []byte) error {
	sides := []*float64{&b.West, &b.South, &b.East, &b.North}
	fields := strings.Split(string(text), ",")
	if len(fields) != len(sides) {
		return fmt.Errorf("%q is not west,south,east,north", text)
	}
	for i, field := range fields {
		v, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("%q in %q is not a number", field, text)
		}
		*sides[i] = v
	}
	if b.South > b.North {
		return fmt.Errorf("in %q south is above north; the order is west,south,east,north", text)
	}
	return nil
}

// MarshalText writes what UnmarshalText reads.
func (b Box) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%v,%v,%v,%v", b.West, b.South, b.East, b.North), nil
}

// A Grid lays data coordinates onto the world: a square whose corners are
// (0, 0) in the north-west and (1, 1) in the south-east, and which is
// TileSize << zoom pixels wide.
type Grid struct {
	// Plane is false for a Web Mercator map.
	Plane bool `json:"plane,omitzero"`
	// Extent is the part of a plane that the world covers.
	Extent Box `json:"extent,omitzero"`
	// MaxZoom is the zoom of the finest cells.
	MaxZoom int `json:"maxzoom"`
}

// Project returns the place in the world of a point in data coordinates.
// A point beyond the world's edge stays beyond it.
func (g Grid) Project(x, y float64) (u, v float64) {
	if g.Plane {
		e := g.Extent
		return (x - e.West) / (e.East - e.West), (e.North - y) / (e.North - e.South)
	}
	const nearPole = 89.9999 // the poles themselves are infinitely far
	sin := math.Sin(max(-nearPole, min(y, nearPole)) * (math.Pi / 180))
	return (x + 180) / 360, 0.5 - math.Log((1+sin)/(1-sin))/(4*math.Pi)
}

// Unproject is the inverse of Project.
func (g Grid) Unproject(u, v float64) (x, y float64) {
	if g.Plane {
		e := g.Extent
		return e.West + u*(e.East-e.West), e.North - v*(e.North-e.South)
	}
	return u*360 - 180, math.Atan(math.Sinh((0.5-v)*2*math.Pi)) * (180 / math.Pi)
}

// Pixel returns the finest pixel at, or else nearest to, a place in the world.
func (g Grid) Pixel(u, v float64) image.Point {
	size := float64(int(TileSize) << g.MaxZoom)
	floor := func(w float64) int {
		switch w *= size; {
		case w >= size:
			return int(size) - 1
		case w > 0:
			return int(w)
		}
		return 0
	}
	return image.Pt(floor(u), floor(v))
}

// Box returns the ground that a rectangle of pixels at a zoom covers.
func (g Grid) Box(zoom int, pixels image.Rectangle) Box {
	size := float64(int(TileSize) << zoom)
	var b Box
	b.West, b.North = g.Unproject(float64(pixels.Min.X)/size, float64(pixels.Min.Y)/size)
	b.East, b.South = g.Unproject(float64(pixels.Max.X)/size, float64(pixels.Max.Y)/size)
	return b
}

// Bound returns a box in world coordinates. On a map its west side is within
// the world, and its east side may lie beyond it.
func (g Grid) Bound(box Box) (b orb.Bound, err error) {
	if g.Plane && box.West > box.East {
		return b, errors.New("bbox: west is beyond east; the order is west,south,east,north")
	}
	if !g.Plane && (math.Abs(box.South) > 90 || math.Abs(box.North) > 90) {
		return b, errors.New("bbox: a latitude is outside -90..90; the order is west,south,east,north, in degrees")
	}
	west, north := g.Project(box.West, box.North)
	east, south := g.Project(box.East, box.South)
	if !g.Plane && east < west {
		east += math.Ceil(west - east)
	}
	if !g.Plane && (west < 0 || west > 1) {
		west, east = west-math.Floor(west), east-math.Floor(west)
	}
	return orb.Bound{Min: orb.Point{west, north}, Max: orb.Point{east, south}}, nil
}

// Cover returns the pixels of one zoom that meet a rectangle of pixels of another, so many zooms deeper.
func Cover(pixels image.Rectangle, deeper int) image.Rectangle {
	if deeper < 0 {
		return image.Rectangle{pixels.Min.Mul(1 << -deeper), pixels.Max.Mul(1 << -deeper)}
	}
	return image.Rect(pixels.Min.X>>deeper, pixels.Min.Y>>deeper, (pixels.Max.X-1)>>deeper+1, (pixels.Max.Y-1)>>deeper+1)
}
