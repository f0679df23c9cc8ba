package png

import (
	"math/bits"
	"slices"
)

// A code is some bits, to be written lowest first.
type code struct {
	bits  uint64
	width uint
}

func lowBits(v, width uint32) code { return code{uint64(v) & (1<<(width%64) - 1), uint(width)} }

func (c code) then(next code) code {
	return code{c.bits | next.bits<<(c.width%64), c.width + next.width}
}

// huffman fills codes with a canonical code for symbols that occur so many times.
func huffman(codes []code, counts []uint32) {
	// A leaf is a count and a symbol. Decoders want at least two.
	leaves := make([]uint64, 0, lengthCodes)
	for symbol, count := range counts {
		if count > 0 || symbol < 2 {
			leaves = append(leaves, uint64(count)<<16|uint64(symbol))
		}
	}
	slices.Sort(leaves)
	var depths [2 * lengthCodes]uint
	for least := uint64(1); treeDepths(&depths, leaves, least) > longestCode; {
		least *= 4
	}
	var next [longestCode + 2]uint64
	for i, leaf := range leaves {
		codes[uint16(leaf)].width = depths[i]
		next[depths[i]+1]++
	}
	for width := 1; width < len(next); width++ {
		next[width] = 2 * (next[width-1] + next[width])
	}
	for i := range codes {
		if width := codes[i].width; width > 0 {
			codes[i].bits = bits.Reverse64(next[width]) >> (64 - width)
			next[width]++
		}
	}
}

// treeDepths builds the tree of sorted leaves, counting each as at least so common, and returns its depth.
func treeDepths(depths *[2 * lengthCodes]uint, leaves []uint64, least uint64) uint {
	var weights [2 * lengthCodes]uint64
	var parents [2 * lengthCodes]int
	for i, leaf := range leaves {
		weights[i] = max(leaf>>16, least)
	}
	// Inner nodes are made in order of weight, so the lightest node is at the head of one of two queues.
	root := 2*len(leaves) - 2
	for leaf, inner, made := 0, len(leaves), len(leaves); made <= root; made++ {
		for range 2 {
			lightest := &leaf
			if leaf == len(leaves) || inner < made && weights[inner] < weights[leaf] {
				lightest = &inner
			}
			weights[made], parents[*lightest] = weights[made]+weights[*lightest], made
			*lightest++
		}
	}
	depths[root] = 0
	for node := root - 1; node >= 0; node-- {
		depths[node] = depths[parents[node]] + 1
	}
	return depths[0]
}
