package buffer

import "math"

// tileDepth is the base-2 logarithm of a tile's width in pixels.
const tileDepth = 8

// autoRadii are the radii that AutoSpread tries, in order. A radius, in world
// pixels, will do if the occupied squares that are 2^depth pixels wide hold on
// average fewer than maxCrowding occupied pixels.
var autoRadii = []struct {
	radius      float64
	depth       int
	maxCrowding float64
}{
	{radius: 3, depth: 6, maxCrowding: 1.4},
	{radius: 2, depth: 5, maxCrowding: 2.3},
	{radius: 1, depth: 2, maxCrowding: 2},
}

// AutoSpread returns the largest radius, up to 3 world pixels, at which the dots
// of a zoom would mostly not run together. occupied is as dtile.Meta has it.
func AutoSpread(occupied []int64, zoom int) float64 {
	// A magnified cell is a square already, and half its width counts towards the radius.
	squareWidth := math.Ldexp(1, zoom-storedZoom(occupied, zoom))
	return max(0, Elbowroom(occupied, zoom)-math.Floor(squareWidth/2))
}

// Elbowroom is AutoSpread for points that are not magnified.
func Elbowroom(occupied []int64, zoom int) float64 {
	pixelDepth := tileDepth + storedZoom(occupied, zoom)
	for _, try := range autoRadii {
		crowding := float64(occupied[pixelDepth]) / float64(occupied[pixelDepth-try.depth])
		if crowding < try.maxCrowding {
			return try.radius
		}
	}
	return 0
}

// Isolation is 0 for a zoom whose occupied pixels mostly lie in solid areas, and rises to 1 as more stand apart.
func Isolation(occupied []int64, zoom int) float64 {
	// These are shares of occupied squares, 4 pixels wide, to occupied pixels. A solid area has 1 in 16.
	const squareDepth, solid, scattered = 2, 0.14, 0.26
	if storedZoom(occupied, zoom) < zoom { // A magnified cell is no speck.
		return 0
	}
	pixelDepth := tileDepth + zoom
	share := float64(occupied[pixelDepth-squareDepth]) / float64(occupied[pixelDepth])
	return max(0, min((share-solid)/(scattered-solid), 1))
}

func storedZoom(occupied []int64, zoom int) int { return min(zoom, len(occupied)-1-tileDepth) }

// DoubledSpread returns the radius of a disc with four times the ink of another. It is more than twice
// the radius, since half of a disc's rim lies beyond that, and the rim does not widen.
func DoubledSpread(radius float64) float64 { return 2*radius + rimWidth/2 }

// rimWidth is the distance, in pixels, over which the edge of a disc fades out.
const rimWidth = 0.8

// discQuadrant returns a quarter of an anti-aliased disc whose radius is in
// pixels. Entry [dy][dx] is the cover at that distance from the centre. A row
// ends where the cover does, so a radius of 0 gives one pixel.
func discQuadrant(radius float64) [][]uint8 {
	edge := radius + rimWidth
	var quadrant [][]uint8
	for dy := 0.0; dy < edge; dy++ {
		var row []uint8
		for dx := 0.0; math.Hypot(dx, dy) < edge; dx++ {
			share := min(1, (edge-math.Hypot(dx, dy))/rimWidth)
			cover := max(1, math.Round(fullCover*share)) // A cover of 0 would mean an empty pixel.
			row = append(row, uint8(cover))
		}
		quadrant = append(quadrant, row)
	}
	return quadrant
}
