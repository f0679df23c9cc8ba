package png

// adler returns the same checksum as hash/adler32, several times as fast; see BenchmarkAdler.
//
// Adler-32 is two sums. For each byte, a gains the byte and then b gains a. So over a block of 32 bytes, a gains
// the sum of the bytes, and b gains 32 times the old a, plus each byte times its distance from the block's end.
// adler works out those gains from four 64-bit words. Tiles are mostly zeros, for which there is little to do.
func adler(data []byte) uint32 {
	const (
		modulus    = 65521
		blockBytes = 32
		// stretchBytes is how much is summed between reductions. It is far too little for a sum to overflow.
		stretchBytes = 1 << 20

		// lowBytes parts a word into four lanes of 16 bits. Each holds one byte, and has room to add others.
		lowBytes = 0x00ff_00ff_00ff_00ff
		// Multiplying by one of these adds up the four lanes, each with a weight, in the product's top lane.
		// The weights read from the first lane to the last.
		equalWeights = 0x0001_0001_0001_0001
		evenWeights  = 0x0008_0006_0004_0002 // the distances of bytes 0, 2, 4 and 6 from their word's end
		oddWeights   = 0x0007_0005_0003_0001 // and of bytes 1, 3, 5 and 7
		topLane      = 48
	)
	a := uint64(1)
	b := uint64(0)
	for len(data) >= blockBytes {
		n := min(len(data), stretchBytes) / blockBytes * blockBytes
		for block := data[:n]; len(block) >= blockBytes; block = block[blockBytes:] {
			b += blockBytes * a
			w0 := le.Uint64(block)
			w1 := le.Uint64(block[8:])
			w2 := le.Uint64(block[16:])
			w3 := le.Uint64(block[24:])
			if w0|w1|w2|w3 == 0 {
				continue
			}

			// even and odd sum the bytes at even and odd places in the words so far.
			// earlier counts each byte once for every word that follows its own.
			even := w0 & lowBytes
			odd := w0 >> 8 & lowBytes
			earlier := even + odd

			even += w1 & lowBytes
			odd += w1 >> 8 & lowBytes
			earlier += even + odd

			even += w2 & lowBytes
			odd += w2 >> 8 & lowBytes
			earlier += even + odd

			even += w3 & lowBytes
			odd += w3 >> 8 & lowBytes

			// A byte's distance from the block's end is 8 for each later word, plus that from its own word's end.
			a += (even + odd) * equalWeights >> topLane
			b += 8 * (earlier * equalWeights >> topLane)
			b += (even*evenWeights + odd*oddWeights) >> topLane
		}
		a %= modulus
		b %= modulus
		data = data[n:]
	}
	for _, v := range data {
		a += uint64(v)
		b += a
	}
	return uint32((b%modulus)<<16 | a%modulus)
}
