package png

import (
	"math/bits"
	"slices"
)

// longestCode is one bit less than RFC 1951 allows, so that the four codes of a pixel fit one bitpack.Writer.Put.
const longestCode = 14

// A code is some bits, to be written lowest first.
//
// Shifts by a width are taken modulo 64. That changes no result, and spares the compiler's check for larger shifts.
type code struct {
	bits  uint64
	width uint
}

// lowBits returns so many of the lowest bits of v.
func lowBits(v, width uint32) code {
	mask := uint64(1)<<(width%64) - 1
	return code{bits: uint64(v) & mask, width: uint(width)}
}

// then returns c with next after it.
func (c code) then(next code) code {
	return code{bits: c.bits | next.bits<<(c.width%64), width: c.width + next.width}
}

// reversed returns so many low bits of v in the opposite order. Deflate wants a Huffman code's highest bit first.
func reversed(v uint64, width uint) uint64 {
	return bits.Reverse64(v) >> (64 - width)
}

// A leaf of a Huffman tree is a count above a symbol in one word, so that leaves sort by count as plain numbers.
type leaf uint64

const symbolBits = 16

func (l leaf) count() uint64  { return uint64(l) >> symbolBits }
func (l leaf) symbol() uint16 { return uint16(l) }

// maxNodes bounds the leaves and inner nodes of a tree together.
const maxNodes = 2 * literalSymbols

// huffman fills codes, which must be zero, with a canonical Huffman code for symbols that occur so many times.
// No code is longer than widest, which is at most longestCode.
func huffman(codes []code, counts []uint32, widest uint) {
	leaves := make([]leaf, 0, literalSymbols)
	for symbol, count := range counts {
		if count > 0 || symbol < 2 { // Decoders want at least two codes.
			leaves = append(leaves, leaf(count)<<symbolBits|leaf(symbol))
		}
	}
	slices.Sort(leaves)

	// Rare symbols make a tree deep. Counting them as commoner than they are flattens it.
	var depths [maxNodes]uint
	leastCount := uint64(1)
	for treeDepths(&depths, leaves, leastCount) > widest {
		leastCount *= 4
	}
	for i, l := range leaves {
		codes[l.symbol()].width = depths[i]
	}
	assignBits(codes)
}

// assignBits gives codes the bits that follow from their widths (RFC 1951, section 3.2.2). The codes of one width
// are consecutive numbers in order of symbol, and shorter codes come before longer ones.
func assignBits(codes []code) {
	var ofWidth [longestCode + 1]uint64
	for _, c := range codes {
		ofWidth[c.width]++
	}
	var next [longestCode + 1]uint64
	for width := 2; width <= longestCode; width++ {
		next[width] = 2 * (next[width-1] + ofWidth[width-1])
	}
	for i, c := range codes {
		if c.width > 0 {
			codes[i].bits = reversed(next[c.width], c.width)
			next[c.width]++
		}
	}
}

// treeDepths builds the Huffman tree of sorted leaves, none of which counts for less than leastCount. It fills
// depths by node, with the leaves first, and returns the depth of the deepest.
func treeDepths(depths *[maxNodes]uint, leaves []leaf, leastCount uint64) uint {
	var weights [maxNodes]uint64
	var parents [maxNodes]int
	for i, l := range leaves {
		weights[i] = max(l.count(), leastCount)
	}

	// Each inner node joins the two lightest nodes that have no parent yet. Inner nodes are made in order of
	// weight, so no heap is needed: the lightest node is either the next leaf or the next inner node.
	nextLeaf := 0
	nextInner := len(leaves)
	root := 2*len(leaves) - 2
	for parent := len(leaves); parent <= root; parent++ {
		for range 2 {
			var child int
			if nextLeaf == len(leaves) || (nextInner < parent && weights[nextInner] < weights[nextLeaf]) {
				child = nextInner
				nextInner++
			} else {
				child = nextLeaf
				nextLeaf++
			}
			weights[parent] += weights[child]
			parents[child] = parent
		}
	}

	depths[root] = 0
	for node := root - 1; node >= 0; node-- {
		depths[node] = depths[parents[node]] + 1
	}
	return depths[0] // The rarest leaf is the deepest.
}
