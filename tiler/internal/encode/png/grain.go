package png

import "slices"

// tokenizeGrain is the tokenizer for rows of RGBA in which most pixels differ from their neighbours. It looks for
// repeats of whole pixels only, which is a quarter of the places that tokenizeShapes tries.
func (d *deflater) tokenizeGrain(at, end int) int {
	if at == end-d.stride {
		d.addByte(at)
		at++
	}
	for at < end {
		var from int
		at, from = d.takeSingles(at, end)
		if at == end {
			break
		}
		m := d.wholePixels(d.bestMatch(at, from), at, end)
		if m.length == 0 { // The row above is out of reach.
			d.addQuad(at)
			at += pixelBytes
			continue
		}
		d.addMatch(m)
		at += m.length
	}
	return at
}

// takeSingles makes a token of each pixel from at onwards, until end or until two pixels together are a repeat.
// It returns the offset at which it stopped, and the offset at which that pixel's colour may have been seen before.
//
// A single pixel is a match if its colour was seen lately, and otherwise a literal. On a dense tile that is a
// toss-up, which the processor would often mispredict, so the choice is made with masks and not with a branch.
func (d *deflater) takeSingles(at, end int) (stop, from int) {
	n := len(d.tokens)
	tokens := slices.Grow(d.tokens, (end-at)/pixelBytes)
	tokens = tokens[:cap(tokens)]
	rows := d.rows
	stride := d.stride
	for ; at < end; at += pixelBytes {
		pair := le.Uint64(rows[at : at+wordBytes])
		color := uint32(pair)
		slot := &d.short[hashColor(color, hashBits)]
		from = int(*slot)
		*slot = int32(at)

		// Shifting a negative number right spreads its sign, so tooFar is all ones or all zeros.
		distance := at - from
		tooFar := uint64((maxDistance - distance) >> 31)
		difference := (pair ^ le.Uint64(rows[from:from+wordBytes])) | tooFar
		if difference == 0 {
			break
		}
		if above := at - stride; above > 0 && pair == le.Uint64(rows[above:above+wordBytes]) {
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
