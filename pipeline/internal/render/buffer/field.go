package buffer

import (
	"image"
	"slices"
)

// fullCover is the cover of a pixel that is wholly inked.
const fullCover = 255

// A Field is the class buffers of a window. Most windows are mostly empty, so it
// numbers the occupied pixels from 1, and keeps a vector of class values only
// for those. The cost of everything done to a Field follows its occupied pixels.
//
// A pixel's offset is its index in Of. A Field is meant to be reused, and the
// slices that it returns are valid until it next changes.
type Field struct {
	Rect    image.Rectangle // in world pixels
	Classes int
	// Of gives each pixel's number, row by row. Every empty pixel has the number
	// 0, whose values are zero.
	Of []int32

	next int32 // the first number that is not in use

	// These are indexed by number. From next onward they hold the zeroed room that reserve has made.
	offsets []int32
	values  []float64 // Classes of them for each number
	cover   []uint8
}

// Reset empties the field, and gives it a new rectangle and number of classes.
func (f *Field) Reset(rect image.Rectangle, classes int) {
	f.clearNumbers()
	f.Rect = rect
	f.Classes = classes
	f.Of = resized(f.Of, rect.Dx()*rect.Dy())
	f.offsets = f.offsets[:0]
	f.values = f.values[:0]
	f.cover = f.cover[:0]

	// Set aside number 0 for the empty pixels.
	f.next = 0
	f.reserve(1)
	f.next = 1
}

// clearNumbers zeroes Of.
func (f *Field) clearNumbers() {
	// Clearing in bulk is about this many times as fast, for each pixel, as clearing one by one.
	const bulkSpeedup = 16
	if f.Len() >= len(f.Of)/bulkSpeedup {
		clear(f.Of)
		return
	}
	for _, offset := range f.offsets[:f.next] {
		f.Of[offset] = 0
	}
}

// Len returns one more than the greatest pixel number.
func (f *Field) Len() int { return int(f.next) }

// Values returns the vectors of all the pixels, in order of number.
func (f *Field) Values() []float64 { return f.values[:f.Len()*f.Classes] }

// Cover returns how much of each pixel is inked, by number. It is 255 except on the rim of a disc.
func (f *Field) Cover() []uint8 { return f.cover[:f.next] }

// Offsets returns the offset of each pixel, by number.
func (f *Field) Offsets() []int32 { return f.offsets[:f.next] }

// Vector returns the class values of the pixel with a number.
func (f *Field) Vector(number int) []float64 { return f.values[number*f.Classes:][:f.Classes] }

// Point returns the world pixel with a number.
func (f *Field) Point(number int) image.Point {
	// Division is quicker in 32 unsigned bits.
	offset := uint32(f.offsets[number])
	width := uint32(f.Rect.Dx())
	return f.Rect.Min.Add(image.Pt(int(offset%width), int(offset/width)))
}

// reserve makes room to number n more pixels, or all that are left. The room is
// zeroed here and not in Reset, so that it is still in the cache when it is used.
func (f *Field) reserve(n int) {
	more := min(f.Len()+n, len(f.Of)+1) - len(f.offsets)
	if more > 0 {
		f.offsets = append(f.offsets, make([]int32, more)...)
		f.values = append(f.values, make([]float64, more*f.Classes)...)
		f.cover = append(f.cover, make([]uint8, more)...)
	}
}

// add adds to a class's value at the pixel with an offset, and numbers the pixel
// if it was empty. The pixel keeps the greatest cover that it is given.
func (f *Field) add(offset int32, class int, value float64, cover uint8) {
	const growth = 256 // pixels to reserve at a time
	number := f.Of[offset]
	if number == 0 {
		if f.Len() == len(f.offsets) {
			f.reserve(growth)
		}
		number = f.next
		f.next++
		f.Of[offset] = number
		f.offsets[number] = offset
	}
	f.values[int(number)*f.Classes+class] += value
	f.cover[number] = max(f.cover[number], cover)
}

// setRow sets a class's values from the pixel with an offset eastward. A value of zero leaves its pixel alone.
func (f *Field) setRow(offset int32, class int, row []float32) {
	f.reserve(len(row))

	// The loop can keep local copies in registers, but would have to reload fields after each write.
	numbers := f.Of[offset:][:len(row)]
	offsets := f.offsets
	values := f.values[class:]
	cover := f.cover
	classes := f.Classes
	next := f.next
	for x, v := range row {
		if v == 0 {
			continue
		}
		if numbers[x] == 0 {
			numbers[x] = next
			offsets[next] = offset + int32(x)
			cover[next] = fullCover
			next++
		}
		values[int(numbers[x])*classes] = float64(v)
	}
	f.next = next
}

// resized returns a slice of length n, in the memory of s if that is large
// enough. It clears nothing: the result is all zero only if s was, up to its capacity.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
