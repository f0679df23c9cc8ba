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

	// The rest are indexed by number, and have the room that reserve has made.
	numbers int32     // in use
	offsets []int32   // in Of
	values  []float64 // Classes for each
	cover   []uint8
}

// Reset empties the field and gives it a new shape.
func (f *Field) Reset(rect image.Rectangle, classes int) {
	if f.Len() < len(f.Of)/16 {
		for _, offset := range f.offsets[:f.numbers] {
			f.Of[offset] = 0
		}
	} else {
		clear(f.Of)
	}
	f.Rect, f.Classes, f.Of, f.numbers = rect, classes, zeros(f.Of, rect.Dx()*rect.Dy()), 0
	f.offsets, f.values, f.cover = f.offsets[:0], f.values[:0], f.cover[:0]
	f.reserve(1)
	f.numbers++
}

// Len returns one more than the greatest pixel number.
func (f *Field) Len() int { return int(f.numbers) }

// Values returns the class values of all the pixels, by number.
func (f *Field) Values() []float64 { return f.values[:f.Len()*f.Classes] }

// Cover returns how much of each pixel is inked, by number: less than 255 on the rim of a disc.
func (f *Field) Cover() []uint8 { return f.cover[:f.numbers] }

// Vector returns the class values of a pixel.
func (f *Field) Vector(number int) []float64 { return f.values[number*f.Classes:][:f.Classes] }

// Point returns the world pixel with a number.
func (f *Field) Point(number int) image.Point {
	offset, width := uint32(f.offsets[number]), uint32(f.Rect.Dx())
	return f.Rect.Min.Add(image.Pt(int(offset%width), int(offset/width)))
}

// reserve makes room for n more pixels. Room is cleared only now, just before it is used.
func (f *Field) reserve(n int) {
	if more := min(f.Len()+n, len(f.Of)+1) - len(f.offsets); more > 0 {
		f.offsets = append(f.offsets, make([]int32, more)...)
		f.values = append(f.values, make([]float64, more*f.Classes)...)
		f.cover = append(f.cover, make([]uint8, more)...)
	}
}

// add adds to the value of a class at the pixel with an offset.
func (f *Field) add(offset int32, class int, value float64, cover uint8) {
	n := f.Of[offset]
	if n == 0 {
		if f.Len() == len(f.offsets) {
			f.reserve(256)
		}
		n = f.numbers
		f.Of[offset], f.offsets[n] = n, offset
		f.numbers++
	}
	f.values[int(n)*f.Classes+class] += value
	f.cover[n] = max(f.cover[n], cover)
}

// setRow sets the values of a class that are not zero, from an offset eastward.
func (f *Field) setRow(offset int32, class int, row []float32) {
	f.reserve(len(row))
	of, offsets, values, cover, next, classes := f.Of[offset:][:len(row)], f.offsets, f.values[class:], f.cover, f.numbers, f.Classes
	for x, v := range row {
		if v == 0 {
			continue
		}
		if of[x] == 0 {
			of[x], offsets[next], cover[next] = next, offset+int32(x), 255
			next++
		}
		values[int(of[x])*classes] = float64(v)
	}
	f.numbers = next
}

// zeros resizes a slice whose contents do not matter, or are zero up to its capacity.
func zeros[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
