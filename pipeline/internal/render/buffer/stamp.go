package buffer

import "image"

// stamp adds each spot's value to every pixel of its square and its disc. The
// field that it returns lives in scratch, and is larger than the window by the
// margin that smoothing needs.
func (k *Kernel) stamp(scratch *Scratch, spots Spots, window image.Rectangle, classes int) *Field {
	f := &scratch.stamped
	f.Reset(window.Inset(-k.gaussianRadius()), classes)
	switch {
	case k.stampsSpans():
		scratch.spans.stamp(f, k, spots, scratch.stopped)
	case k.Magnify > 0:
		spots(func(batch []Spot) { k.stampPlain(f, batch, scratch) })
	case k.discRadius() > 0:
		scratch.discs.stamp(f, k, spots, scratch.stopped)
	default:
		spots(f.stampPoints)
	}
	return f
}

// stampPlain stamps spots a pixel at a time, which suits any kernel.
func (k *Kernel) stampPlain(f *Field, spots []Spot, scratch *Scratch) {
	for i, spot := range spots {
		if i%spotsPerPoll == 0 && scratch.stopped() {
			return
		}
		k.eachPixel(f, spot, func(offset int32, cover uint8) {
			f.add(offset, int(spot.Class), spot.Value, cover)
		})
	}
}

// eachPixel visits the pixels of a spot's square and disc that lie in a field.
// The disc's quadrants round off the square's corners, so a pixel's cover
// depends on how far it is from the square along each axis.
func (k *Kernel) eachPixel(f *Field, spot Spot, visit func(offset int32, cover uint8)) {
	width := f.Rect.Dx()
	square := k.Square(spot).Sub(f.Rect.Min)
	first := square.Min
	last := square.Max.Sub(image.Pt(1, 1))

	top := max(first.Y-k.discRadius(), 0)
	bottom := min(last.Y+k.discRadius(), f.Rect.Dy()-1)
	for y := top; y <= bottom; y++ {
		dy := max(first.Y-y, y-last.Y, 0)
		cover := k.quadrant[dy]
		reach := len(cover) - 1
		left := max(first.X-reach, 0)
		right := min(last.X+reach, width-1)
		for x := left; x <= right; x++ {
			dx := max(first.X-x, x-last.X, 0)
			visit(int32(y*width+x), cover[dx])
		}
	}
}

// stampPoints is the fast path for a batch of spots that are neither magnified
// nor spread. All the spots of a pixel come together, so each new pixel takes
// the next number, with no check for a number that it already has.
func (f *Field) stampPoints(spots []Spot) {
	f.reserve(len(spots))
	first := f.Len()
	width := int32(f.Rect.Dx())
	pixels := gatherVectors(f.offsets[first:], f.values[first*f.Classes:], f.Classes, spots, width)

	// gatherVectors counted its offsets from the corner of the world. Count them from the field's.
	corner := int32(f.Rect.Min.Y)*width + int32(f.Rect.Min.X)
	numbers := f.Of
	offsets := f.offsets[first:][:pixels]
	cover := f.cover[first:][:pixels]
	for i := range offsets {
		offsets[i] -= corner
		numbers[offsets[i]] = int32(first + i)
		cover[i] = fullCover
	}
	f.next += int32(pixels)
}

// gatherVectors writes a vector and an offset for each pixel that has spots, and
// returns the number of those pixels. An offset is y*width + x. That may
// overflow, but the difference between two offsets in a field is still right.
//
// It is not inlined, so that its loop has every register to itself.
//
//go:noinline
func gatherVectors(offsets []int32, vectors []float64, classes int, spots []Spot, width int32) int {
	if len(spots) == 0 {
		return 0
	}
	pixel := 0
	previous := spots[0].Y*width + spots[0].X
	for _, spot := range spots {
		offset := spot.Y*width + spot.X
		if offset != previous {
			pixel++
		}
		offsets[pixel] = offset
		vectors[pixel*classes+int(spot.Class)] = spot.Value
		previous = offset
	}
	return pixel + 1
}
