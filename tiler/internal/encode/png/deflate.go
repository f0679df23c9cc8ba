package png

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
)

const (
	// zlibHeader announces deflate with a window of 32 KiB, at the fastest level.
	zlibHeader = "\x78\x01"
	// maxDistance is how far back a match may start, by RFC 1951.
	maxDistance = 32 << 10
	// longestMatch is the bytes of the most whole pixels that fit RFC 1951's limit of 258.
	longestMatch = 256

	hashBits  = 13
	pairBytes = 2 * pixelBytes
)

// A deflater compresses rows of RGBA as a zlib stream of one block. It looks for repeats of whole pixels only,
// which is a quarter of the places that a general compressor tries. That makes it faster than any setting of
// klauspost/compress that gives as few bytes, though its sparse tiles are larger; see BenchmarkDeflate.
//
// This file cuts rows into tokens, and block.go writes the tokens as bits.
type deflater struct {
	// latest has, for each hash of a colour, the offset in the rows at which such a pixel was last seen.
	latest [1 << hashBits]int32
	tokens []token
}

// A token is a pixel as it is, the filter byte of a row, or a match: a repeat of earlier pixels.
type token struct {
	length uint32 // literalPixel, filterByte, or a match's length in bytes
	value  uint32 // a literal pixel's colour, or a match's distance less one
}

// The lengths of the tokens that are not matches.
const (
	literalPixel = 0
	filterByte   = 1
)

// compress appends the stream to dst. Each row is stride bytes: the filter byte noFilter, and then pixels.
// It may write to the spare capacity of rows.
func (d *deflater) compress(dst, rows []byte, stride int, stopped func() bool) []byte {
	d.tokenize(rows, stride, stopped)
	if stopped() {
		return dst
	}
	dst = append(dst, zlibHeader...)
	dst = appendBlock(dst, d.tokens)
	return binary.BigEndian.AppendUint32(dst, adler(rows))
}

// tokenize fills d.tokens. No match runs past the end of its row.
func (d *deflater) tokenize(rows []byte, stride int, stopped func() bool) {
	clear(d.latest[:])
	mostTokens := len(rows)/pixelBytes + len(rows)/stride
	d.tokens = slices.Grow(d.tokens[:0], mostTokens)

	size := len(rows)
	rows = append(rows, 0, 0, 0, 0) // Pixels are read in pairs, so the last one needs a partner.
	for start := 0; start < size; start += stride {
		if start%bytesPerPoll < stride && stopped() {
			return
		}
		d.tokens = append(d.tokens, token{length: filterByte})
		end := start + stride
		for at := start + 1; at < end; {
			var from int
			at, from = d.takeSingles(rows, at, end, stride)
			if at < end {
				at += d.takeMatch(rows, at, min(at+longestMatch, end), from, stride)
			}
		}
	}
}

// hasRowAbove reports whether the pixel above the one at an offset exists, and is near enough for a match.
func hasRowAbove(at, stride int) bool {
	return at > stride && stride <= maxDistance
}

// takeSingles makes a token of each pixel from at onwards, until end or until two pixels together are a repeat.
// It returns the offset at which it stopped, and the offset at which that pixel's colour may have been seen before.
//
// A single pixel is a match if its colour was seen lately, and otherwise a literal. On a dense tile that is a
// toss-up, which the processor would often mispredict, so the choice is made with masks and not with a branch.
func (d *deflater) takeSingles(rows []byte, at, end, stride int) (stop, from int) {
	n := len(d.tokens)
	tokens := d.tokens[:cap(d.tokens)] // tokenize has made room for them all.
	for ; at < end; at += pixelBytes {
		pair := binary.LittleEndian.Uint64(rows[at : at+pairBytes])
		color := uint32(pair)
		slot := &d.latest[hashColor(color, hashBits)]
		from = int(*slot)
		*slot = int32(at)

		// Shifting a negative number right spreads its sign, so tooFar is all ones or all zeros.
		distance := at - from
		tooFar := uint64((maxDistance - distance) >> 31)
		difference := (pair ^ binary.LittleEndian.Uint64(rows[from:from+pairBytes])) | tooFar
		if difference == 0 {
			break
		}
		above := at - stride
		if hasRowAbove(at, stride) && pair == binary.LittleEndian.Uint64(rows[above:above+pairBytes]) {
			break
		}

		// The low half of difference is zero if the first pixel is a repeat. Subtracting 1 then borrows from
		// the high half, so that seen is all ones. Otherwise seen is all zeros.
		seen := uint32((uint64(uint32(difference)) - 1) >> 32)
		tokens[n] = token{
			length: pixelBytes & seen,
			value:  color&^seen | uint32(distance-1)&seen,
		}
		n++
	}
	d.tokens = tokens[:n]
	return at, from
}

// takeMatch makes a token of the pixels that start at at, and returns its length in bytes. It repeats either the
// row above or the pixels at from, whichever goes on for longer.
func (d *deflater) takeMatch(rows []byte, at, end, from, stride int) int {
	length := 0
	distance := stride
	if hasRowAbove(at, stride) {
		length = matchLength(rows[at:end], rows[at-stride:])
	}
	if length < end-at && at-from <= maxDistance {
		other := matchLength(rows[at:end], rows[from:])
		if other > length {
			length = other
			distance = at - from
		}
	}
	d.tokens = append(d.tokens, token{length: uint32(length), value: uint32(distance - 1)})
	return length
}

// matchLength returns how many bytes of whole pixels a and b start with in common. b is at least as long as a.
func matchLength(a, b []byte) int {
	// A match that gets this far often goes to the end, which bytes.Equal finds out faster than the loop.
	const promising = 3 * pairBytes

	b = b[:len(a)]
	n := 0
	for ; n+pairBytes <= len(a); n += pairBytes {
		difference := binary.LittleEndian.Uint64(a[n:n+pairBytes]) ^ binary.LittleEndian.Uint64(b[n:n+pairBytes])
		if difference != 0 {
			equalPixels := bits.TrailingZeros64(difference) / 32
			return n + equalPixels*pixelBytes
		}
		if n == promising && bytes.Equal(a, b) {
			return len(a)
		}
	}
	if n < len(a) && binary.LittleEndian.Uint32(a[n:]) == binary.LittleEndian.Uint32(b[n:]) {
		n += pixelBytes
	}
	return n
}
