package png

import "encoding/binary"

// adler is hash/adler32, a word at a time. Tiles are mostly zeros, which it passes over.
func adler(data []byte) uint32 {
	const (
		modulus = 65521
		evens   = 0x00ff00ff00ff00ff
		stretch = 1 << 20 // far too short for the sums to overflow
	)
	a, b := uint64(1), uint64(0)
	for len(data) >= 32 {
		n := min(len(data), stretch) &^ 31
		for part := data[:n]; len(part) >= 32; part = part[32:] {
			b += 32 * a
			w0, w1 := binary.LittleEndian.Uint64(part), binary.LittleEndian.Uint64(part[8:])
			w2, w3 := binary.LittleEndian.Uint64(part[16:]), binary.LittleEndian.Uint64(part[24:])
			if w0|w1|w2|w3 == 0 {
				continue
			}
			// Bytes are added in lanes of 16 bits, and a product gathers the lanes, each with a weight, in its top one.
			even, odd := w0&evens, w0>>8&evens
			earlier := even + odd
			even, odd = even+w1&evens, odd+w1>>8&evens
			earlier += even + odd
			even, odd = even+w2&evens, odd+w2>>8&evens
			earlier += even + odd
			even, odd = even+w3&evens, odd+w3>>8&evens
			a += (even + odd) * 0x0001000100010001 >> 48
			b += earlier*0x0001000100010001>>48*8 + (even*0x0008000600040002+odd*0x0007000500030001)>>48
		}
		a, b, data = a%modulus, b%modulus, data[n:]
	}
	for _, v := range data {
		a += uint64(v)
		b += a
	}
	return uint32(b%modulus<<16 | a%modulus)
}
