package png

import (
	"image"
	"slices"
)

const (
	maxColors = 256
	// slotBits makes the hash table 16 times as large as a full palette, so that colours seldom collide.
	slotBits = 12
	// groupPixels is how many pixels indexRow looks up before it looks for a run.
	groupPixels = 8
)

// A palette numbers the colours of a picture in the order that they are met.
// A colour is a pixel's four bytes as a little-endian word, so red is lowest.
type palette struct {
	colors []uint32
	// slots is a hash table with linear probing. A slot holds a colour's index plus one, or 0 if it is free.
	slots [1 << slotBits]uint16
}

// hashColor returns a number of so many bits. Multiplying by 2^32 over the golden ratio stirs every bit of the
// colour into the top bits of the product, which are the ones kept.
func hashColor(color uint32, bits uint) uint32 {
	return color * 0x9e3779b1 >> (32 - bits)
}

// index starts a new palette, and fills rows with the picture's rows as indices, each row after its filter byte.
// It gives up, and returns false, at the first colour that does not fit.
func (p *palette) index(rows []byte, picture *image.NRGBA) bool {
	p.colors = p.colors[:0]
	clear(p.slots[:])
	width := picture.Rect.Dx()
	for y := range picture.Rect.Dy() {
		indices := rows[y*(1+width):][:1+width]
		clear(indices)
		indices[0] = noFilter
		if !p.indexRow(indices[1:], row(picture, y)) {
			return false
		}
	}
	return true
}

// indexRow fills a row of indices that starts as zeros. Most of a tile is runs of one colour, which need no lookups.
// Other pixels are looked up a group at a time, since where a run starts is hard for the processor to predict.
func (p *palette) indexRow(indices, pixels []byte) bool {
	for x, group := 0, 1; x < len(indices); group = groupPixels {
		for end := min(x+group, len(indices)); x < end; x++ {
			index, fits := p.find(le.Uint32(pixels[pixelBytes*x : pixelBytes*x+pixelBytes]))
			if !fits {
				return false
			}
			indices[x] = index
		}
		run := commonPrefix(pixels[pixelBytes*x:], pixels[pixelBytes*(x-1):]) / pixelBytes
		if index := indices[x-1]; index != 0 {
			fill(indices[x:x+run], index)
		}
		x += run
	}
	return true
}

// fill sets every byte of a slice, a word at a time.
func fill(dst []byte, value byte) {
	const everyByte = 0x0101010101010101 // Multiplying by it copies a byte into all eight of a word.
	for ; len(dst) >= wordBytes; dst = dst[wordBytes:] {
		le.PutUint64(dst, uint64(value)*everyByte)
	}
	for i := range dst {
		dst[i] = value
	}
}

// find returns a colour's index, and adds the colour if it is new. It returns false if there is no room for it.
func (p *palette) find(color uint32) (index byte, fits bool) {
	for slot := hashColor(color, slotBits); ; slot = (slot + 1) % uint32(len(p.slots)) {
		if p.slots[slot] == 0 {
			if len(p.colors) == maxColors {
				return 0, false
			}
			p.colors = append(p.colors, color)
			p.slots[slot] = uint16(len(p.colors))
		}
		i := p.slots[slot] - 1
		if p.colors[i] == color {
			return byte(i), true
		}
	}
}

// sort renumbers the colours, in the palette and in some rows of indices, so that like colours have near numbers and
// a filter can predict them. The order is by alpha, and then by blue, green and red. The bytes that start the rows are
// spoiled, and the palette can no longer find a colour.
func (p *palette) sort(rows []byte) {
	unsorted := slices.Clone(p.colors)
	slices.Sort(p.colors)
	var renumbered [maxColors]byte
	for old, color := range unsorted {
		index, _ := slices.BinarySearch(p.colors, color)
		renumbered[old] = byte(index)
	}
	for i, old := range rows {
		rows[i] = renumbered[old]
	}
}

// chunks returns the data of the PLTE and tRNS chunks.
func (p *palette) chunks() (colors, alphas []byte) {
	colors = make([]byte, 0, 3*len(p.colors))
	alphas = make([]byte, 0, len(p.colors))
	for _, c := range p.colors {
		colors = append(colors, byte(c), byte(c>>8), byte(c>>16))
		alphas = append(alphas, byte(c>>24))
	}
	return colors, alphas
}
