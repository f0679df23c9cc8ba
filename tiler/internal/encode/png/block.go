package png

import (
	"math/bits"
	"slices"
)

// The two alphabets of RFC 1951. The first has the 256 literal bytes, the end of a block, and ranges of match
// lengths. The second has ranges of match distances. Extra bits follow a range's symbol, and pick within the range.
const (
	literalSymbols  = 286
	distanceSymbols = 30

	endOfBlock        = 256
	firstLengthSymbol = 257
)

// lengthExtraBits returns how many extra bits follow the symbol of a match's length.
func lengthExtraBits(length uint32) uint32 {
	if length == longestMatch {
		return 0
	}
	return uint32(max(bits.Len32(length-shortestMatch), 3) - 3)
}

// lengthSymbol returns the symbol of a match's length. Ranges double in size after every four symbols,
// but the longest match has the last symbol to itself.
func lengthSymbol(length uint32) uint32 {
	if length == longestMatch {
		return literalSymbols - 1
	}
	extra := lengthExtraBits(length)
	return firstLengthSymbol + 4*extra + (length-shortestMatch)>>extra
}

// distanceExtraBits returns how many extra bits follow the symbol of a distance, which is given less one.
func distanceExtraBits(lessOne uint32) uint32 {
	return uint32(bits.Len32(lessOne|2) - 2)
}

// distanceSymbol returns the symbol of a distance, which is given less one. Ranges double after every two symbols.
func distanceSymbol(lessOne uint32) uint32 {
	extra := distanceExtraBits(lessOne)
	return 2*extra + lessOne>>extra
}

// countSymbols returns how often the tokens use each symbol of the two alphabets.
//
// So that the loop has no branch, every token is counted both as a literal and as a match, with a weight of 0 for
// what it is not. Each channel has its own table, so that the four additions do not wait for one another.
func countSymbols(tokens []token) (literals [literalSymbols]uint32, distances [distanceSymbols]uint32) {
	var byChannel [pixelBytes][256]uint32
	var byLength [longestMatch + 1]uint32
	var byDistance [64]uint32 // A colour that is taken for a distance has a symbol up to 63.
	for _, t := range tokens {
		// A subtraction that goes below zero wraps round, and sets the top bit.
		isQuad := (t.length - literalByte) >> 31
		isMatch := (literalByte - t.length) >> 31
		byChannel[0][byte(t.value)] += 1 - isMatch
		byChannel[1][byte(t.value>>8)] += isQuad
		byChannel[2][byte(t.value>>16)] += isQuad
		byChannel[3][byte(t.value>>24)] += isQuad
		byLength[t.length]++
		byDistance[distanceSymbol(t.value)%64] += isMatch // The remainder spares a bounds check.
	}

	literals[endOfBlock] = 1
	for v := range 256 {
		literals[v] += byChannel[0][v] + byChannel[1][v] + byChannel[2][v] + byChannel[3][v]
	}
	for length := uint32(shortestMatch); length <= longestMatch; length++ {
		literals[lengthSymbol(length)] += byLength[length]
	}
	copy(distances[:], byDistance[:])
	return literals, distances
}

// A codebook has the Huffman codes of one block.
type codebook struct {
	literals  [literalSymbols]code
	distances [distanceSymbols]code
	// lengths has, by a match's length, the code of that length with the extra bits after it.
	lengths [longestMatch + 1]code
}

// fit gives the shortest codes to the symbols that the tokens use most.
func (book *codebook) fit(tokens []token) {
	literalCounts, distanceCounts := countSymbols(tokens)
	huffman(book.literals[:], literalCounts[:], longestCode)
	huffman(book.distances[:], distanceCounts[:], longestCode)
	for length := uint32(shortestMatch); length <= longestMatch; length++ {
		extra := lowBits(length-shortestMatch, lengthExtraBits(length))
		book.lengths[length] = book.literals[lengthSymbol(length)].then(extra)
	}
}

// appendBlock appends the tokens to dst as a final deflate block, with Huffman codes of its own.
func appendBlock(dst []byte, tokens []token) []byte {
	// Bounds on the bytes of the header and of a token. They leave the spare word that bitpack needs.
	const headerRoom, tokenRoom = 512, 8

	var book codebook
	book.fit(tokens)
	dst = slices.Grow(dst, headerRoom+tokenRoom*len(tokens))
	room := dst[len(dst):cap(dst)]

	w := book.writeHeader(room)
	for _, t := range tokens {
		var c code
		switch t.length {
		case literalQuad:
			redGreen := book.literals[byte(t.value)].then(book.literals[byte(t.value>>8)])
			blueAlpha := book.literals[byte(t.value>>16)].then(book.literals[byte(t.value>>24)])
			c = redGreen.then(blueAlpha)
		case literalByte:
			c = book.literals[byte(t.value)]
		default:
			c = book.lengths[t.length]
			c = c.then(book.distances[distanceSymbol(t.value)])
			c = c.then(lowBits(t.value, distanceExtraBits(t.value)))
		}
		w = w.Put(room, c.bits, c.width)
	}
	end := book.literals[endOfBlock]
	w = w.Put(room, end.bits, end.width)
	return dst[:len(dst)+w.Len()]
}
