package png

import (
	"image"
	"slices"
)

const (
	maxColors = 256
	// slotBits makes the hash table 16 times as large as a full palette, so that colours seldom collide.
	slotBits = 12
	// groupPixels is how many pixels index takes at once. Their indices fill one 64-bit word.
	groupPixels = 8
	groupBytes  = groupPixels * pixelBytes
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
		indices[0] = noFilter
		if !p.indexRow(indices[1:], row(picture, y)) {
			return false
		}
	}
	return true
}

// indexRow looks up a group of pixels at a time. Most of a tile is runs of one colour, which need no more lookups.
func (p *palette) indexRow(indices, pixels []byte) bool {
	for x := 0; x < len(indices); {
		var color uint32
		for end := min(x+groupPixels, len(indices)); x < end; x++ {
			color = le.Uint32(pixels[pixelBytes*x : pixelBytes*x+pixelBytes])
			index, fits := p.find(color)
			if !fits {
				return false
			}
			indices[x] = index
		}
		x += indexRun(indices[x:], pixels[pixelBytes*x:], color, indices[x-1])
	}
	return true
}

// indexRun gives an index to whole groups of pixels for as long as they have one colour, and returns how many pixels
// that is. It is not inlined, so that its loop has every register to itself.
//
//go:noinline
func indexRun(indices, pixels []byte, color uint32, index byte) int {
	const everyByte = 0x0101010101010101 // Multiplying by it copies a byte into all eight of a word.

	pair := uint64(color)<<32 | uint64(color)
	word := uint64(index) * everyByte
	x := 0
	for ; x <= len(indices)-groupPixels; x += groupPixels {
		group := (*[groupBytes]byte)(pixels[pixelBytes*x : pixelBytes*x+groupBytes : pixelBytes*x+groupBytes])
		if (le.Uint64(group[:])^pair)|
			(le.Uint64(group[8:])^pair)|
			(le.Uint64(group[16:])^pair)|
			(le.Uint64(group[24:])^pair) != 0 {
			break
		}
		le.PutUint64(indices[x:x+groupPixels:x+groupPixels], word)
	}
	return x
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
