package png

import (
	"encoding/binary"
	"hash/adler32"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/bitpack"
)

// The numbers of RFC 1951.
const (
	endOfBlock    = 256
	lengthCodes   = 286 // with the literals
	distanceCodes = 30
	window        = 32 << 10
	longestMatch  = 256 // the most whole pixels in 258 bytes
	longestCode   = 15
)

const hashBits = 13

// A deflater compresses rows of RGBA as one block of a zlib stream. It looks
// for repeats of whole pixels only, which is a quarter of the places that a
// general compressor tries. On dense tiles that takes half the time, and gives
// a tenth fewer bytes.
type deflater struct {
	latest    [1 << hashBits]int32 // where a colour was last seen
	tokens    []token
	lengths   [lengthCodes]uint32 // how often each code is used
	distances [distanceCodes]uint32
}

// A token is the filter byte of a row, one pixel as it is, or a match.
type token struct {
	length uint32 // 0 for a pixel, and 1 for a filter byte
	value  uint32 // the pixel, or the distance less one
}

func (d *deflater) compress(dst, rows []byte, stride int) []byte {
	d.tokenize(rows, stride)
	return binary.BigEndian.AppendUint32(d.write(append(dst, 0x78, 0x01)), adler32.Checksum(rows))
}

func (d *deflater) tokenize(rows []byte, stride int) {
	d.latest, d.lengths, d.distances = [len(d.latest)]int32{}, [lengthCodes]uint32{endOfBlock: 1}, [distanceCodes]uint32{}
	tokens, n := slices.Grow(d.tokens[:0], len(rows)/4+len(rows)/stride)[:len(rows)/4+len(rows)/stride], 0
	for start := 0; start < len(rows); start += stride {
		tokens[n] = token{length: 1}
		n++
		d.lengths[0]++
		for at, end := start+1, start+stride; at < end; n++ {
			pixel := binary.LittleEndian.Uint32(rows[at:])
			slot := &d.latest[pixel*0x9e3779b1>>(32-hashBits)]
			from := int(*slot)
			*slot = int32(at)
			if binary.LittleEndian.Uint32(rows[from:]) != pixel || at-from > window {
				tokens[n] = token{value: pixel}
				d.lengths[byte(pixel)]++
				d.lengths[byte(pixel>>8)]++
				d.lengths[byte(pixel>>16)]++
				d.lengths[pixel>>24]++
				at += 4
				continue
			}
			length := matchLength(rows[at:min(at+longestMatch, end)], rows[from:])
			if at > stride {
				if above := matchLength(rows[at:min(at+longestMatch, end)], rows[at-stride:]); above >= length && stride <= window {
					length, from = above, at-stride
				}
			}
			tokens[n] = token{uint32(length), uint32(at - from - 1)}
			d.lengths[lengthCode(uint32(length))]++
			d.distances[distanceCode(uint32(at-from-1))]++
			at += length
		}
	}
	d.tokens = tokens[:n]
}

// matchLength returns the bytes of the whole pixels that a starts with, and b too.
func matchLength(a, b []byte) (n int) {
	for ; n+8 <= len(a); n += 8 {
		if x := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); x != 0 {
			return n + bits.TrailingZeros64(x)/32*4
		}
	}
	if n < len(a) && binary.LittleEndian.Uint32(a[n:]) == binary.LittleEndian.Uint32(b[n:]) {
		n += 4
	}
	return n
}

func lengthExtra(length uint32) uint32 { return uint32(max(bits.Len32(length-3), 3) - 3) }
func lengthCode(length uint32) uint32 {
	extra := lengthExtra(length)
	return endOfBlock + 1 + 4*extra + (length-3)>>extra
}

func distanceExtra(lessOne uint32) uint32 { return uint32(bits.Len32(lessOne|2) - 2) }
func distanceCode(lessOne uint32) uint32 {
	extra := distanceExtra(lessOne)
	return 2*extra + lessOne>>extra
}

func (d *deflater) write(dst []byte) []byte {
	var codes [lengthCodes + distanceCodes]code
	lengths, distances := (*[lengthCodes]code)(codes[:]), (*[distanceCodes]code)(codes[lengthCodes:])
	huffman(lengths[:], d.lengths[:])
	huffman(distances[:], d.distances[:])
	var matches [longestMatch/4 + 1]code
	for i := 1; i < len(matches); i++ {
		length := uint32(4 * i)
		matches[i] = lengths[lengthCode(length)].then(lowBits(length-3, lengthExtra(length)))
	}

	dst = slices.Grow(dst, 256+8*len(d.tokens))
	room := dst[len(dst):cap(dst)]
	// The last block, with codes of its own. Their widths take 4 bits each, and none of the 3 kinds of repeat.
	w := bitpack.Writer{}.Put(room, 1|2<<1|(lengthCodes-257)<<3|(distanceCodes-1)<<8|(19-4)<<13, 17+3*3)
	for range 16 {
		w = w.Put(room, 4, 3)
	}
	for _, c := range codes {
		w = w.Put(room, bits.Reverse64(uint64(c.width))>>60, 4)
	}
	for _, t := range d.tokens {
		c := lengths[0]
		switch v := t.value; {
		case t.length == 0:
			c = lengths[byte(v)].then(lengths[byte(v>>8)])
			w, c = w.Put(room, c.bits, c.width), lengths[byte(v>>16)].then(lengths[v>>24])
		case t.length > 1:
			c = matches[t.length/4].then(distances[distanceCode(v)]).then(lowBits(v, distanceExtra(v)))
		}
		w = w.Put(room, c.bits, c.width)
	}
	return dst[:len(dst)+w.Put(room, lengths[endOfBlock].bits, lengths[endOfBlock].width).Len()]
}
