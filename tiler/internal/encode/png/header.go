package png

import "github.com/densitile/densitile/internal/store/bitpack"

// A block starts with the width of each of its codes (RFC 1951, section 3.2.7). The widths are themselves written in
// a Huffman code, of a third alphabet: the widths 0 to 15, and three kinds of repeat, of which two are used here.
const (
	widthSymbols     = 19
	longestWidthCode = 7

	fewZeros  = 17 // 3 to 10 of them
	manyZeros = 18 // 11 to 138
)

// widthOrder is the order in which a header lists the third alphabet's own widths.
var widthOrder = [widthSymbols]int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// A widthToken is a symbol of the third alphabet, and the extra bits that follow it.
type widthToken struct {
	symbol uint
	extra  code
}

// appendWidths appends the tokens that list the widths of some codes.
func appendWidths(tokens []widthToken, codes []code) []widthToken {
	for len(codes) > 0 {
		var zeros uint32
		for int(zeros) < min(len(codes), 138) && codes[zeros].width == 0 {
			zeros++
		}
		switch {
		case zeros >= 11:
			tokens = append(tokens, widthToken{symbol: manyZeros, extra: lowBits(zeros-11, 7)})
			codes = codes[zeros:]
		case zeros >= 3:
			tokens = append(tokens, widthToken{symbol: fewZeros, extra: lowBits(zeros-3, 3)})
			codes = codes[zeros:]
		default:
			tokens = append(tokens, widthToken{symbol: codes[0].width})
			codes = codes[1:]
		}
	}
	return tokens
}

// writeHeader starts a stream's only block.
func (book *codebook) writeHeader(room []byte) bitpack.Writer {
	const lastBlock, dynamicCodes = 1, 2

	tokens := make([]widthToken, 0, literalSymbols+distanceSymbols)
	tokens = appendWidths(tokens, book.literals[:])
	tokens = appendWidths(tokens, book.distances[:])
	var counts [widthSymbols]uint32
	for _, t := range tokens {
		counts[t.symbol]++
	}
	var codes [widthSymbols]code
	huffman(codes[:], counts[:], longestWidthCode)

	var w bitpack.Writer
	w = w.Put(room, lastBlock, 1)
	w = w.Put(room, dynamicCodes, 2)

	// The size of each alphabet is written less the least that it may be.
	w = w.Put(room, literalSymbols-257, 5)
	w = w.Put(room, distanceSymbols-1, 5)
	w = w.Put(room, widthSymbols-4, 4)

	for _, symbol := range widthOrder {
		w = w.Put(room, uint64(codes[symbol].width), 3)
	}
	for _, t := range tokens {
		c := codes[t.symbol].then(t.extra)
		w = w.Put(room, c.bits, c.width)
	}
	return w
}
