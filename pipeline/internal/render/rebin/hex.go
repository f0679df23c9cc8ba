package rebin

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/space"
)

// Hexagons is the Shape of hexagons that stand on their points. The hexagon with
// key (0, 0) is centred on the corner of the world, and every odd row is moved
// half a column east.
//
// From its centre, a hexagon reaches half a column east and west. Its points are
// 2/3 of a row to the north and south, and its other corners 1/3 of a row.
type Hexagons struct {
	columns
	rowHeight float64 // from centre to centre, in world pixels
}

// hexagonRing is the closed ring around a hexagon's centre, in halves of a column and thirds of a row.
var hexagonRing = [...]orb.Point{{0, -2}, {1, -1}, {1, 1}, {0, 2}, {-1, 1}, {-1, -1}, {0, -2}}

// NewHexagons returns hexagons that are, as nearly as wrapping allows, width world pixels wide.
func NewHexagons(width float64, worldSize int, wraps bool) Hexagons {
	return Hexagons{columns: newColumns(width, worldSize, wraps), rowHeight: width * math.Sqrt(3) / 2}
}

// Locator implements Shape.
func (h Hexagons) Locator(image.Rectangle) func(space.PixelPoint) image.Point { return h.Locate }

// Locate returns the key of the hexagon at a point, which is the one with the
// nearest centre. The point lies between an even row of centres and an odd row,
// so it compares the nearest centre of each.
func (h Hexagons) Locate(p space.PixelPoint) image.Point {
	column, across := h.split(p[0])
	rows := p[1] / h.rowHeight
	rowAbove := floor(rows)

	// Distances are in columns along x, and in rows along y.
	evenRow, oddRow := rowAbove, rowAbove+1
	evenDy := rows - float64(rowAbove)
	if rowAbove&1 == 1 {
		evenRow, oddRow = oddRow, evenRow
		evenDy = 1 - evenDy
	}
	oddDy := 1 - evenDy
	// An odd row has its centres in the middles of the columns, and an even row on their edges.
	oddDx := math.Abs(across - 0.5)
	evenDx := 0.5 - oddDx

	const rowSquared = 0.75 // A row is √3/2 of a column.
	if oddDx*oddDx+rowSquared*oddDy*oddDy < evenDx*evenDx+rowSquared*evenDy*evenDy {
		return image.Pt(column, oddRow)
	}
	nearerEdge := int(2 * across) // 0 for the column's west edge, and 1 for its east
	return image.Pt(column+nearerEdge, evenRow)
}

// Keys implements Shape.
func (h Hexagons) Keys(pixels image.Rectangle) image.Rectangle {
	b := space.BoundOf[space.Pixel](pixels)
	west := floor(b.Min.X() / h.width)
	north := floor(b.Min.Y()/h.rowHeight + 1.0/3)
	east := floor(b.Max.X()/h.width + 0.5)
	south := floor(b.Max.Y()/h.rowHeight + 2.0/3)
	return image.Rect(west, north, east+1, south+1)
}

// Pixels implements Shape.
func (h Hexagons) Pixels(keys image.Rectangle) image.Rectangle {
	b := unitless(keys)
	west := floor((b.Min.X() - 0.5) * h.width)
	north := floor((b.Min.Y() - 2.0/3) * h.rowHeight)
	east := floor(b.Max.X() * h.width)
	south := floor((b.Max.Y() - 1.0/3) * h.rowHeight)
	return image.Rect(west, north, east+1, south+1)
}

// Outline implements Shape.
func (h Hexagons) Outline(dst space.PixelPath, key image.Point) space.PixelPath {
	centre := h.Centre(key)
	for _, corner := range hexagonRing {
		x := centre.X() + corner.X()*h.width/2
		y := centre.Y() + corner.Y()*h.rowHeight/3
		dst = append(dst, space.PixelPoint{x, y})
	}
	return dst
}

// Centre implements Shape.
func (h Hexagons) Centre(key image.Point) space.PixelPoint {
	stagger := float64(key.Y&1) / 2
	return space.PixelPoint{(float64(key.X) + stagger) * h.width, float64(key.Y) * h.rowHeight}
}

// Radius implements Shape.
func (h Hexagons) Radius() int { return int(max(h.width/2, h.rowHeight*2/3)) + 1 }

// SmallArea implements Shape.
func (h Hexagons) SmallArea() float64 { return h.width * h.rowHeight }

// Period implements Shape.
func (h Hexagons) Period() int { return h.perWorld }
