package rebin

import (
	"image"
	"iter"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/geo/boundary"
)

// A table is the bins of a lattice whose keys lie in a rectangle, numbered row by
// row from 1. It implements Shapes for them. It is not safe for concurrent use.
type table struct {
	Bins
	shape  Shape
	keys   image.Rectangle
	pixels image.Rectangle             // the world pixels that the bins may hold
	locate func(orb.Point) image.Point // from a point among those pixels to its bin's key

	// pixelRatio turns the shape's world pixels into the device pixels of Shapes.
	// It is 1 until the values are aggregated, so that their areas are in world pixels.
	pixelRatio float64
	ring       orb.Ring // the memory that outline reuses
}

// newTable returns a table of empty bins, whose values live in scratch.
func newTable(scratch *Scratch, shape Shape, keys image.Rectangle, classes int) *table {
	bins := 1 + area(keys)
	scratch.values = zeroed(scratch.values, bins*classes)
	return &table{
		Bins:       Bins{Classes: classes, Values: scratch.values, Len: bins},
		shape:      shape,
		keys:       keys,
		pixels:     shape.Pixels(keys),
		locate:     shape.Locator(keys),
		pixelRatio: 1,
	}
}

// number returns the bin with a key, or 0 if the key is beyond the table.
func (t *table) number(key image.Point) int32 {
	if !key.In(t.keys) {
		return 0
	}
	return int32(1 + (key.Y-t.keys.Min.Y)*t.keys.Dx() + key.X - t.keys.Min.X)
}

// key is the inverse of number.
func (t *table) key(bin int) image.Point {
	index := bin - 1
	return t.keys.Min.Add(image.Pt(index%t.keys.Dx(), index/t.keys.Dx()))
}

// outline returns a bin's ring in device pixels. It is valid until the next call.
func (t *table) outline(bin int) orb.Ring {
	t.ring = t.shape.Outline(t.ring[:0], t.key(bin))
	for i, p := range t.ring {
		t.ring[i] = orb.Point{p.X() * t.pixelRatio, p.Y() * t.pixelRatio}
	}
	return t.ring
}

// Outlines implements Shapes. It yields the ring of every bin that is not empty.
func (t *table) Outlines(orb.Bound) iter.Seq[[]orb.Point] {
	// An outline is pixelRatio device pixels wide. If that is odd, the line is crisp
	// only along the centres of pixels, half a pixel from their edges.
	nudge := math.Mod(t.pixelRatio, 2) / 2
	return func(yield func([]orb.Point) bool) {
		for bin := 1; bin < t.Len; bin++ {
			if t.Empty(bin) {
				continue
			}
			ring := t.outline(bin)
			for i, p := range ring {
				ring[i] = orb.Point{p.X() + nudge, p.Y() + nudge}
			}
			if !yield(ring) {
				return
			}
		}
	}
}

// Area implements Shapes.
func (t *table) Area(bin int) float64 { return math.Abs(planar.Area(t.outline(bin))) }

// Anchor implements Shapes. A lattice's bins are convex and round enough for the centroid to serve.
func (t *table) Anchor(bin int) orb.Point {
	centroid, _ := planar.CentroidArea(t.outline(bin))
	return centroid
}

// Holds implements Shapes. A convex bin holds a box if it holds the box's corners.
func (t *table) Holds(bin int, box orb.Bound) bool {
	locatable := boundary.BoundOf(t.pixels)
	for _, corner := range [...]orb.Point{box.Min, box.RightBottom(), box.Max, box.LeftTop()} {
		inWorld := orb.Point{corner.X() / t.pixelRatio, corner.Y() / t.pixelRatio}
		if !locatable.Contains(inWorld) || int(t.number(t.locate(inWorld))) != bin {
			return false
		}
	}
	return true
}
