package png

import (
	"encoding/binary"
	"image"
	"slices"
)

const (
	maxColors = 256
	// slotBits makes the hash table 16 times as large as a full palette, so that colours seldom collide.
	slotBits = 12
	// groupPixels is how many pixels index takes at once. Their indices fill one 64-bit word.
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

// index starts a new palette, and appends the picture's rows to dst as indices, each row after its filter byte.
// It gives up, and returns false, at the first colour that does not fit.
func (p *palette) index(dst []byte, picture *image.NRGBA) ([]byte, bool) {
	const everyByte = 0x0101010101010101 // Multiplying by it copies a byte into all eight of a word.

	p.colors = p.colors[:0]
	clear(p.slots[:])
	width := picture.Rect.Dx()
	color := binary.LittleEndian.Uint32(picture.Pix) // of the latest pixel
	index, _ := p.find(color)
	for y := range picture.Rect.Dy() {
		dst = slices.Grow(dst, 1+width)
		dst = append(dst, noFilter)
		indices := dst[len(dst) : len(dst)+width]
		pixels := row(picture, y)
		for x := 0; x < width; {
			// Most of a tile is runs of one colour, which need no lookup.
			if x+groupPixels <= width && groupIs(pixels[pixelBytes*x:], color) {
				binary.LittleEndian.PutUint64(indices[x:], uint64(index)*everyByte)
				x += groupPixels
				continue
			}
			for end := min(x+groupPixels, width); x < end; x++ {
				var fits bool
				color = binary.LittleEndian.Uint32(pixels[pixelBytes*x:])
				index, fits = p.find(color)
				if !fits {
					return dst, false
				}
				indices[x] = index
			}
		}
		dst = dst[:len(dst)+width]
	}
	return dst, true
}

// groupIs reports whether the first eight pixels all have the colour. It compares two at a time, with no branch.
func groupIs(pixels []byte, color uint32) bool {
	group := (*[groupPixels * pixelBytes]byte)(pixels)
	pair := uint64(color)<<32 | uint64(color)
	return (binary.LittleEndian.Uint64(group[:])^pair)|
		(binary.LittleEndian.Uint64(group[8:])^pair)|
		(binary.LittleEndian.Uint64(group[16:])^pair)|
		(binary.LittleEndian.Uint64(group[24:])^pair) == 0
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
