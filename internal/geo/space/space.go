// Package space gives each unit of position a type, so that the compiler refuses to mix them.
//
// A place passes through four units on its way to a picture:
//
//	data coordinates  degrees, or a plane's own units   orb.Point, dtile.Box
//	the unit world    0 to 1, from the north-west       WorldPoint, WorldBound
//	world pixels      256 << zoom to the world's side   PixelPoint, PixelBound
//	device pixels     world pixels times a pixel ratio  DevicePoint, DeviceBound
//
// dtile.Grid makes the first step. The others are multiplications, and are the functions of this package.
package space

import (
	"image"

	"github.com/paulmach/orb"
)

// The edges of Web Mercator's square, which is the unit world of a map.
const (
	MaxLatitude = 85.0511287798066
	MaxMetres   = 20037508.342789244
)

// The units. They are never values: they only tell one kind of Point or Bound from another.
type (
	// World is the unit world.
	World struct{}
	// Pixel is the world pixel of some zoom.
	Pixel struct{}
	// Device is the device pixel of some zoom and pixel ratio.
	Device struct{}
)

// A Unit is one of World, Pixel and Device.
type Unit interface{ World | Pixel | Device }

// A Point is a position, with y growing southward.
type Point[U Unit] [2]float64

// A Bound is a rectangle that includes its edges.
type Bound[U Unit] struct{ Min, Max Point[U] }

// A Path is the line through some points. A ring is a path that ends where it began.
type Path[U Unit] []Point[U]

// The names that the rest of the code uses.
type (
	// WorldPoint is a position in the unit world.
	WorldPoint = Point[World]
	// WorldBound is a rectangle in the unit world.
	WorldBound = Bound[World]
	// WorldPath is a line in the unit world.
	WorldPath = Path[World]
	// PixelPoint is a position in world pixels.
	PixelPoint = Point[Pixel]
	// PixelBound is a rectangle in world pixels.
	PixelBound = Bound[Pixel]
	// PixelPath is a line in world pixels.
	PixelPath = Path[Pixel]
	// DevicePoint is a position in device pixels.
	DevicePoint = Point[Device]
	// DeviceBound is a rectangle in device pixels.
	DeviceBound = Bound[Device]
	// DevicePath is a line in device pixels.
	DevicePath = Path[Device]
)

// ToWorld converts a bound to the unit world. worldSize is the world's side in the bound's unit.
func ToWorld[U Pixel | Device](b Bound[U], worldSize float64) WorldBound {
	return WorldBound{
		Min: WorldPoint{b.Min[0] / worldSize, b.Min[1] / worldSize},
		Max: WorldPoint{b.Max[0] / worldSize, b.Max[1] / worldSize},
	}
}

// WorldToDevice converts a point to device pixels, of which worldSize make the world's side.
func WorldToDevice(p WorldPoint, worldSize float64) DevicePoint {
	return DevicePoint{p[0] * worldSize, p[1] * worldSize}
}

// PixelToDevice converts a point to device pixels, of which pixelRatio make a world pixel's side.
func PixelToDevice(p PixelPoint, pixelRatio float64) DevicePoint {
	return DevicePoint{p[0] * pixelRatio, p[1] * pixelRatio}
}

// DeviceToPixel is the inverse of PixelToDevice.
func DeviceToPixel(p DevicePoint, pixelRatio float64) PixelPoint {
	return PixelPoint{p[0] / pixelRatio, p[1] / pixelRatio}
}

// BoundOf returns the area that some whole pixels cover, in the same unit.
func BoundOf[U Pixel | Device](pixels image.Rectangle) Bound[U] {
	return Bound[U]{
		Min: Point[U]{float64(pixels.Min.X), float64(pixels.Min.Y)},
		Max: Point[U]{float64(pixels.Max.X), float64(pixels.Max.Y)},
	}
}

// Multiplied returns a rectangle in pixels that are so many times finer, as device pixels are than world pixels.
func Multiplied(pixels image.Rectangle, by int) image.Rectangle {
	return image.Rectangle{Min: pixels.Min.Mul(by), Max: pixels.Max.Mul(by)}
}

// Divided undoes Multiplied. It rounds toward zero.
func Divided(pixels image.Rectangle, by int) image.Rectangle {
	return image.Rectangle{Min: pixels.Min.Div(by), Max: pixels.Max.Div(by)}
}

// X returns the distance east.
func (p Point[U]) X() float64 { return p[0] }

// Y returns the distance south.
func (p Point[U]) Y() float64 { return p[1] }

// Bound returns the smallest bound that holds a path, which must not be empty.
func (path Path[U]) Bound() Bound[U] {
	bound := Bound[U]{Min: path[0], Max: path[0]}
	for _, p := range path[1:] {
		bound = bound.Extend(p)
	}
	return bound
}

// Closed returns a ring, in any unit, that ends with its first point. It may append to the ring that it is given.
func Closed[Ring ~[]P, P comparable](ring Ring) Ring {
	if len(ring) == 0 || ring[0] == ring[len(ring)-1] {
		return ring
	}
	return append(ring, ring[0])
}

// AppendUnitless appends a path's points to a ring, for orb's algorithms, which work in any one unit.
func (path Path[U]) AppendUnitless(dst orb.Ring) orb.Ring {
	for _, p := range path {
		dst = append(dst, orb.Point(p))
	}
	return dst
}

// Size returns a bound's width and height.
func (b Bound[U]) Size() Point[U] { return Point[U]{b.Max[0] - b.Min[0], b.Max[1] - b.Min[1]} }

// Center returns the middle of a bound.
func (b Bound[U]) Center() Point[U] {
	return Point[U]{(b.Min[0] + b.Max[0]) / 2, (b.Min[1] + b.Max[1]) / 2}
}

// Corners returns the four corners, clockwise from the north-west.
func (b Bound[U]) Corners() [4]Point[U] {
	return [4]Point[U]{b.Min, {b.Max[0], b.Min[1]}, b.Max, {b.Min[0], b.Max[1]}}
}

// Pad moves each side of a bound outward by a distance.
func (b Bound[U]) Pad(distance float64) Bound[U] {
	return Bound[U]{
		Min: Point[U]{b.Min[0] - distance, b.Min[1] - distance},
		Max: Point[U]{b.Max[0] + distance, b.Max[1] + distance},
	}
}

// Extend returns the smallest bound that holds b and a point.
func (b Bound[U]) Extend(p Point[U]) Bound[U] {
	return Bound[U]{
		Min: Point[U]{min(b.Min[0], p[0]), min(b.Min[1], p[1])},
		Max: Point[U]{max(b.Max[0], p[0]), max(b.Max[1], p[1])},
	}
}

// Union returns the smallest bound that holds two bounds.
func (b Bound[U]) Union(other Bound[U]) Bound[U] { return b.Extend(other.Min).Extend(other.Max) }

// Contains reports whether a point is in a bound, or on its edge.
func (b Bound[U]) Contains(p Point[U]) bool {
	return b.Min[0] <= p[0] && p[0] <= b.Max[0] && b.Min[1] <= p[1] && p[1] <= b.Max[1]
}

// Intersects reports whether two bounds share any point.
func (b Bound[U]) Intersects(other Bound[U]) bool {
	return b.Min[0] <= other.Max[0] && other.Min[0] <= b.Max[0] && b.Min[1] <= other.Max[1] && other.Min[1] <= b.Max[1]
}
