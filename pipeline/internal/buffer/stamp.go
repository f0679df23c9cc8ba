package buffer

import "image"

// stamp adds each spot's value to every pixel of its square and disc, in scratch.stamped.
func (k *Kernel) stamp(scratch *Scratch, spots Spots) {
	switch f := &scratch.stamped; {
	case k.Magnify > 0:
		spots(func(batch []Spot) {
			for _, s := range batch {
				k.eachPixel(f, s, func(offset int32, cover uint8) { f.add(offset, int(s.Class), s.Value, cover) })
			}
		})
	case len(k.disc) == 1:
		spots(f.addPoints)
	default:
		scratch.discs.stamp(f, k, spots)
	}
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
	of, offsets, values, classes := f.Of, f.offsets, f.values, f.Classes
	corner, width, height := f.Rect.Min, uint(f.Rect.Dx()), uint(f.Rect.Dy())
	n, last := f.Len()-1, -1
	for i := range spots {
		s := &spots[i]
		x, y := uint(int(s.X)-corner.X), uint(int(s.Y)-corner.Y)
		if x >= width || y >= height {
			continue
		}
		offset := int(y*width + x)
		if offset != last {
			n++
		}
		of[offset], offsets[n], last = int32(n), int32(offset), offset
		values[n*classes+int(s.Class)] = s.Value
	}
	for i := f.Len(); i <= n; i++ {
		f.cover[i] = 255
	}
	f.numbers = int32(n + 1)
}
