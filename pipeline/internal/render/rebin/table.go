package rebin

import (
	"image"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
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

func (t *table) number(key image.Point) int32 {
	if !key.In(t.keys) {
		return 0
	}
	return int32(1 + (key.Y-t.keys.Min.Y)*t.keys.Dx() + key.X - t.keys.Min.X)
}

func (t *table) key(bin int) image.Point {
	return t.keys.Min.Add(image.Pt((bin-1)%t.keys.Dx(), (bin-1)/t.keys.Dx()))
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
		return !boundOf(t.shape.Pixels(t.keys)).Contains(p) || int(t.number(t.locate(p))) != bin
	})
}
