package boundary

import (
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Rasterize finds the region at the centre of each pixel of a window, in a
// world that is size pixels wide. It returns the regions that it met, and
// writes into of, row by row, one more than each pixel's index in that list.
// of must be zero on entry, and stays so where there is no region.
func (r *Regions) Rasterize(of []int32, window image.Rectangle, size float64) (met []int) {
	view := Shrunk(BoundOf(window), size)
	var crossings []int
	for i := range r.list {
		g := &r.list[i]
		if !g.bound.Intersects(view) {
			continue
		}
		// Every row is crossed an even number of times, so sorted crossings pair up.
		crossings = g.crossings(crossings[:0], window, view, size)
		slices.Sort(crossings)
		filled := false
		for pair := range slices.Chunk(crossings, 2) {
			for j := pair[0]; j < pair[1]; j++ {
				if of[j] == 0 {
					of[j], filled = int32(len(met)+1), true
				}
			}
		}
		if filled {
			met = append(met, i)
		}
	}
	return met
}

// crossings appends, for each time that an edge crosses a row of pixel
// centres, the offset in the window of the first pixel at or after it.
func (g *region) crossings(dst []int, window image.Rectangle, view orb.Bound, size float64) []int {
	firstCentre := func(v float64, lo, hi int) int {
		return int(math.Ceil(max(float64(lo), min(v*size-0.5, float64(hi)))))
	}
	view.Min[0], view.Max[0] = math.Inf(-1), math.Inf(1)
	for c := range g.near(view, fills) {
		for i := range len(c.points) - 1 {
			top, bottom := downward(c.points[i], c.points[i+1])
			end := firstCentre(bottom[1], window.Min.Y, window.Max.Y)
			for y := firstCentre(top[1], window.Min.Y, window.Max.Y); y < end; y++ {
				x := firstCentre(crossing(top, bottom, (float64(y)+0.5)/size), window.Min.X, window.Max.X)
				dst = append(dst, (y-window.Min.Y)*window.Dx()+x-window.Min.X)
			}
		}
	}
	return dst
}
