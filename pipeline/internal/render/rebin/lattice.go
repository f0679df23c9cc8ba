package rebin

import (
	"image"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A Shape is a lattice of convex bins anchored to the world, each known by a
// key: its column and row. Lengths are in world pixels.
type Shape interface {
	// Keys returns the bins that may hold a pixel of a rectangle.
	Keys(pixels image.Rectangle) image.Rectangle
	// Pixels returns the pixels that any of the bins may hold.
	Pixels(keys image.Rectangle) image.Rectangle
	// Locator returns a function that finds the bin of any point in Pixels(keys).
	Locator(keys image.Rectangle) func(orb.Point) image.Point
	// Outline appends the closed ring around a bin to dst.
	Outline(dst orb.Ring, key image.Point) orb.Ring
	// Centre returns a point inside a bin, and Radius bounds the distance along
	// each axis from there to its edge.
	Centre(key image.Point) orb.Point
	Radius() int
	// SmallArea is an area that few bins are smaller than.
	SmallArea() float64
}

// A Lattice is the tiling by a Shape.
type Lattice struct {
	Setting
	Shape Shape
}

// outlineMargin takes in the bins whose outlines reach into a window.
const outlineMargin = 2

// Source implements Tiling.
func (l *Lattice) Source(window image.Rectangle) image.Rectangle {
	return l.Kernel.Source(l.Shape.Pixels(l.Shape.Keys(window.Inset(-outlineMargin))))
}

// Reach implements Local.
func (l *Lattice) Reach() int { return l.Kernel.Reach() + l.Shape.Radius() }

// Values implements Local. A bin belongs where its centre is, or else to the nearest part of the world.
func (l *Lattice) Values(scratch *Scratch, spots []buffer.Spot, window image.Rectangle) (values []float64, work int) {
	t := l.newFinder(scratch, l.Shape.Keys(window))
	work = l.aggregate(t, buffer.Batch(spots))
	within := func(v float64) int { return max(0, min(floor(v+1e-6), l.worldSize()-1)) }
	for bin := 1; bin < t.Len; bin++ {
		if t.Empty(bin) {
			continue
		}
		centre := l.Shape.Centre(t.key(bin))
		home := image.Pt(floor(centre[0]+1e-6), within(centre[1]))
		if l.Grid.Plane { // On a map, a bin beyond the edge is a copy of one within.
			home.X = within(centre[0])
		}
		if !home.In(window) {
			clear(t.Vector(bin))
		}
	}
	return t.Values, work + t.Len/8
}

// Bins implements Tiling.
func (l *Lattice) Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, scale int) *Bins {
	t := l.newFinder(scratch, l.Shape.Keys(window.Inset(-outlineMargin)))
	l.aggregate(t, spots)
	t.Rect, t.scale, t.Shapes = scaled(window, scale), float64(scale), t.table
	scratch.of = cleared(scratch.of, t.Rect.Dx()*t.Rect.Dy())
	if t.Of = scratch.of; t.asks > 0 {
		t.window(t.Of, t.Rect, scale)
	}
	return &t.Bins
}

// newFinder makes an empty table of some bins.
func (l *Lattice) newFinder(scratch *Scratch, keys image.Rectangle) *finder {
	t := &table{Bins: Bins{Classes: l.Classes, Len: 1 + keys.Dx()*keys.Dy()}, shape: l.Shape, keys: keys, locate: l.Shape.Locator(keys), scale: 1}
	scratch.values = cleared(scratch.values, t.Len*l.Classes)
	t.Values = scratch.values
	return &finder{table: t, pixels: l.Shape.Pixels(keys), scratch: scratch}
}

// aggregate fills in the values of a table, and returns a measure of the work.
func (l *Lattice) aggregate(t *finder, spots buffer.Spots) (work int) {
	if l.Aggregation.Adds() && l.Kernel.Reach() == 0 && l.Kernel.Magnify == 0 {
		spots(t.addSpots)
	} else {
		f := l.Kernel.Apply(&t.scratch.Scratch, spots.Within(l.Kernel.Source(t.pixels)), t.pixels, l.Classes)
		t.expect(f.Len() - 1)
		for n := 1; n < f.Len(); n++ {
			l.Aggregation.fold(t.Vector(t.bin(f.Point(n))), f.Vector(n))
		}
		work = f.Len()
	}
	clear(t.Vector(0)) // It took the pixels of bins beyond the keys.
	for bin := 1; bin < t.Len && (l.Aggregation.Divides() || l.Aggregation.Adds() && l.Kernel.Magnify > 0); bin++ {
		if !t.Empty(bin) {
			divide(t.Vector(bin), l.pixelsPerCell()*l.divisor(t.table, bin))
		}
	}
	return work
}

func (l *Lattice) divisor(t *table, bin int) float64 {
	switch l.Aggregation {
	case Mean:
		return t.Area(bin)
	case Density:
		b := t.outline(bin).Bound()
		return l.ground(t.Area(bin), b.Min[1], b.Max[1])
	default:
		return 1
	}
}
