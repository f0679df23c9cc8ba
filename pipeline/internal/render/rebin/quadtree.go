package rebin

import (
	"image"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A Quadtree is the tiling by squares that split in four where the points are many.
//
// The largest squares are a grid from the corner of the world, and each is split on its own. So a
// window needs only those that it meets, and a square is the same in every window.
type Quadtree struct {
	Setting
	Splitting
	// Evened has Values give a value for each square of the smallest size, an equal part of its bin's.
	// The values then stand for equal areas.
	Evened bool
}

// roots returns the world pixels of the largest squares that meet a window.
func (q *Quadtree) roots(window image.Rectangle) image.Rectangle {
	largest := Rects{Width: q.largest(), Height: q.largest(), WorldSize: q.worldSize()}
	return largest.Pixels(largest.Keys(window))
}

// Source implements Tiling.
func (q *Quadtree) Source(window image.Rectangle) image.Rectangle {
	return q.Kernel.Source(q.roots(window.Inset(-outlineReach)))
}

// Reach implements Local. A bin belongs to the pixel at its centre.
func (q *Quadtree) Reach() int { return q.Kernel.Reach() + q.largest()/2 }

// Bins implements Tiling.
func (q *Quadtree) Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, pixelRatio int) *Bins {
	leaves := q.split(scratch, q.Zoom, q.roots(window.Inset(-outlineReach)))
	bins, _ := q.aggregate(scratch, leaves, spots)
	bins.Shapes = leafShapes{bins: bins, squares: leaves.squares, pixelRatio: pixelRatio}
	bins.Rect = space.Multiplied(window, pixelRatio)
	scratch.of = zeroed(scratch.of, area(bins.Rect))
	bins.Of = scratch.of
	for bin := 1; bin < bins.Len; bin++ {
		device := space.Multiplied(leaves.squares[bin], pixelRatio).Intersect(bins.Rect)
		fill(bins.Of, bins.Rect, device, int32(bin))
	}
	return bins
}

// Values implements Local.
func (q *Quadtree) Values(scratch *Scratch, spots []buffer.Spot, window image.Rectangle) (values []float64, work int) {
	leaves := q.split(scratch, q.Zoom, q.roots(window))
	bins, work := q.aggregate(scratch, leaves, buffer.Batch(spots))
	for bin, square := range leaves.squares {
		if centre := square.Min.Add(square.Max).Div(2); !centre.In(window) {
			clear(bins.Vector(bin))
		}
	}
	work += len(leaves.binOf)
	if !q.Evened {
		return bins.Values, work
	}
	for bin := 1; bin < bins.Len; bin++ {
		if !bins.Empty(bin) {
			parts := area(leaves.squares[bin]) >> (2 * q.Smallest)
			divide(bins.Vector(bin), float64(parts))
			values = append(values, slices.Repeat(bins.Vector(bin), parts)...)
		}
	}
	return values, work
}

// aggregate returns the data vectors of some leaves, and the number of pixels of class buffer that it went through.
func (q *Quadtree) aggregate(scratch *Scratch, leaves *leaves, spots buffer.Spots) (bins *Bins, work int) {
	scratch.values = zeroed(scratch.values, len(leaves.squares)*q.Classes)
	bins = &Bins{Classes: q.Classes, Values: scratch.values, Len: len(leaves.squares)}
	spots = spots.Within(q.Kernel.Source(leaves.pixels))
	if q.addsSpots() {
		spots(func(batch []buffer.Spot) {
			for _, spot := range batch {
				bin := leaves.binAt(image.Pt(int(spot.X), int(spot.Y)))
				bins.Values[bin*bins.Classes+int(spot.Class)] += spot.Value
			}
		})
	} else {
		field := q.Kernel.Apply(&scratch.Scratch, spots, leaves.pixels, q.Classes)
		for number := 1; number < field.Len(); number++ {
			q.Aggregation.accumulate(bins.Vector(leaves.binAt(field.Point(number))), field.Vector(number))
		}
		work = field.Len()
	}
	if !q.Aggregation.Adds() {
		return bins, work
	}
	for bin := 1; bin < bins.Len; bin++ {
		if !bins.Empty(bin) {
			// Each pixel of a magnified cell has added the cell's whole count.
			divide(bins.Vector(bin), q.pixelsPerCell()*q.divisor(leaves.squares[bin]))
		}
	}
	return bins, work
}

// divisor returns the area that the aggregation divides a square's sum by, or 1 if there is none.
func (q *Quadtree) divisor(square image.Rectangle) float64 {
	switch q.Aggregation {
	case Mean:
		return float64(area(square))
	case Density:
		return q.groundArea(float64(area(square)), float64(square.Min.Y), float64(square.Max.Y))
	default:
		return 1
	}
}
