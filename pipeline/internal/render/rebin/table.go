package rebin

import (
	"image"
	"iter"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/geo/space"
)

// A table is the bins of a lattice whose keys lie in a rectangle, numbered row by
// row from 1. It implements Shapes for them. It is not safe for concurrent use.
type table struct {
	Bins
	shape  Shape
	keys   image.Rectangle
	pixels image.Rectangle                    // the world pixels that the bins may hold
	locate func(space.PixelPoint) image.Point // from a point among those pixels to its bin's key

	// pixelRatio turns the shape's world pixels into the device pixels of Shapes.
	// It is 1 until the values are aggregated, so that their areas are in world pixels.
	pixelRatio float64

	// The memory that outlines reuse.
	pixelRing    space.PixelPath
	deviceRing   space.DevicePath
	unitlessRing orb.Ring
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

// pixelOutline returns a bin's ring. It is valid until any outline is next asked for.
func (t *table) pixelOutline(bin int) space.PixelPath {
	t.pixelRing = t.shape.Outline(t.pixelRing[:0], t.key(bin))
	return t.pixelRing
}

// outline is pixelOutline in device pixels.
func (t *table) outline(bin int) space.DevicePath {
	t.deviceRing = t.deviceRing[:0]
	for _, p := range t.pixelOutline(bin) {
		t.deviceRing = append(t.deviceRing, space.PixelToDevice(p, t.pixelRatio))
	}
	return t.deviceRing
}

// measure returns the centroid and the area of a bin, in device pixels.
func (t *table) measure(bin int) (centroid space.DevicePoint, area float64) {
	t.unitlessRing = t.outline(bin).AppendUnitless(t.unitlessRing[:0])
	middle, signedArea := planar.CentroidArea(t.unitlessRing)
	return space.DevicePoint(middle), math.Abs(signedArea)
}

// Outlines implements Shapes. It yields the ring of every bin that is not empty.
func (t *table) Outlines(space.DeviceBound) iter.Seq[space.DevicePath] {
	nudge := crispNudge(t.pixelRatio)
	return func(yield func(space.DevicePath) bool) {
		for bin := 1; bin < t.Len; bin++ {
			if t.Empty(bin) {
				continue
			}
			ring := t.outline(bin)
			for i, p := range ring {
				ring[i] = space.DevicePoint{p.X() + nudge, p.Y() + nudge}
			}
			if !yield(ring) {
				return
			}
		}
	}
}

// Area implements Shapes.
func (t *table) Area(bin int) float64 {
	_, area := t.measure(bin)
	return area
}

// Anchor implements Shapes. A lattice's bins are convex and round enough for the centroid to serve.
func (t *table) Anchor(bin int) space.DevicePoint {
	centroid, _ := t.measure(bin)
	return centroid
}

// Holds implements Shapes. A convex bin holds a box if it holds the box's corners.
func (t *table) Holds(bin int, box space.DeviceBound) bool {
	locatable := space.BoundOf[space.Pixel](t.pixels)
	for _, corner := range box.Corners() {
		inPixels := space.DeviceToPixel(corner, t.pixelRatio)
		if !locatable.Contains(inPixels) || int(t.number(t.locate(inPixels))) != bin {
			return false
		}
	}
	return true
}
