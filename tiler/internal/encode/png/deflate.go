package png

import (
	"encoding/binary"
	"image"
	"math/bits"
	"slices"
)

const (
	// zlibHeader announces deflate with a window of 32 KiB, at the fastest level.
	zlibHeader = "\x78\x01"

	// The limits of RFC 1951, in bytes: how far back a match may start, and how short and how long it may be.
	maxDistance   = 32 << 10
	shortestMatch = 3
	longestMatch  = 258

	hashBits   = 13
	wordBytes  = 8
	spareBytes = 2 * wordBytes
)

var le = binary.LittleEndian

// A deflater compresses the rows of a picture as a zlib stream of one block. Unlike a general compressor it knows
// where pixels start, and where the row above is. So it tries few places for a repeat, and those are the likely ones.
// BenchmarkDeflate compares it with klauspost/compress.
//
// Each texture of picture has a file that cuts rows into tokens: shapes.go, grain.go and gradients.go.
// block.go writes the tokens as bits.
type deflater struct {
	// rows is what is compressed. Each row is stride bytes: the number of its filter, and then its pixels.
	// There are spareBytes of capacity after the last row, so that words may be read from any offset.
	rows   []byte
	stride int
	pixel  int // the bytes of a pixel: 1 for an index, or pixelBytes

	// short has, for each hash of a few bytes, the offset in the rows at which they were last seen.
	// long has the same for more bytes, which promise a longer match.
	short, long [1 << hashBits]int32

	prices    [256]uint8 // for tokenizeGradients: what each byte takes as a literal
	tokens    []token
	neighbors []byte // for filterRows
}

// A token is four bytes as they are, one byte as it is, or a match: a repeat of earlier bytes.
type token struct {
	length uint32 // literalQuad, literalByte, or a match's length in bytes
	value  uint32 // a literal's bytes, or a match's distance less one
}

// The lengths of the tokens that are not matches.
const (
	literalQuad = 0
	literalByte = 1
)

// quadBytes is how many bytes a literalQuad holds: one pixel of RGBA.
const quadBytes = pixelBytes

// A match is a repeat of so many bytes, from so far back. It may be longer than one token can hold.
type match struct {
	length, distance int
}

// A tokenizer makes tokens of the rows from the offset at, as far as the offset end at which that row ends.
// It returns where it stopped, which is in a later row if its last match ran on.
type tokenizer func(at, end int) int

// reset makes room for a picture whose pixels are so many bytes wide. The rows then hold anything.
func (d *deflater) reset(picture image.Point, pixel int) {
	d.pixel = pixel
	d.stride = 1 + pixel*picture.X
	size := d.stride * picture.Y
	d.rows = slices.Grow(d.rows[:0], size+spareBytes)[:size]
	clear(d.rows[size : size+spareBytes]) // What was left there must not sway the choice of tokens.
}

// row returns a row, with its filter's byte.
func (d *deflater) row(y int) []byte { return d.rows[y*d.stride:][:d.stride] }

// word returns the eight bytes at an offset in the rows.
func (d *deflater) word(at int) uint64 { return le.Uint64(d.rows[at : at+wordBytes]) }

// compress appends the stream of the rows to dst.
func (d *deflater) compress(dst []byte, tokenize tokenizer, stopped func() bool) []byte {
	clear(d.short[:])
	clear(d.long[:])
	d.tokens = d.tokens[:0]
	nextPoll := 0
	for at := 0; at < len(d.rows); {
		if at >= nextPoll {
			if stopped() {
				return dst
			}
			nextPoll = at + bytesPerPoll
		}
		rowEnd := at - at%d.stride + d.stride
		at = tokenize(at, rowEnd)
	}
	dst = append(dst, zlibHeader...)
	dst = appendBlock(dst, d.tokens)
	return binary.BigEndian.AppendUint32(dst, adler(d.rows))
}

// addByte makes a literal of the byte at an offset.
func (d *deflater) addByte(at int) {
	d.tokens = append(d.tokens, token{length: literalByte, value: uint32(d.rows[at])})
}

// addQuad makes a literal of the four bytes at an offset.
func (d *deflater) addQuad(at int) {
	d.tokens = append(d.tokens, token{length: literalQuad, value: uint32(d.word(at))})
}

// addMatch makes as few tokens of a match as will hold it.
func (d *deflater) addMatch(m match) {
	value := uint32(m.distance - 1)
	for m.length > longestMatch {
		part := min(longestMatch, m.length-shortestMatch) // The rest must be long enough for a token.
		d.tokens = append(d.tokens, token{length: uint32(part), value: value})
		m.length -= part
	}
	d.tokens = append(d.tokens, token{length: uint32(m.length), value: value})
}

// bestMatch returns the best of three repeats that may start at an offset: a run of the previous pixel, the bytes at
// the offset from, and the row above. Its length may be 0.
func (d *deflater) bestMatch(at, from int) match {
	best := match{length: d.matchLength(at, d.pixel), distance: d.pixel}
	if best.length >= longestMatch { // A run's distance is the cheapest.
		return best
	}
	for _, distance := range [...]int{d.stride, at - from} {
		if length := d.matchLength(at, distance); length > best.length {
			best = match{length: length, distance: distance}
		}
	}
	return best
}

// wholePixels shortens a match that starts at a pixel, in a row that ends at end, so that it splits no pixel.
func (d *deflater) wholePixels(m match, at, end int) match {
	partOfPixel := d.pixel - 1 // a mask, since d.pixel is a power of two
	if at+m.length <= end {
		m.length -= m.length & partOfPixel
	} else if intoRow := (at + m.length) % d.stride; intoRow > 0 {
		m.length -= (intoRow - 1) & partOfPixel
	}
	return m
}

// matchLength returns how many bytes from an offset repeat those a distance before, or 0 if that is out of reach.
func (d *deflater) matchLength(at, distance int) int {
	if distance <= 0 || distance > min(at, maxDistance) {
		return 0
	}
	rest := len(d.rows) - at
	if difference := d.word(at) ^ d.word(at-distance); difference != 0 { // Most matches are short.
		return min(bits.TrailingZeros64(difference)/8, rest)
	}
	return commonPrefix(d.rows[at:], d.rows[at-distance:])
}

// hashWord is hashColor for eight bytes, and gives hashBits.
func hashWord(word uint64) uint64 { return word * 0x9e3779b97f4a7c15 >> (64 - hashBits) }

// exchange puts an offset in a slot of a hash table, and returns the offset that was there.
func exchange(slot *int32, at int) int {
	before := int(*slot)
	*slot = int32(at)
	return before
}
