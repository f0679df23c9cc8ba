package buffer

import (
	"bytes"
	"encoding/binary"
	"image"
	"math/bits"
	"slices"
)

// stretchBytes is how many pixels' covers are tested at once.
const stretchBytes = 32

// A discStamper is the fast path for spots that are spread but not magnified. It
// works in three passes:
//
//  1. Find which pixels the discs cover.
//  2. Number those pixels, row by row.
//  3. Add the values.
//
// Each row of a disc then has consecutive numbers, so the last pass looks up one
// number for a row, and not one for each pixel.
type discStamper struct {
	chords []chord
	discs  []disc
	// clipped holds the spots whose discs reach beyond the field. They are stamped a pixel at a time.
	clipped []Spot
	// cover is the cover of each pixel of the field, by offset. It is all zero between uses.
	cover []uint8
}

// A chord is one row of the kernel's disc.
type chord struct {
	offset int // in the field, from the disc's centre to the row's first pixel
	cover  []uint8
}

// A disc is a spot that has been placed in the field. Clipped discs stay in the
// same list as the rest, so that every pixel adds its values in the order of the spots.
type disc struct {
	// centre is the offset of the disc's centre. If the disc is clipped, centre is
	// negative instead, and ^centre is the spot's index in clipped.
	centre int32
	class  int32
	value  float64
}

func (d disc) isClipped() bool { return d.centre < 0 }

// stamp adds the spots to an empty field. It gives up once stopped returns true.
func (d *discStamper) stamp(f *Field, k *Kernel, spots Spots, stopped func() bool) {
	d.reset(f, k)
	spots(func(batch []Spot) { d.place(batch, f.Rect, k.discRadius()) })

	for discs := range slices.Chunk(d.discs, spotsPerPoll) {
		if stopped() {
			return
		}
		d.addCover(f, k, discs)
	}

	f.numberCovered(d.cover)
	clear(d.cover)

	for discs := range slices.Chunk(d.discs, spotsPerPoll) {
		if stopped() {
			return
		}
		d.addValues(f, k, discs)
	}
}

// reset forgets the last window's spots, and cuts the kernel's disc into chords for a field.
func (d *discStamper) reset(f *Field, k *Kernel) {
	d.discs = d.discs[:0]
	d.clipped = d.clipped[:0]
	d.cover = resized(d.cover, len(f.Of)+stretchBytes) // numberCovered reads whole stretches.

	d.chords = d.chords[:0]
	for dy := -k.discRadius(); dy <= k.discRadius(); dy++ {
		// The kernel has the row from its middle eastward. Mirror that for the west.
		east := k.quadrant[max(dy, -dy)]
		west := len(east) - 1
		cover := slices.Concat(east[1:], east)
		slices.Reverse(cover[:west])
		d.chords = append(d.chords, chord{offset: dy*f.Rect.Dx() - west, cover: cover})
	}
}

// place appends a disc for each spot. The field's rectangle and the radius are in world pixels.
func (d *discStamper) place(spots []Spot, field image.Rectangle, radius int) {
	start := len(d.discs)
	d.discs = slices.Grow(d.discs, len(spots))[:start+len(spots)]
	discs := d.discs[start:]

	unclipped := field.Inset(radius)
	for i, spot := range spots {
		p := spot.pixel()
		centre := int32((p.Y-field.Min.Y)*field.Dx() + p.X - field.Min.X)
		if !p.In(unclipped) {
			centre = ^int32(len(d.clipped))
			d.clipped = append(d.clipped, spot)
		}
		discs[i] = disc{centre: centre, class: spot.Class, value: spot.Value}
	}
}

// addCover is the first pass.
func (d *discStamper) addCover(f *Field, k *Kernel, discs []disc) {
	for i, disc := range discs {
		if disc.isClipped() {
			k.eachPixel(f, d.clipped[^disc.centre], func(offset int32, cover uint8) {
				d.cover[offset] = max(d.cover[offset], cover)
			})
			continue
		}
		// The classes of one pixel come together, and all cover the same pixels.
		if i == 0 || disc.centre != discs[i-1].centre {
			coverDisc(d.cover, int(disc.centre), d.chords)
		}
	}
}

// coverDisc raises the cover of each pixel under a disc to the disc's cover there.
// It is not inlined, so that its loop has every register to itself.
//
//go:noinline
func coverDisc(cover []uint8, centre int, chords []chord) {
	for _, c := range chords {
		row := cover[centre+c.offset:][:len(c.cover)]
		for x, v := range c.cover {
			// amd64 can take the greater of two words without a branch, but not of two bytes.
			row[x] = uint8(max(uint32(row[x]), uint32(v)))
		}
	}
}

// numberCovered is the second pass: it numbers, row by row, the pixels of an
// empty field that have any cover. Most have none, so it tests a stretch of them at a time.
func (f *Field) numberCovered(cover []uint8) {
	f.reserve(len(cover) - bytes.Count(cover, []byte{0}))

	numbers := f.Of
	offsets := f.offsets
	coverByNumber := f.cover
	next := 1
	for start := 0; start < len(numbers); start += stretchBytes {
		for covered := nonzeroBytes((*[stretchBytes]uint8)(cover[start:])); covered != 0; {
			offset := start + bits.TrailingZeros32(covered)
			covered &= covered - 1 // This clears the lowest bit that is set.

			numbers[offset] = int32(next)
			offsets[next] = int32(offset)
			coverByNumber[next] = cover[offset]
			next++
		}
	}
	f.next = int32(next)
}

// nonzeroBytes returns a bit for each byte of a stretch, which is set if the byte is not zero.
func nonzeroBytes(stretch *[stretchBytes]uint8) uint32 {
	a := binary.LittleEndian.Uint64(stretch[0:])
	b := binary.LittleEndian.Uint64(stretch[8:])
	c := binary.LittleEndian.Uint64(stretch[16:])
	d := binary.LittleEndian.Uint64(stretch[24:])
	if a|b|c|d == 0 {
		return 0
	}
	return nonzeroInWord(a) | nonzeroInWord(b)<<8 | nonzeroInWord(c)<<16 | nonzeroInWord(d)<<24
}

// nonzeroInWord is nonzeroBytes for the eight bytes of a word.
func nonzeroInWord(word uint64) uint32 {
	const lowBits = 0x7f7f7f7f7f7f7f7f
	// Multiplying by gather moves the top bit of each byte to its own place in the top byte.
	const gather = 0x0002040810204081
	// Adding 0x7f to a byte's low seven bits carries into its top bit if any of them is set.
	carried := word&lowBits + lowBits
	topBits := (carried | word) &^ lowBits
	return uint32(topBits * gather >> 56)
}

// addValues is the third pass.
func (d *discStamper) addValues(f *Field, k *Kernel, discs []disc) {
	for _, disc := range discs {
		if disc.isClipped() {
			k.eachPixel(f, d.clipped[^disc.centre], func(offset int32, _ uint8) {
				f.Vector(int(f.Of[offset]))[disc.class] += disc.value
			})
			continue
		}
		addDisc(f.values[disc.class:], f.Classes, f.Of, int(disc.centre), d.chords, disc.value)
	}
}

// addDisc adds a value to values[number*classes] for the number of each pixel
// under a disc. It is not inlined, so that its loop has every register to itself.
//
//go:noinline
func addDisc(values []float64, classes int, numbers []int32, centre int, chords []chord, value float64) {
	for i := range chords {
		at := int(numbers[centre+chords[i].offset]) * classes
		for range chords[i].cover {
			values[at] += value
			at += classes
		}
	}
}
