package rebin

import (
	"image"

	"github.com/densitile/densitile/internal/geo/space"
)

// Rects is the Shape of equal rectangles, counted from the corner of the world.
// The rectangles along the world's east and south edges are cut short, unless
// their size divides the world's.
type Rects struct {
	Width, Height int // of a rectangle, in world pixels
	WorldSize     int // the width of the world, in world pixels
}

// Locator implements Shape.
func (r Rects) Locator(image.Rectangle) func(space.PixelPoint) image.Point {
	return func(p space.PixelPoint) image.Point {
		return image.Pt(int(p[0]/float64(r.Width)), int(p[1]/float64(r.Height)))
	}
}

// Keys implements Shape.
func (r Rects) Keys(pixels image.Rectangle) image.Rectangle {
	pixels = pixels.Intersect(image.Rect(0, 0, r.WorldSize, r.WorldSize))
	west := pixels.Min.X / r.Width
	north := pixels.Min.Y / r.Height
	east := (pixels.Max.X - 1) / r.Width
	south := (pixels.Max.Y - 1) / r.Height
	return image.Rect(west, north, east+1, south+1)
}

// Pixels implements Shape.
func (r Rects) Pixels(keys image.Rectangle) image.Rectangle {
	west := keys.Min.X * r.Width
	north := keys.Min.Y * r.Height
	east := min(keys.Max.X*r.Width, r.WorldSize)
	south := min(keys.Max.Y*r.Height, r.WorldSize)
	return image.Rect(west, north, east, south)
}

// Outline implements Shape.
func (r Rects) Outline(dst space.PixelPath, key image.Point) space.PixelPath {
	corners := r.bound(key).Corners()
	dst = append(dst, corners[:]...)
	return append(dst, corners[0])
}

// Centre implements Shape.
func (r Rects) Centre(key image.Point) space.PixelPoint { return r.bound(key).Center() }

// Radius implements Shape.
func (r Rects) Radius() int { return max(r.Width, r.Height)/2 + 1 }

// SmallArea implements Shape.
func (r Rects) SmallArea() float64 { return float64(r.Width * r.Height) }

// Period implements Shape.
func (r Rects) Period() int { return 0 }

// bound returns the rectangle with a key.
func (r Rects) bound(key image.Point) space.PixelBound {
	onlyKey := image.Rectangle{Min: key, Max: key.Add(image.Pt(1, 1))}
	return space.BoundOf[space.Pixel](r.Pixels(onlyKey))
}
