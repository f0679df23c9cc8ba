package buffer

import (
	"bytes"
	"encoding/binary"
	"image"
	"math/bits"
)

// discs stamps spots that are spread. It finds which pixels they cover, numbers
// those, and only then adds the values, so that no pass waits on its own writes.
type discs struct {
	dabs  []dab
	spots []Spot
	cover []uint8 // of each pixel of the field; zero between uses
}

// A dab is one pixel of a disc: its offset in a field from the centre's, and its cover.
type dab struct {
	offset int32
	cover  uint8
}

func (d *discs) stamp(f *Field, k *Kernel, spots Spots) {
	width, radius := f.Rect.Dx(), len(k.disc)-1
	d.spots, d.cover, d.dabs = spots.AppendTo(d.spots[:0]), zeros(d.cover, len(f.Of)+8), d.dabs[:0]
	for dy := -radius; dy <= radius; dy++ {
		row := k.disc[max(dy, -dy)]
		for dx := 1 - len(row); dx < len(row); dx++ {
			d.dabs = append(d.dabs, dab{int32(dy*width + dx), row[max(dx, -dx)]})
		}
	}
	// Most discs lie wholly within the field, where the dabs fit.
	inner := f.Rect.Inset(radius)
	centreOf := func(s *Spot) (offset int32, within bool) {
		p := image.Pt(int(s.X), int(s.Y))
		return int32((p.Y-f.Rect.Min.Y)*width + p.X - f.Rect.Min.X), p.In(inner)
	}
	for i := range d.spots {
		if centre, within := centreOf(&d.spots[i]); within {
			coverDisc(d.cover, centre, d.dabs)
		} else {
			k.eachPixel(f, d.spots[i], func(offset int32, cover uint8) { d.cover[offset] = max(d.cover[offset], cover) })
		}
	}
	f.numberCovered(d.cover)
	for i := range d.spots {
		s := &d.spots[i]
		if centre, within := centreOf(s); within {
			addDisc(f.values[s.Class:], f.Classes, f.Of, centre, d.dabs, s.Value)
		} else {
			k.eachPixel(f, *s, func(offset int32, _ uint8) { f.Vector(int(f.Of[offset]))[s.Class] += s.Value })
		}
	}
}

//go:noinline
func coverDisc(cover []uint8, centre int32, dabs []dab) {
	for _, d := range dabs {
		c := &cover[centre+d.offset]
		*c = uint8(max(uint32(*c), uint32(d.cover)))
	}
}

//go:noinline
func addDisc(values []float64, classes int, of []int32, centre int32, dabs []dab, value float64) {
	for _, d := range dabs {
		values[int(of[centre+d.offset])*classes] += value
	}
}

// numberCovered numbers, row by row, the pixels that have any cover, and clears it.
func (f *Field) numberCovered(cover []uint8) {
	f.reserve(len(cover) - bytes.Count(cover, []byte{0}))
	of, offsets, covers, next := f.Of, f.offsets, f.cover, 1
	for start := 0; start < len(of); start += 8 {
		const low = 0x7f7f7f7f7f7f7f7f
		eight := binary.LittleEndian.Uint64(cover[start:])
		for inked := (eight&low + low | eight) &^ low; inked != 0; inked &= inked - 1 { // the top bit of each byte that is not zero
			offset := start + bits.TrailingZeros64(inked)/8
			of[offset], offsets[next], covers[next] = int32(next), int32(offset), cover[offset]
			next++
		}
	}
	f.numbers = int32(next)
	clear(cover)
}
