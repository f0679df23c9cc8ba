package buffer

import (
	"bytes"
	"encoding/binary"
	"image"
	"math/bits"
	"slices"
)

// discs stamps spots that are spread. It finds which pixels they cover, numbers
// those row by row, and only then adds the values, so that no pass waits on its
// own writes and each row of a disc has consecutive numbers.
type discs struct {
	chords []chord
	marks  []mark
	edge   []Spot  // whose discs reach beyond the field
	cover  []uint8 // of each pixel of the field; zero between uses
}

// A chord is one row of a disc, and the offset in a field of its first pixel from the centre.
type chord struct {
	offset int
	cover  []uint8
}

// A mark is a spot at an offset in the field, or else at the complement of its index in edge.
type mark struct {
	centre, class int32
	value         float64
}

func (d *discs) stamp(f *Field, k *Kernel, spots Spots, stopped func() bool) {
	d.chords, d.marks, d.edge, d.cover = d.chords[:0], d.marks[:0], d.edge[:0], zeros(d.cover, len(f.Of)+8)
	for dy := 1 - len(k.disc); dy < len(k.disc); dy++ {
		half := k.disc[max(dy, -dy)]
		cover := slices.Concat(half[1:], half)
		slices.Reverse(cover[:len(half)-1])
		d.chords = append(d.chords, chord{dy*f.Rect.Dx() + 1 - len(half), cover})
	}
	spots(func(batch []Spot) { d.mark(batch, f.Rect, len(k.disc)-1) })

	for marks := range slices.Chunk(d.marks, stretch) {
		if stopped() {
			return
		}
		d.addCover(f, k, marks)
	}
	f.numberCovered(d.cover)
	for marks := range slices.Chunk(d.marks, stretch) {
		if stopped() {
			return
		}
		d.addValues(f, k, marks)
	}
}

func (d *discs) addCover(f *Field, k *Kernel, marks []mark) {
	for i, m := range marks {
		if m.centre < 0 {
			k.eachPixel(f, d.edge[^m.centre], func(offset int32, cover uint8) { d.cover[offset] = max(d.cover[offset], cover) })
		} else if i == 0 || m.centre != marks[i-1].centre {
			coverDisc(d.cover, int(m.centre), d.chords)
		}
	}
}

func (d *discs) addValues(f *Field, k *Kernel, marks []mark) {
	for _, m := range marks {
		if m.centre < 0 {
			k.eachPixel(f, d.edge[^m.centre], func(offset int32, _ uint8) { f.Vector(int(f.Of[offset]))[m.class] += m.value })
		} else {
			addDisc(f.values[m.class:], f.Classes, f.Of, int(m.centre), d.chords, m.value)
		}
	}
}

func (d *discs) mark(spots []Spot, field image.Rectangle, radius int) {
	inner, start := field.Inset(radius), len(d.marks)
	d.marks = slices.Grow(d.marks, len(spots))[:start+len(spots)]
	marks := d.marks[start:]
	for i, s := range spots {
		p := image.Pt(int(s.X), int(s.Y))
		marks[i] = mark{int32((p.Y-field.Min.Y)*field.Dx() + p.X - field.Min.X), s.Class, s.Value}
		if !p.In(inner) {
			marks[i].centre, d.edge = ^int32(len(d.edge)), append(d.edge, s)
		}
	}
}

// coverDisc and addDisc are not inlined, so that their loops have every register.
//
//go:noinline
func coverDisc(cover []uint8, centre int, chords []chord) {
	for _, c := range chords {
		row := cover[centre+c.offset:][:len(c.cover)]
		for x, v := range c.cover {
			row[x] = uint8(max(uint32(row[x]), uint32(v)))
		}
	}
}

//go:noinline
func addDisc(values []float64, classes int, of []int32, centre int, chords []chord, value float64) {
	for i := range chords {
		at := int(of[centre+chords[i].offset]) * classes
		for range chords[i].cover {
			values[at] += value
			at += classes
		}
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
