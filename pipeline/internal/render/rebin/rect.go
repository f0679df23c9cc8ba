package rebin

import (
	"image"

	"github.com/paulmach/orb"
)

// Rects are rectangles counted from the corner of the world. Those along its
// east and south edges are cut short, unless their size divides it.
type Rects struct {
	Width, Height int
	World         int // its width in pixels
}

// Locator implements Shape.
func (r Rects) Locator(image.Rectangle) func(orb.Point) image.Point {
	return func(p orb.Point) image.Point {
		return image.Pt(int(p[0]/float64(r.Width)), int(p[1]/float64(r.Height)))
	}
}

// Keys implements Shape.
func (r Rects) Keys(pixels image.Rectangle) image.Rectangle {
	pixels = pixels.Intersect(image.Rect(0, 0, r.World, r.World))
	return image.Rect(pixels.Min.X/r.Width, pixels.Min.Y/r.Height, (pixels.Max.X-1)/r.Width+1, (pixels.Max.Y-1)/r.Height+1)
}

// Pixels implements Shape.
func (r Rects) Pixels(keys image.Rectangle) image.Rectangle {
	return image.Rect(keys.Min.X*r.Width, keys.Min.Y*r.Height, min(keys.Max.X*r.Width, r.World), min(keys.Max.Y*r.Height, r.World))
}

// Outline implements Shape.
func (r Rects) Outline(dst orb.Ring, key image.Point) orb.Ring {
	b := r.bound(key)
	return append(dst, b.Min, b.RightBottom(), b.Max, b.LeftTop(), b.Min)
}

// Centre implements Shape.
func (r Rects) Centre(key image.Point) orb.Point { return r.bound(key).Center() }

// Radius implements Shape.
func (r Rects) Radius() int { return max(r.Width, r.Height)/2 + 1 }

// SmallArea implements Shape.
func (r Rects) SmallArea() float64 { return float64(r.Width * r.Height) }

func (r Rects) bound(key image.Point) orb.Bound {
	return boundOf(r.Pixels(image.Rectangle{key, key.Add(image.Pt(1, 1))}))
}

func boundOf(r image.Rectangle) orb.Bound {
	return orb.Bound{Min: orb.Point{float64(r.Min.X), float64(r.Min.Y)}, Max: orb.Point{float64(r.Max.X), float64(r.Max.Y)}}
}
