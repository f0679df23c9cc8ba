package buffer

import "image"

// stamp adds each spot's value to every pixel of its square and disc, in a field
// that has the margin round a window that smoothing needs.
func (k *Kernel) stamp(scratch *Scratch, spots Spots, window image.Rectangle, classes int) *Field {
	f := &scratch.stamped
	f.Reset(window.Inset(-len(k.gaussian)/2), classes)
	switch {
	case k.Magnify > 0:
		spots(func(batch []Spot) {
			for i, s := range batch {
				if i%stretch == 0 && scratch.stopped() {
					return
				}
				k.eachPixel(f, s, func(offset int32, cover uint8) { f.add(offset, int(s.Class), s.Value, cover) })
			}
		})
	case len(k.disc) == 1:
		spots(f.addPoints)
	default:
		scratch.discs.stamp(f, k, spots, scratch.stopped)
	}
	return f
}

// eachPixel visits the pixels of a spot's square and disc that lie in a field.
func (k *Kernel) eachPixel(f *Field, s Spot, visit func(offset int32, cover uint8)) {
	width, height, radius := f.Rect.Dx(), f.Rect.Dy(), len(k.disc)-1
	square := k.Square(s).Sub(f.Rect.Min)
	first, last := square.Min, square.Max.Sub(image.Pt(1, 1))
	for y := max(first.Y-radius, 0); y <= min(last.Y+radius, height-1); y++ {
		cover := k.disc[max(first.Y-y, y-last.Y, 0)]
		for x := max(first.X-len(cover)+1, 0); x < min(last.X+len(cover), width); x++ {
			visit(int32(y*width+x), cover[max(first.X-x, x-last.X, 0)])
		}
	}
}

// addPoints stamps a batch of spots that are not spread. Those of a pixel come
// together, so it is given its number without looking for one that it has.
func (f *Field) addPoints(spots []Spot) {
	f.reserve(len(spots))
	first, width := f.Len(), int32(f.Rect.Dx())
	offsets := f.offsets[first:]
	offsets = offsets[:gather(offsets, f.values[first*f.Classes:], f.Classes, spots, width)]
	of, cover, corner := f.Of, f.cover[first:][:len(offsets)], int32(f.Rect.Min.Y)*width+int32(f.Rect.Min.X)
	for i := range offsets {
		offsets[i] -= corner
		of[offsets[i]], cover[i] = int32(first+i), 255
	}
	f.numbers += int32(len(offsets))
}

// gather writes a vector for each pixel of some spots, and its place y*width + x,
// which may wrap round. It returns the number of pixels.
//
//go:noinline
func gather(places []int32, vectors []float64, classes int, spots []Spot, width int32) int {
	if len(spots) == 0 {
		return 0
	}
	n, last := 0, spots[0].Y*width+spots[0].X
	for _, s := range spots {
		place := s.Y*width + s.X
		if place != last {
			n++
		}
		places[n], vectors[n*classes+int(s.Class)], last = place, s.Value, place
	}
	return n + 1
}
