package png

import (
	"encoding/binary"
	"image"
	"slices"
)

const slotBits = 12

// A palette numbers the colours of a picture, with a small hash table.
type palette struct {
	colors []uint32
	slots  [1 << slotBits]uint16 // one more than the index of a colour
}

// index appends the picture's rows to dst as indices, each after its filter
// byte, unless there are too many colours.
func (p *palette) index(dst []byte, picture *image.NRGBA) (_ []byte, ok bool) {
	p.colors, p.slots = p.colors[:0], [len(p.slots)]uint16{}
	width := picture.Rect.Dx()
	last := binary.LittleEndian.Uint32(picture.Pix)
	index, _ := p.find(last)
	for y := range picture.Rect.Dy() {
		dst = append(slices.Grow(dst, 1+width), 0)
		indices, pixels := dst[len(dst):len(dst)+width], row(picture, y)
		for x := 0; x < width; {
			if x+8 <= width && all(pixels[4*x:], last) {
				binary.LittleEndian.PutUint64(indices[x:], uint64(index)*0x0101010101010101)
				x += 8
				continue
			}
			for end := min(x+8, width); x < end; x++ {
				last = binary.LittleEndian.Uint32(pixels[4*x:])
				if index, ok = p.find(last); !ok {
					return dst, false
				}
				indices[x] = index
			}
		}
		dst = dst[:len(dst)+width]
	}
	return dst, true
}

// all reports whether the first eight pixels are of one colour.
func all(pixels []byte, color uint32) bool {
	pair, words := uint64(color)<<32|uint64(color), (*[32]byte)(pixels)
	return (binary.LittleEndian.Uint64(words[:])^pair)|(binary.LittleEndian.Uint64(words[8:])^pair)|
		(binary.LittleEndian.Uint64(words[16:])^pair)|(binary.LittleEndian.Uint64(words[24:])^pair) == 0
}

func (p *palette) find(color uint32) (index byte, ok bool) {
	for slot := color * 0x9e3779b1 >> (32 - slotBits); ; slot = (slot + 1) % uint32(len(p.slots)) {
		if p.slots[slot] == 0 {
			if len(p.colors) == 256 {
				return 0, false
			}
			p.colors = append(p.colors, color)
			p.slots[slot] = uint16(len(p.colors))
		}
		if i := p.slots[slot] - 1; p.colors[i] == color {
			return byte(i), true
		}
	}
}

// chunks returns the data of PLTE and tRNS.
func (p *palette) chunks() (colors, alphas []byte) {
	colors, alphas = make([]byte, 0, 3*len(p.colors)), make([]byte, 0, len(p.colors))
	for _, c := range p.colors {
		colors, alphas = append(colors, byte(c), byte(c>>8), byte(c>>16)), append(alphas, byte(c>>24))
	}
	return colors, alphas
}
