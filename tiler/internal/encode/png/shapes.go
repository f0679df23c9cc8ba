package png

// tokenizeShapes is the tokenizer for rows with no filter, of indices or of RGBA. It tries every byte, and so finds
// that the soft edge of a shape repeats its colour with another alpha. Its time follows the number of tokens.
func (d *deflater) tokenizeShapes(at, end int) int {
	// Three indices take fewer bits than a match does, but a red, a green and a blue take more.
	leastLength := shortestMatch
	if d.pixel == 1 {
		leastLength++
	}
	mask := uint32(uint64(1)<<(8*leastLength) - 1)

	for at < end {
		word := d.word(at)
		start := uint32(word) & mask
		from := exchange(&d.short[hashColor(start, hashBits)], at)
		if longer := exchange(&d.long[hashWord(word)], at); word == d.word(longer) && at-longer <= maxDistance {
			from = longer
		}

		above := max(at-d.stride, 0)
		if start == uint32(d.word(from))&mask || start == uint32(d.word(above))&mask {
			if m := d.bestMatch(at, from); m.length >= leastLength {
				d.addMatch(m)
				at += m.length
				continue
			}
		}
		d.addByte(at)
		at++
	}
	return at
}
