package rebin

import (
	"image"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/pipeline/internal/buffer"
)

// A table is bins numbered by their place in a rectangle of keys.
type table struct {
	Bins
	shape  Shape
	keys   image.Rectangle
	locate func(orb.Point) image.Point
	scale  float64
	ring   orb.Ring
}

func (t *table) number(p orb.Point) int32 {
	key := t.locate(p)
	if !key.In(t.keys) {
		return 0
	}
	return int32(1 + (key.Y-t.keys.Min.Y)*t.keys.Dx() + key.X - t.keys.Min.X)
}

func (t *table) key(bin int) image.Point {
	return t.keys.Min.Add(image.Pt((bin-1)%t.keys.Dx(), (bin-1)/t.keys.Dx()))
}

// addSpots is the direct path for sums of spots that are neither spread nor magnified.
func (t *table) addSpots(scratch *Scratch, spots []buffer.Spot, pixels image.Rectangle) {
	binOf := t.finder(scratch, pixels, len(spots))
	for _, s := range spots {
		if p := image.Pt(int(s.X), int(s.Y)); p.In(pixels) {
			t.Values[binOf(p)*t.Classes+int(s.Class)] += s.Value
		}
	}
}

// finder returns a function from a pixel to its bin. If it is to be asked of
// many of the pixels, it maps them all first.
func (t *table) finder(scratch *Scratch, pixels image.Rectangle, asks int) func(image.Point) int {
	width := pixels.Dx()
	if asks < width*pixels.Dy()/3 {
		return func(p image.Point) int { return int(t.number(orb.Point{float64(p.X) + 0.5, float64(p.Y) + 0.5})) }
	}
	scratch.of = cleared(scratch.of, width*pixels.Dy())
	of := scratch.of
	t.fill(of, pixels, 1)
	return func(p image.Point) int { return int(of[(p.Y-pixels.Min.Y)*width+p.X-pixels.Min.X]) }
}

// fill writes the bin of each device pixel of a rectangle.
func (t *table) fill(of []int32, r image.Rectangle, scale float64) {
	perPixel := 1 / scale
	for y := range r.Dy() {
		fillRuns(of[y*r.Dx():][:r.Dx()], func(x int) int32 {
			return t.number(orb.Point{(float64(r.Min.X+x) + 0.5) * perPixel, (float64(r.Min.Y+y) + 0.5) * perPixel})
		})
	}
}

// fillRuns sets row[i] to bin(i). Bins are convex, so where two pixels are in
// one, all between them are, and bin need only be asked near the ends of a run.
func fillRuns(row []int32, bin func(i int) int32) {
	const stride = 8
	last := len(row) - 1
	row[0] = bin(0)
	for from := 0; from < last; from += stride {
		to := min(from+stride, last)
		row[to] = bin(to)
		bisect(row, from, to, bin)
	}
}

func bisect(row []int32, from, to int, bin func(i int) int32) {
	if row[from] == row[to] && row[from] != 0 {
		for i := from + 1; i < to; i++ {
			row[i] = row[from]
		}
	} else if middle := (from + to) / 2; middle > from {
		row[middle] = bin(middle)
		bisect(row, from, middle, bin)
		bisect(row, middle, to, bin)
	}
}

// outline returns a bin's ring in device pixels, valid until the next call.
func (t *table) outline(bin int) orb.Ring {
	t.ring = t.shape.Outline(t.ring[:0], t.key(bin))
	for i, p := range t.ring {
		t.ring[i] = orb.Point{p[0] * t.scale, p[1] * t.scale}
	}
	return t.ring
}

// Outlines implements Shapes, for the bins that are not empty.
func (t *table) Outlines(orb.Bound) iter.Seq[[]orb.Point] {
	return func(yield func([]orb.Point) bool) {
		nudge := math.Mod(t.scale, 2) / 2 // A line of odd width is crisp along pixel centres.
		for bin := 1; bin < t.Len; bin++ {
			if t.Empty(bin) {
				continue
			}
			ring := t.outline(bin)
			for i, p := range ring {
				ring[i] = orb.Point{p[0] + nudge, p[1] + nudge}
			}
			if !yield(ring) {
				return
			}
		}
	}
}

// Area implements Shapes.
func (t *table) Area(bin int) float64 { return math.Abs(planar.Area(t.outline(bin))) }

// Anchor implements Shapes. These bins are convex and round enough for that to be the centroid.
func (t *table) Anchor(bin int) orb.Point {
	centroid, _ := planar.CentroidArea(t.outline(bin))
	return centroid
}

// Holds implements Shapes.
func (t *table) Holds(bin int, box orb.Bound) bool {
	return !slices.ContainsFunc(box.ToRing()[:4], func(p orb.Point) bool {
		p = orb.Point{p[0] / t.scale, p[1] / t.scale}
		return !boundOf(t.shape.Pixels(t.keys)).Contains(p) || int(t.number(p)) != bin
	})
}
