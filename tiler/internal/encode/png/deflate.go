package png

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/store/bitpack"
)

// The numbers of RFC 1951.
const (
	endOfBlock    = 256
	lengthCodes   = 286 // with the literals
	distanceCodes = 30
	window        = 32 << 10
	longestMatch  = 256 // the most whole pixels in 258 bytes
	longestCode   = 14  // one less than is allowed, so that the four of a pixel are written at once
)

const hashBits = 13

// A deflater compresses rows of RGBA as one block of a zlib stream. It looks
// for repeats of whole pixels only, which is a quarter of the places that a
// general compressor tries. On dense tiles that takes half the time, and gives
// a tenth fewer bytes.
type deflater struct {
	latest [1 << hashBits]int32 // where a colour was last seen
	tokens []token
}

// A token is the filter byte of a row, one pixel as it is, or a match.
type token struct {
	length uint32 // in bytes; 0 for a pixel, and 1 for a filter byte
	value  uint32 // the pixel, or the distance less one
}

func (d *deflater) compress(dst, rows []byte, stride int) []byte {
	d.tokenize(rows, stride)
	return binary.BigEndian.AppendUint32(d.write(append(dst, 0x78, 0x01)), adler(rows))
}

func (d *deflater) tokenize(rows []byte, stride int) {
	d.latest = [len(d.latest)]int32{}
	d.tokens = slices.Grow(d.tokens[:0], len(rows)/4+len(rows)/stride)
	rows = append(rows, 0, 0, 0, 0) // Pixels are read in pairs.
	for start := 0; start+stride < len(rows); start += stride {
		d.tokens = append(d.tokens, token{length: 1})
		for at, end := start+1, start+stride; at < end; {
			var from int
			if at, from = d.singles(rows, at, end, stride); at < end {
				at += d.match(rows, at, min(at+longestMatch, end), from, stride)
			}
		}
	}
}

// singles takes pixels one at a time, until two that are a repeat. It returns
// where they are, and where the first was last seen. Whether a lone pixel was
// seen is a toss-up, so that is decided without a branch.
func (d *deflater) singles(rows []byte, at, end, stride int) (_, from int) {
	tokens, n := d.tokens[:cap(d.tokens)], len(d.tokens)
	for ; at < end; at += 4 {
		pair := binary.LittleEndian.Uint64(rows[at : at+8])
		slot := &d.latest[uint32(pair)*0x9e3779b1>>(32-hashBits)]
		from, *slot = int(*slot), int32(at)
		differ := pair ^ binary.LittleEndian.Uint64(rows[from:from+8]) | uint64((window-(at-from))>>31)
		if differ == 0 || at > stride && stride <= window && pair == binary.LittleEndian.Uint64(rows[at-stride:at-stride+8]) {
			break
		}
		seen := uint32((uint64(uint32(differ)) - 1) >> 32) // all ones, or none
		tokens[n] = token{4 & seen, uint32(pair)&^seen | uint32(at-from-1)&seen}
		n++
	}
	d.tokens = tokens[:n]
	return at, from
}

// match takes the longer repeat of the pixels from at: that from a place, or that of the row above.
func (d *deflater) match(rows []byte, at, end, from, stride int) (length int) {
	if at > stride && stride <= window {
		length = matchLength(rows[at:end], rows[at-stride:])
	}
	distance := stride
	if length < end-at && at-from <= window {
		if other := matchLength(rows[at:end], rows[from:]); other > length {
			length, distance = other, at-from
		}
	}
	d.tokens = append(d.tokens, token{uint32(length), uint32(distance - 1)})
	return length
}

// matchLength returns the bytes of the whole pixels that a starts with, and b too.
func matchLength(a, b []byte) (n int) {
	for b = b[:len(a)]; n+8 <= len(a); n += 8 {
		if x := binary.LittleEndian.Uint64(a[n:n+8]) ^ binary.LittleEndian.Uint64(b[n:n+8]); x != 0 {
			return n + bits.TrailingZeros64(x)/32*4
		}
		if n == 24 && bytes.Equal(a, b) { // A long match is often the longest.
			return len(a)
		}
	}
	if n < len(a) && binary.LittleEndian.Uint32(a[n:]) == binary.LittleEndian.Uint32(b[n:]) {
		n += 4
	}
	return n
}

// count finds how often each code is used.
func (d *deflater) count() (lengths [lengthCodes]uint32, distances [distanceCodes]uint32) {
	var channels [4][256]uint32
	var byLength [longestMatch + 1]uint32
	var byDistance [64]uint32
	for _, t := range d.tokens {
		literal, matched := (t.length-1)>>31, (1-t.length)>>31
		channels[0][byte(t.value)] += literal
		channels[1][byte(t.value>>8)] += literal
		channels[2][byte(t.value>>16)] += literal
		channels[3][t.value>>24] += literal
		byLength[t.length]++
		byDistance[distanceCode(t.value)%64] += matched
	}
	lengths[0], lengths[endOfBlock] = byLength[1], 1
	for v := range 256 {
		lengths[v] += channels[0][v] + channels[1][v] + channels[2][v] + channels[3][v]
	}
	for length := uint32(4); length <= longestMatch; length += 4 {
		lengths[lengthCode(length)] += byLength[length]
	}
	return lengths, [distanceCodes]uint32(byDistance[:])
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
	lengthCounts, distanceCounts := d.count()
	huffman(lengths[:], lengthCounts[:])
	huffman(distances[:], distanceCounts[:])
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
		v, c := t.value, lengths[0]
		switch {
		case t.length == 0:
			c = lengths[byte(v)].then(lengths[byte(v>>8)]).then(lengths[byte(v>>16)].then(lengths[v>>24]))
		case t.length > 1:
			c = matches[t.length/4].then(distances[distanceCode(v)]).then(lowBits(v, distanceExtra(v)))
		}
		w = w.Put(room, c.bits, c.width)
	}
	return dst[:len(dst)+w.Put(room, lengths[endOfBlock].bits, lengths[endOfBlock].width).Len()]
}
