package store

import (
	"fmt"
	"image"
	"math"
	"strconv"
	"strings"
)

// TileSize is the width of a tile in pixels.
const TileSize = 1 << tileBits

const tileBits = 8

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
