package rebin

import (
	"image"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// Pixels is the paper's pixel tiling, in which each world pixel is a bin. The
// class buffers serve as the data vectors, with no copying.
type Pixels struct {
	Setting
	// Thicken lends each occupied pixel to the empty ones east, south and south-east of it,
	// so that a lone point is two pixels wide. It changes no value.
	Thicken bool
}

// Source implements Tiling.
func (p *Pixels) Source(window image.Rectangle) image.Rectangle {
	return p.Kernel.Source(p.lenders(window))
}

// lenders returns the pixels whose values may be drawn in a window.
func (p *Pixels) lenders(window image.Rectangle) image.Rectangle {
	if p.Thicken {
		window.Min = window.Min.Sub(image.Pt(1, 1))
	}
	return window
}

// Reach implements Local.
func (p *Pixels) Reach() int { return p.Kernel.Reach() }

// Bins implements Tiling, for a pixel ratio of 1 only. A layer draws @2x from the pixels of the next zoom.
func (p *Pixels) Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, _ int) *Bins {
	field := p.aggregate(scratch, spots, p.lenders(window))
	bins := pixelBins(field, window)
	if p.Thicken {
		scratch.of = zeroed(scratch.of, area(window))
		thicken(scratch.of, field.Of, window.Dx())
		bins.Of = scratch.of
		bins.Offsets = nil
	}
	return bins
}

// pixelBins returns the pixels of a field as the bins of a window.
func pixelBins(field *buffer.Field, window image.Rectangle) *Bins {
	return &Bins{
		Rect:    window,
		Classes: field.Classes,
		Of:      field.Of,
		Offsets: field.Offsets(),
		Values:  field.Values(),
		Len:     field.Len(),
		Cover:   field.Cover(),
	}
}

// thicken gives each pixel its own bin, or else that of a neighbour to the west, north or north-west.
// The rows of thick are width long, and thin has one more row and column, to the north and west.
func thicken(thick, thin []int32, width int) {
	for y := range len(thick) / width {
		above := thin[y*(width+1):][:width+1]
		here := thin[(y+1)*(width+1):][:width+1]
		row := thick[y*width:][:width]
		for x := range row {
			// These compile to conditional moves. A branch would be hard to predict.
			bin := above[x]
			if north := above[x+1]; north != 0 {
				bin = north
			}
			if west := here[x]; west != 0 {
				bin = west
			}
			if own := here[x+1]; own != 0 {
				bin = own
			}
			row[x] = bin
		}
	}
}

// Values implements Local.
func (p *Pixels) Values(scratch *Scratch, spots []buffer.Spot, window image.Rectangle) (values []float64, work int) {
	field := p.aggregate(scratch, buffer.Batch(spots).Within(p.Kernel.Source(window)), window)
	return field.Values(), field.Len()
}

// aggregate returns the values of a window's pixels. Of the aggregations, only
// Density changes the value of a single pixel.
func (p *Pixels) aggregate(scratch *Scratch, spots buffer.Spots, window image.Rectangle) *buffer.Field {
	field := p.Kernel.Apply(&scratch.Scratch, spots, window, p.Classes)
	if p.Aggregation != Density {
		return field
	}
	// An area takes trigonometry, so find each row's only once, and only if the row is occupied.
	scratch.rowAreas = zeroed(scratch.rowAreas, window.Dy())
	areas := scratch.rowAreas
	for number := 1; number < field.Len(); number++ {
		y := field.Point(number).Y
		row := y - window.Min.Y
		if areas[row] == 0 {
			areas[row] = p.cellArea(y)
		}
		divide(field.Vector(number), areas[row])
	}
	return field
}

// Planes is Bins for callers that want one class at a time; see
// [buffer.Kernel.Planes]. A plane's values are multiples of PlaneUnit.
func (p *Pixels) Planes(scratch *Scratch, spots buffer.Spots, window image.Rectangle) func(class int) []float32 {
	planeOf := p.Kernel.Planes(&scratch.Scratch, spots, window, p.Classes)
	if p.Aggregation != Density {
		return planeOf
	}
	unit := p.PlaneUnit()
	width := window.Dx()
	return func(class int) []float32 {
		plane := planeOf(class)
		for row := range len(plane) / width {
			divisor := p.cellArea(window.Min.Y+row) * unit
			divide(plane[row*width:][:width], float32(divisor))
		}
		return plane
	}
}

// PlaneUnit returns the value that 1 stands for in Planes. A density in the data's
// own units may be far beyond the range of a float32, so the unit of density is
// one point to a cell in the middle of the world.
func (p *Pixels) PlaneUnit() float64 {
	if p.Aggregation != Density {
		return 1
	}
	return 1 / p.cellArea(p.worldSize()/2)
}

// cellArea returns the area on the ground of a cell in a row of world pixels.
func (p *Pixels) cellArea(y int) float64 {
	return p.groundArea(p.pixelsPerCell(), float64(y), float64(y+1))
}
