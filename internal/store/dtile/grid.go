package dtile

import (
	"image"
	"math"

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
