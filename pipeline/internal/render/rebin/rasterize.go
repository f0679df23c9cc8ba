package rebin

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
)

// noKey is a key that no bin has.
var noKey = image.Pt(math.MinInt, math.MinInt)

// rasterize writes to dst, row by row, the bin at the centre of each pixel of a
// rectangle of device pixels.
//
// Bins are convex, so a bin's pixels in a row are one run, and only the end of
// the run has to be found. That is usually close to where a run of the row above ended.
func (t *table) rasterize(dst []int32, device image.Rectangle, pixelRatio int) {
	width := device.Dx()
	toWorld := 1 / float64(pixelRatio)
	var ends, endsAbove []int
	for y := range device.Dy() {
		worldY := (float64(device.Min.Y+y) + 0.5) * toWorld
		keyAt := func(x int) image.Point {
			if x >= width {
				return noKey // This ends the last run.
			}
			worldX := (float64(device.Min.X+x) + 0.5) * toWorld
			return t.locate(space.PixelPoint{worldX, worldY})
		}
		ends = t.rasterizeRow(dst[y*width:][:width], keyAt, endsAbove, ends[:0])
		ends, endsAbove = endsAbove, ends
	}
}

// rasterizeRow writes the bin of each pixel of a row, and appends to ends the x
// at which each run ends. guesses are the ends of the row above.
func (t *table) rasterizeRow(row []int32, keyAt func(x int) image.Point, guesses, ends []int) []int {
	key := keyAt(0)
	for start := 0; start < len(row); {
		for len(guesses) > 0 && guesses[0] <= start {
			guesses = guesses[1:]
		}
		guess := start + 1
		if len(guesses) > 0 {
			guess = guesses[0]
		}

		end, nextKey := findRunEnd(start, guess, key, keyAt)
		bin := t.number(key)
		for x := start; x < end; x++ {
			row[x] = bin
		}
		ends = append(ends, end)
		start = end
		key = nextKey
	}
	return ends
}

// findRunEnd returns the first x after start whose key is not the run's, and the
// key there. It searches outward from a guess in steps that double, so a right
// guess costs two calls of keyAt, and a wrong one the logarithm of its error.
func findRunEnd(start, guess int, key image.Point, keyAt func(x int) image.Point) (end int, endKey image.Point) {
	inside := start // the last x that is known to be in the run
	end = guess
	endKey = keyAt(end)

	// Go east until end is beyond the run.
	for step := 1; endKey == key; step *= 2 {
		inside = end
		end += step
		endKey = keyAt(end)
	}
	// Come back west, but never more than half way, until end is next to inside.
	for step := 1; end-inside > 1; step *= 2 {
		x := max(end-step, (inside+end)/2)
		found := keyAt(x)
		if found == key {
			inside = x
		} else {
			end = x
			endKey = found
		}
	}
	return end, endKey
}
