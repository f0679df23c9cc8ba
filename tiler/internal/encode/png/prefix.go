package png

import "math/bits"

// portablePrefix returns how many bytes a and b start with in common. b is at least as long as a.
func portablePrefix(a, b []byte) int {
	b = b[:len(a)]
	n := 0
	for ; n+wordBytes <= len(a); n += wordBytes {
		if difference := le.Uint64(a[n:n+wordBytes]) ^ le.Uint64(b[n:n+wordBytes]); difference != 0 {
			return n + bits.TrailingZeros64(difference)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}
