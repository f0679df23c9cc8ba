package dtile

import (
	"errors"
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/densitile/densitile/internal/geo/space"
)

// TileSize is the width of a tile in world pixels.
const TileSize = 1 << tileBits

const tileBits = 8

// DefaultMaxZoom gives cells of 2.4 metres at the equator.
const DefaultMaxZoom = 16

// maxLatitude, in degrees, stands in for the poles, which Web Mercator puts infinitely far away.
const maxLatitude = 89.9999

// A Grid lays data coordinates onto the unit world: the square whose corners are (0, 0) in the north-west and (1, 1)
// in the south-east. In its methods, x and y are data coordinates, and u and v are those of the unit world.
type Grid struct {
	// Plane is false for a Web Mercator map.
	Plane bool `json:"plane,omitzero"`
	// Extent is the part of a plane that the world covers.
	Extent Box `json:"extent,omitzero"`
	// Axes say how a plane lays its extent out.
	Axes Axes `json:"axes,omitzero"`
	// MaxZoom is the zoom of the finest cells.
	MaxZoom int `json:"maxzoom"`
}

// Project returns the place in the unit world of a point in data coordinates. A point beyond the world's edge stays
// beyond it.
func (g Grid) Project(x, y float64) (u, v float64) {
	if g.Plane {
		u = g.Axes.X.Share(x, g.Extent.West, g.Extent.East)
		v = g.Axes.Y.Share(y, g.Extent.North, g.Extent.South)
		return u, v
	}
	latitude := max(-maxLatitude, min(y, maxLatitude))
	sin := math.Sin(latitude * (math.Pi / 180))
	u = (x + 180) / 360
	v = 0.5 - math.Log((1+sin)/(1-sin))/(4*math.Pi)
	return u, v
}

// Unproject is the inverse of Project.
func (g Grid) Unproject(u, v float64) (x, y float64) {
	if g.Plane {
		x = g.Axes.X.At(u, g.Extent.West, g.Extent.East)
		y = g.Axes.Y.At(v, g.Extent.North, g.Extent.South)
		return x, y
	}
	x = u*360 - 180
	y = math.Atan(math.Sinh((0.5-v)*2*math.Pi)) * (180 / math.Pi)
	return x, y
}

// LengthUnit returns the Schema.Unit of lines on the grid.
func (g Grid) LengthUnit() string {
	if g.Plane {
		return PlaneUnits
	}
	return Kilometres
}

// Pixel returns the finest pixel at, or else nearest to, a place in the unit world.
func (g Grid) Pixel(u, v float64) image.Point {
	worldSize := float64(WorldSize(g.MaxZoom))
	return image.Pt(pixelIndex(u*worldSize, worldSize), pixelIndex(v*worldSize, worldSize))
}

// pixelIndex rounds a coordinate in world pixels down, and brings it within the world. NaN gives 0.
func pixelIndex(coordinate, worldSize float64) int {
	switch {
	case coordinate >= worldSize:
		return int(worldSize) - 1
	case coordinate > 0:
		return int(coordinate)
	default:
		return 0
	}
}

// Box returns, in data coordinates, a rectangle of world pixels at a zoom.
func (g Grid) Box(zoom int, pixels image.Rectangle) Box {
	worldSize := float64(WorldSize(zoom))
	var box Box
	box.West, box.North = g.Unproject(float64(pixels.Min.X)/worldSize, float64(pixels.Min.Y)/worldSize)
	box.East, box.South = g.Unproject(float64(pixels.Max.X)/worldSize, float64(pixels.Max.Y)/worldSize)
	return box
}

// Bound returns a box in the unit world. On a map its west side is within the world, and its east side lies beyond 1
// if it crosses the antimeridian.
func (g Grid) Bound(box Box) (space.WorldBound, error) {
	const order = "the order is west,south,east,north"
	if g.Plane && box.West > box.East {
		return space.WorldBound{}, errors.New("bbox: west is beyond east; " + order)
	}
	if !g.Plane && (math.Abs(box.South) > 90 || math.Abs(box.North) > 90) {
		return space.WorldBound{}, errors.New("bbox: a latitude is outside -90..90; " + order + ", in degrees")
	}
	if g.Axes.X == Time && areYears(box.West, box.East) || g.Axes.Y == Time && areYears(box.South, box.North) {
		return space.WorldBound{}, errors.New("bbox: on an axis of dates a number is seconds; write a year as 1970-01-01")
	}
	west, north := g.Project(box.West, box.North)
	east, south := g.Project(box.East, box.South)
	if !g.Plane {
		west, east = wrapSpan(west, east)
	}
	return space.WorldBound{Min: space.WorldPoint{west, north}, Max: space.WorldPoint{east, south}}, nil
}

// areYears reports whether the ends of a range look like years. As seconds they would be the first hour of 1970.
func areYears(from, to float64) bool {
	return from >= 1000 && to <= 3000 && from == math.Trunc(from) && to == math.Trunc(to)
}

// wrapSpan moves the sides of a box by whole turns of the unit world, until west is within the world and east is not
// before it.
func wrapSpan(west, east float64) (float64, float64) {
	if east < west {
		east += math.Ceil(west - east)
	}
	if west < 0 || west > 1 {
		turns := math.Floor(west)
		west -= turns
		east -= turns
	}
	return west, east
}

// WorldSize returns the number of world pixels along a side of the world.
func WorldSize(zoom int) int { return TileSize << zoom }

// WorldPixels returns all the world pixels of a zoom.
func WorldPixels(zoom int) image.Rectangle { return image.Rect(0, 0, WorldSize(zoom), WorldSize(zoom)) }

// Cover returns the world pixels, zoomsOut zooms further out, that meet a rectangle of world pixels. If zoomsOut is
// negative they are further in.
func Cover(pixels image.Rectangle, zoomsOut int) image.Rectangle {
	if zoomsOut < 0 {
		return space.Multiplied(pixels, 1<<-zoomsOut)
	}
	lastX := (pixels.Max.X - 1) >> zoomsOut
	lastY := (pixels.Max.Y - 1) >> zoomsOut
	return image.Rect(pixels.Min.X>>zoomsOut, pixels.Min.Y>>zoomsOut, lastX+1, lastY+1)
}

// A Box is a rectangle in data coordinates: degrees on a map, the data's own units on a plane. On a map, West > East
// crosses the antimeridian.
type Box struct {
	West, South, East, North float64
}

// UnmarshalText reads "west,south,east,north", each as ParseCoordinate does.
func (b *Box) UnmarshalText(text []byte) error {
	sides := []*float64{&b.West, &b.South, &b.East, &b.North}
	fields := strings.Split(string(text), ",")
	if len(fields) != len(sides) {
		return fmt.Errorf("%q is not west,south,east,north", text)
	}
	for i, field := range fields {
		v, ok := ParseCoordinate(field)
		if !ok {
			return fmt.Errorf("%q in %q is not a number, nor a date such as 2024-01-31", field, text)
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
