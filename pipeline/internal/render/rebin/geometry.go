package rebin

import (
	"image"
	"math"
)

// outlineReach is how many world pixels beyond its bin an outline may be drawn.
const outlineReach = 2

// crispNudge returns how far to move an outline, east and south. It is pixelRatio device pixels wide.
// If that is odd, the line is crisp only along the centres of pixels, half a pixel from their edges.
func crispNudge(pixelRatio float64) float64 { return math.Mod(pixelRatio, 2) / 2 }

func floor(v float64) int { return int(math.Floor(v)) }

// area returns the number of pixels, or of keys, in a rectangle.
func area(r image.Rectangle) int { return r.Dx() * r.Dy() }

// columns cuts the x axis into equal parts. On a map a whole number of them go
// round the world, so that bins meet across the antimeridian.
type columns struct {
	width float64 // of a column, in world pixels

	// These are zero on a plane, which does not wrap.
	perWorld  int     // the number of columns round the world
	worldSize float64 // in world pixels
}

// newColumns returns columns that are, as nearly as wrapping allows, width world pixels wide.
func newColumns(width float64, worldSize int, wraps bool) columns {
	if !wraps {
		return columns{width: width}
	}
	perWorld := max(math.Round(float64(worldSize)/width), 1)
	return columns{width: float64(worldSize) / perWorld, perWorld: int(perWorld), worldSize: float64(worldSize)}
}

// split returns the column that holds x, which is in world pixels, and how far
// across the column x lies, from 0 to 1. It moves x into the first copy of the
// world before it divides, so the fraction is the same to the last bit in every copy.
func (c columns) split(x float64) (column int, fraction float64) {
	if c.perWorld > 0 && (x < 0 || x >= c.worldSize) {
		turns := math.Floor(x / c.worldSize)
		column = int(turns) * c.perWorld
		x -= turns * c.worldSize
	}
	whole := math.Floor(x / c.width)
	return column + int(whole), x/c.width - whole
}
