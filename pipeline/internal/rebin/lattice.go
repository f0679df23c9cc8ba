package rebin

import (
	"image"
	"iter"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/pipeline/internal/buffer"
)

// A Shape is a lattice of convex bins anchored to the world, each known by its
// column and row. Lengths are in world pixels.
type Shape interface {
	// Locate returns the bin that holds a point.
	Locate(p orb.Point) (key image.Point)
	// Keys returns the bins that may hold a pixel of a rectangle.
	Keys(pixels image.Rectangle) image.Rectangle
	// Pixels returns the pixels that any of the bins may hold.
	Pixels(keys image.Rectangle) image.Rectangle
	// Outline appends the closed ring around a bin to dst.
	Outline(dst orb.Ring, key image.Point) orb.Ring
	// Centre returns a point well inside a bin.
	Centre(key image.Point) orb.Point
	// Radius bounds the distance along each axis from a bin's centre to its edge.
	Radius() int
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
	t, work := l.aggregate(scratch, spots, l.Shape.Keys(window))
	last := float64(l.worldSize() - 1)
	for bin := 1; bin < t.Len; bin++ {
		if t.Empty(bin) {
			continue
		}
		centre := l.Shape.Centre(t.key(bin))
		if !image.Pt(int(max(0, min(centre[0], last))), int(max(0, min(centre[1], last)))).In(window) {
			clear(t.Vector(bin))
		}
	}
	return t.Values, work + t.Len/8
}

// Bins implements Tiling.
func (l *Lattice) Bins(scratch *Scratch, spots []buffer.Spot, window image.Rectangle, scale int) *Bins {
	t, _ := l.aggregate(scratch, spots, l.Shape.Keys(window.Inset(-outlineMargin)))
	t.Rect = scaled(window, scale)
	scratch.of = cleared(scratch.of, t.Rect.Dx()*t.Rect.Dy())
	t.Of = scratch.of
	for y := t.Rect.Min.Y; y < t.Rect.Max.Y && len(spots) > 0; y++ {
		fillRuns(t.Row(y), func(i int) int32 {
			centre := orb.Point{(float64(t.Rect.Min.X+i) + 0.5) / float64(scale), (float64(y) + 0.5) / float64(scale)}
			return int32(t.number(l.Shape.Locate(centre)))
		})
	}
	t.Outlines = func(orb.Bound) iter.Seq[[]orb.Point] { return l.outlines(t, scale) }
	return &t.Bins
}

// outlines yields those of the bins that are not empty.
func (l *Lattice) outlines(t *table, scale int) iter.Seq[[]orb.Point] {
	return func(yield func([]orb.Point) bool) {
		nudge := float64(scale%2) / 2 // A line of odd width is crisp along pixel centres.
		var ring orb.Ring
		for bin := 1; bin < t.Len; bin++ {
			if t.Empty(bin) {
				continue
			}
			ring = l.Shape.Outline(ring[:0], t.key(bin))
			for i, p := range ring {
				ring[i] = orb.Point{p[0]*float64(scale) + nudge, p[1]*float64(scale) + nudge}
			}
			if !yield(ring) {
				return
			}
		}
	}
}

// A table is bins numbered by their place in a rectangle of keys.
type table struct {
	Bins
	keys image.Rectangle
}

func (t *table) number(key image.Point) int {
	if !key.In(t.keys) {
		return 0
	}
	return 1 + (key.Y-t.keys.Min.Y)*t.keys.Dx() + key.X - t.keys.Min.X
}

func (t *table) key(bin int) image.Point {
	return t.keys.Min.Add(image.Pt((bin-1)%t.keys.Dx(), (bin-1)/t.keys.Dx()))
}

func (l *Lattice) aggregate(scratch *Scratch, spots []buffer.Spot, keys image.Rectangle) (t *table, work int) {
	t = &table{Bins{Classes: l.Classes, Len: 1 + keys.Dx()*keys.Dy()}, keys}
	scratch.values = cleared(scratch.values, t.Len*l.Classes)
	t.Values = scratch.values
	f := l.Kernel.Apply(&scratch.Scratch, spots, l.Shape.Pixels(keys), l.Classes)
	for n := 1; n < f.Len(); n++ {
		p := f.Point(n)
		if bin := t.number(l.Shape.Locate(orb.Point{float64(p.X) + 0.5, float64(p.Y) + 0.5})); bin > 0 {
			l.Aggregation.fold(t.Vector(bin), f.Vector(n))
		}
	}
	if l.Aggregation.Divides() || l.Aggregation.Adds() && l.Kernel.Magnify > 0 {
		var ring orb.Ring
		for bin := 1; bin < t.Len; bin++ {
			if !t.Empty(bin) {
				ring = l.Shape.Outline(ring[:0], t.key(bin))
				divide(t.Vector(bin), l.pixelsPerCell()*l.divisor(ring))
			}
		}
	}
	return t, f.Len()
}

func (l *Lattice) divisor(outline orb.Ring) float64 {
	switch b := outline.Bound(); l.Aggregation {
	case Mean:
		return math.Abs(planar.Area(outline))
	case Density:
		return l.ground(math.Abs(planar.Area(outline)), b.Min[1], b.Max[1])
	default:
		return 1
	}
}

// fillRuns sets row[i] to bin(i). Bins are convex, so where two pixels agree
// all between them do, and bin need only be asked near the ends of a run.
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
	if row[from] == row[to] {
		for i := from + 1; i < to; i++ {
			row[i] = row[from]
		}
	} else if middle := (from + to) / 2; middle > from {
		row[middle] = bin(middle)
		bisect(row, from, middle, bin)
		bisect(row, middle, to, bin)
	}
}
