package boundary

import (
	"image"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
)

// Rasterize finds the region at the centre of each pixel of a window. It returns the regions that it met, and writes
// into labels, row by row, one more than the index in that list of each pixel's region. The labels must be zero on
// entry, and stay so where there is no region.
func (r *Regions) Rasterize(labels []int32, window image.Rectangle, worldSize float64) (met []int) {
	box := space.ToWorld(space.BoundOf[space.Device](window), worldSize)
	var crossings []int
	for i := range r.list {
		region := &r.list[i]
		if !region.bound.Intersects(box) {
			continue
		}
		crossings = region.appendCrossings(crossings[:0], window, worldSize)
		if fillSpans(labels, crossings, int32(len(met)+1)) {
			met = append(met, i)
		}
	}
	return met
}

// appendCrossings appends an offset into the window's pixels for each time that an edge crosses a row of pixel
// centres: the offset of the first pixel at or after the crossing. Crossings beside the window count as at its side.
func (r *region) appendCrossings(dst []int, window image.Rectangle, worldSize float64) []int {
	// firstPixel returns the first row or column from lo to hi whose centre is at or after v in the unit world.
	firstPixel := func(v float64, lo, hi int) int {
		pixel := v*worldSize - 0.5
		return int(math.Ceil(max(float64(lo), min(pixel, float64(hi)))))
	}
	rows := space.WorldBound{
		Min: space.WorldPoint{math.Inf(-1), float64(window.Min.Y) / worldSize},
		Max: space.WorldPoint{math.Inf(1), float64(window.Max.Y) / worldSize},
	}
	for c := range r.chainsNear(rows, encloses) {
		for i := range c.edgeCount() {
			top, bottom := c.edge(i).downward()
			startY := firstPixel(top[1], window.Min.Y, window.Max.Y)
			endY := firstPixel(bottom[1], window.Min.Y, window.Max.Y)
			for y := startY; y < endY; y++ {
				rowCentre := (float64(y) + 0.5) / worldSize
				x := firstPixel(crossingX(top, bottom, rowCentre), window.Min.X, window.Max.X)
				dst = append(dst, (y-window.Min.Y)*window.Dx()+x-window.Min.X)
			}
		}
	}
	return dst
}

// fillSpans gives a label to the pixels inside a region that have none yet, and reports whether there were any. Every
// row is crossed an even number of times, so once the crossings are sorted they pair up as the ends of spans.
func fillSpans(labels []int32, crossings []int, label int32) bool {
	slices.Sort(crossings)
	filled := false
	for pair := range slices.Chunk(crossings, 2) {
		span := labels[pair[0]:pair[1]]
		for i := range span {
			if span[i] == 0 {
				span[i] = label
				filled = true
			}
		}
	}
	return filled
}
