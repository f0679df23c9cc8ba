package rebin

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
)

// Triangles is the Shape of equilateral triangles, in rows that point north and south by turns.
// A triangle is a column wide, and each is half a column east of the last. The one with key
// (0, 0) points north, and has its apex at the corner of the world.
type Triangles struct {
	columns
	rowHeight float64 // in world pixels
}

// NewTriangles returns triangles whose sides are, as nearly as wrapping allows, side world pixels long.
func NewTriangles(side float64, worldSize int, wraps bool) Triangles {
	return Triangles{columns: newColumns(side, worldSize, wraps), rowHeight: side * math.Sqrt(3) / 2}
}

// Locator implements Shape.
func (t Triangles) Locator(image.Rectangle) func(space.PixelPoint) image.Point { return t.Locate }

// Locate returns the key of the triangle at a point. A column of a row has one whole
// triangle in its middle, and half of another against each of its edges.
func (t Triangles) Locate(p space.PixelPoint) image.Point {
	column, across := t.split(p[0])
	rows := p[1] / t.rowHeight
	row := floor(rows)

	// The halves widen from nothing at their apexes to half a column at their bases.
	fromApex := rows - float64(row)
	if row&1 == 1 {
		fromApex = 1 - fromApex
	}
	switch halfWidth := fromApex / 2; {
	case across < halfWidth:
		return image.Pt(2*column, row)
	case across > 1-halfWidth:
		return image.Pt(2*column+2, row)
	default:
		return image.Pt(2*column+1, row)
	}
}

// Keys implements Shape.
func (t Triangles) Keys(pixels image.Rectangle) image.Rectangle {
	b := space.BoundOf[space.Pixel](pixels)
	west := floor(2 * b.Min.X() / t.width)
	north := floor(b.Min.Y() / t.rowHeight)
	east := floor(2*b.Max.X()/t.width) + 1
	south := floor(b.Max.Y() / t.rowHeight)
	return image.Rect(west, north, east+1, south+1)
}

// Pixels implements Shape.
func (t Triangles) Pixels(keys image.Rectangle) image.Rectangle {
	b := unitless(keys)
	west := floor((b.Min.X() - 1) * t.width / 2)
	north := floor(b.Min.Y() * t.rowHeight)
	east := floor(b.Max.X() * t.width / 2)
	south := floor(b.Max.Y() * t.rowHeight)
	return image.Rect(west, north, east+1, south+1)
}

// Outline implements Shape.
func (t Triangles) Outline(dst space.PixelPath, key image.Point) space.PixelPath {
	apexY, baseY := t.levels(key)
	apex := space.PixelPoint{t.axis(key.X), apexY}
	return append(dst, apex, space.PixelPoint{t.axis(key.X + 1), baseY}, space.PixelPoint{t.axis(key.X - 1), baseY}, apex)
}

// Centre implements Shape. It returns the centroid.
func (t Triangles) Centre(key image.Point) space.PixelPoint {
	apexY, baseY := t.levels(key)
	return space.PixelPoint{t.axis(key.X), (apexY + 2*baseY) / 3}
}

// axis returns the x of the apex of the triangles whose keys have some x.
func (t Triangles) axis(keyX int) float64 { return float64(keyX) * t.width / 2 }

// levels returns the y of a triangle's apex and of its base.
func (t Triangles) levels(key image.Point) (apexY, baseY float64) {
	top := float64(key.Y) * t.rowHeight
	bottom := float64(key.Y+1) * t.rowHeight
	if pointsNorth := (key.X+key.Y)&1 == 0; pointsNorth {
		return top, bottom
	}
	return bottom, top
}

// Radius implements Shape.
func (t Triangles) Radius() int { return int(max(t.width/2, t.rowHeight*2/3)) + 1 }

// SmallArea implements Shape.
func (t Triangles) SmallArea() float64 { return t.width * t.rowHeight / 2 }

// Period implements Shape.
func (t Triangles) Period() int { return 2 * t.perWorld }
