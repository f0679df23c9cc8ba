package buffer

import (
	"image"
	"slices"
)

// A Field is the class buffers of a window: a vector of class values for each
// pixel that has any. Most windows are mostly empty, so the cost of everything
// done to a Field follows its occupied pixels. It is meant to be reused.
type Field struct {
	Rect    image.Rectangle // in world pixels
	Classes int
	// Of gives each pixel's number, row by row. Number 0 is every empty pixel.
	Of []int32
	// The rest are indexed by number.
	Offsets []int32   // in Of
	Values  []float64 // Classes for each
	Cover   []float32 // below 1 on the rim of a disc
}

// Reset empties the field and gives it a new shape.
func (f *Field) Reset(rect image.Rectangle, classes int) {
	if len(f.Offsets) < len(f.Of)/16 {
		for _, offset := range f.Offsets {
			f.Of[offset] = 0
		}
	} else {
		clear(f.Of)
	}
	area := rect.Dx() * rect.Dy()
	f.Rect, f.Classes, f.Of = rect, classes, slices.Grow(f.Of[:0], area)[:area]
	clear(f.Values)
	f.Offsets, f.Values, f.Cover = f.Offsets[:0], f.Values[:0], f.Cover[:0]
	f.add(0)
}

// Len returns one more than the greatest pixel number.
func (f *Field) Len() int { return len(f.Offsets) }

// Vector returns the class values of a pixel.
func (f *Field) Vector(number int) []float64 { return f.Values[number*f.Classes:][:f.Classes] }

// Point returns the world pixel with a number.
func (f *Field) Point(number int) image.Point {
	offset, width := uint32(f.Offsets[number]), uint32(f.Rect.Dx())
	return f.Rect.Min.Add(image.Pt(int(offset%width), int(offset/width)))
}

// number returns the number of the pixel at an offset, giving it one if need be.
func (f *Field) number(offset int) int {
	if f.Of[offset] == 0 {
		f.Of[offset] = f.add(offset)
	}
	return int(f.Of[offset])
}

// add relies on Values being zero beyond its length.
func (f *Field) add(offset int) int32 {
	f.Offsets, f.Cover = append(f.Offsets, int32(offset)), append(f.Cover, 0)
	f.Values = slices.Grow(f.Values, f.Classes)[:len(f.Values)+f.Classes]
	return int32(len(f.Offsets) - 1)
}
