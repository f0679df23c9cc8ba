//go:build !purego

package png

import "golang.org/x/sys/cpu"

// vectorBytes is the width of an AVX2 register. prefix_amd64.s has the number too.
const vectorBytes = 32

// commonPrefix is portablePrefix, 32 bytes at a time if the processor has AVX2. It is how the blank parts of a tile
// are crossed. BenchmarkPrefix compares the two.
func commonPrefix(a, b []byte) int {
	if len(a) < vectorBytes || !cpu.X86.HasAVX2 {
		return portablePrefix(a, b)
	}
	return prefixAVX2(a, b[:len(a)]) // The assembly checks no bounds, so slicing does it here.
}

//go:noescape
func prefixAVX2(a, b []byte) int
