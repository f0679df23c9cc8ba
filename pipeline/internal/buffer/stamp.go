package buffer

import "image"

// A dab is one pixel of a disc: its offset in a field from the centre's, and its cover.
type dab struct {
	offset int32
	cover  uint8
}

// stamp adds each spot's value to every pixel of its square and disc.
func (k *Kernel) stamp(f *Field, spots []Spot) {
	if k.Magnify > 0 {
		for _, s := range spots {
			k.stampClipped(f, s)
		}
		return
	}
	if len(k.disc) == 1 {
		f.reserve(len(spots))
		f.addPoints(spots)
		return
	}
	// Most discs lie wholly within the field, where one list of offsets fits all.
	var dabs []dab
	width, radius := f.Rect.Dx(), len(k.disc)-1
	for dy := -radius; dy <= radius; dy++ {
		row := k.disc[max(dy, -dy)]
		for dx := 1 - len(row); dx < len(row); dx++ {
			dabs = append(dabs, dab{int32(dy*width + dx), row[max(dx, -dx)]})
		}
	}
	inner := f.Rect.Inset(radius)
	f.reserve(len(spots) * len(dabs))
	for len(spots) > 0 {
		if spots = f.addDiscs(spots, inner, dabs); len(spots) > 0 {
			k.stampClipped(f, spots[0])
			spots = spots[1:]
		}
	}
}

func (k *Kernel) stampClipped(f *Field, s Spot) {
	width, height, radius := f.Rect.Dx(), f.Rect.Dy(), len(k.disc)-1
	square := k.Square(s).Sub(f.Rect.Min)
	first, last := square.Min, square.Max.Sub(image.Pt(1, 1))
	for y := max(first.Y-radius, 0); y <= min(last.Y+radius, height-1); y++ {
		cover := k.disc[max(first.Y-y, y-last.Y, 0)]
		from, to := max(first.X-len(cover)+1, 0), min(last.X+len(cover), width)
		f.reserve(to - from)
		for x := from; x < to; x++ {
			f.add(int32(y*width+x), int(s.Class), s.Value, cover[max(first.X-x, x-last.X, 0)])
		}
	}
}

// addDiscs stamps spots for as long as they lie in inner, and returns the rest.
// It is Field.add, with the numbering done once for all the classes of a pixel.
func (f *Field) addDiscs(spots []Spot, inner image.Rectangle, dabs []dab) []Spot {
	of, values, classes := f.Of, f.values, f.Classes
	last := int32(-1)
	for i, s := range spots {
		centre, ok := f.offsetIn(&inner, s)
		if !ok {
			return spots[i:]
		}
		if centre != last {
			f.numberDisc(centre, dabs)
			last = centre
		}
		ofClass := values[s.Class:]
		for _, d := range dabs {
			ofClass[int(of[centre+d.offset])*classes] += s.Value
		}
	}
	return nil
}

func (f *Field) numberDisc(centre int32, dabs []dab) {
	of, offsets, cover, next := f.Of, f.offsets, f.cover, f.numbers
	for _, d := range dabs {
		var n int32
		offset := centre + d.offset
		n, next = numbered(of[offset], next)
		of[offset], offsets[n], cover[n] = n, offset, uint8(max(uint32(cover[n]), uint32(d.cover)))
	}
	f.numbers = next
}

// addPoints stamps spots that are not spread.
func (f *Field) addPoints(spots []Spot) {
	of, offsets, values, cover, next, classes := f.Of, f.offsets, f.values, f.cover, f.numbers, f.Classes
	for _, s := range spots {
		if offset, ok := f.offsetIn(&f.Rect, s); ok {
			var n int32
			n, next = numbered(of[offset], next)
			of[offset], offsets[n], cover[n] = n, offset, 255
			values[int(n)*classes+int(s.Class)] += s.Value
		}
	}
	f.numbers = next
}

func (f *Field) offsetIn(part *image.Rectangle, s Spot) (offset int32, ok bool) {
	x, y := int(s.X), int(s.Y)
	return int32((y-f.Rect.Min.Y)*f.Rect.Dx() + x - f.Rect.Min.X), part.Min.X <= x && x < part.Max.X && part.Min.Y <= y && y < part.Max.Y
}

// numbered gives a pixel the next number if it has none. Whether it has is hard
// to predict, so this takes no branch.
func numbered(n, next int32) (_, _ int32) {
	fresh := (n - 1) >> 31 // all ones if n is 0
	return n | next&fresh, next - fresh
}
