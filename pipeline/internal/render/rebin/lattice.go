package rebin

import (
	"image"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A Shape is a pattern of convex bins that is anchored to the world. Each bin is
// known by its key, which is its column and row. Points, lengths and areas are in
// world pixels.
type Shape interface {
	// Keys returns the keys of the bins that may hold any of some pixels.
	Keys(pixels image.Rectangle) image.Rectangle
	// Pixels returns the pixels that any of some bins may hold.
	Pixels(keys image.Rectangle) image.Rectangle
	// Locator returns a function that gives the key of the bin at any point in Pixels(keys).
	Locator(keys image.Rectangle) func(space.PixelPoint) image.Point
	// Outline appends the closed ring around a bin to dst.
	Outline(dst space.PixelPath, key image.Point) space.PixelPath
	// Centre returns a point inside a bin.
	Centre(key image.Point) space.PixelPoint
	// Radius returns an upper bound on the distance, along either axis, from a bin's Centre to its edge.
	Radius() int
	// SmallArea returns an area that few bins are smaller than.
	SmallArea() float64
	// Period returns how many columns of keys go round the world, or 0 if no bin crosses its edge to come round again.
	Period() int
}

// A Lattice is the tiling by a Shape.
type Lattice struct {
	Setting
	Shape Shape
}

// keysToDraw returns the keys of the bins that can leave ink in a window of world pixels.
func (l *Lattice) keysToDraw(window image.Rectangle) image.Rectangle {
	return l.Shape.Keys(window.Inset(-outlineReach))
}

// Source implements Tiling.
func (l *Lattice) Source(window image.Rectangle) image.Rectangle {
	return l.Kernel.Source(l.Shape.Pixels(l.keysToDraw(window)))
}

// Reach implements Local.
func (l *Lattice) Reach() int { return l.Kernel.Reach() + l.Shape.Radius() }

// Bins implements Tiling.
func (l *Lattice) Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, pixelRatio int) *Bins {
	t := newTable(scratch, l.Shape, l.keysToDraw(window), l.Classes)
	finder := &lookup{table: t, scratch: scratch}
	l.aggregate(finder, spots)

	t.pixelRatio = float64(pixelRatio)
	t.Shapes = t
	t.Rect = space.Multiplied(window, pixelRatio)
	scratch.of = zeroed(scratch.of, area(t.Rect))
	t.Of = scratch.of
	if finder.queries > 0 { // Otherwise every bin is empty, and bin 0 will do for them all.
		finder.rasterize(t.Of, t.Rect, pixelRatio)
	}
	return &t.Bins
}

// Values implements Local.
func (l *Lattice) Values(scratch *Scratch, spots []buffer.Spot, window image.Rectangle) (values []float64, work int) {
	t := newTable(scratch, l.Shape, l.Shape.Keys(window), l.Classes)
	work = l.aggregate(&lookup{table: t, scratch: scratch}, buffer.Batch(spots))
	for bin := 1; bin < t.Len; bin++ {
		if !t.Empty(bin) && !l.homePixel(t.key(bin)).In(window) {
			clear(t.Vector(bin))
		}
	}
	const binsPerWork = 8 // Passing over this many bins costs as much as aggregating a pixel.
	return t.Values, work + t.Len/binsPerWork
}

// homePixel returns the world pixel that a bin belongs to: the pixel at its
// centre or, if that is beyond the world, the nearest pixel of the world.
func (l *Lattice) homePixel(key image.Point) image.Point {
	const roundingError = 1e-6 // A centre on the edge between two pixels must not fall short of it.
	centre := l.Shape.Centre(key)
	x := floor(centre.X() + roundingError)
	y := floor(centre.Y() + roundingError)

	last := l.worldSize() - 1
	y = max(0, min(y, last))
	// On a map, a bin beyond the east or west edge is a copy of one within, and must not count twice.
	if l.Grid.Plane {
		x = max(0, min(x, last))
	}
	return image.Pt(x, y)
}

// aggregate fills in the data vectors of a lookup's table. It returns the number
// of pixels of class buffer that it went through.
func (l *Lattice) aggregate(finder *lookup, spots buffer.Spots) (work int) {
	if l.addsSpots() {
		spots(finder.addSpots)
	} else {
		work = l.aggregateBuffers(finder, spots)
	}
	clear(finder.table.Vector(0)) // Bin 0 took the pixels of the bins beyond the table.
	l.divideSums(finder.table)
	return work
}

// aggregateBuffers makes class buffers from the spots, and takes each of their pixels into its bin.
func (l *Lattice) aggregateBuffers(finder *lookup, spots buffer.Spots) (work int) {
	t := finder.table
	spots = spots.Within(l.Kernel.Source(t.pixels))
	field := l.Kernel.Apply(&finder.scratch.Scratch, spots, t.pixels, l.Classes)
	finder.expect(field.Len() - 1)
	for number := 1; number < field.Len(); number++ {
		bin := finder.binAt(field.Point(number))
		l.Aggregation.accumulate(t.Vector(bin), field.Vector(number))
	}
	return field.Len()
}

// divideSums turns sums into means or densities. It also shares out the count of
// a magnified cell, which each of the cell's pixels has added in full.
func (l *Lattice) divideSums(t *table) {
	sumsMagnifiedCells := l.Aggregation.Adds() && l.Kernel.Magnify > 0
	if !l.Aggregation.Divides() && !sumsMagnifiedCells {
		return
	}
	for bin := 1; bin < t.Len; bin++ {
		if !t.Empty(bin) {
			divide(t.Vector(bin), l.pixelsPerCell()*l.divisor(t, bin))
		}
	}
}

// divisor returns the area that the aggregation divides a bin's sum by, or 1 if there is none.
func (l *Lattice) divisor(t *table, bin int) float64 {
	switch l.Aggregation {
	case Mean:
		return t.Area(bin)
	case Density:
		bound := t.pixelOutline(bin).Bound()
		return l.groundArea(t.Area(bin), bound.Min.Y(), bound.Max.Y())
	default:
		return 1
	}
}
