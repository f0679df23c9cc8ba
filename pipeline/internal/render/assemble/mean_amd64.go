//go:build !purego

package assemble

import "golang.org/x/sys/cpu"

// vectorMean returns a shortcut for whole values, or nil if the processor lacks
// AVX2. It takes four bins at a time, and does the sums of the portable code in
// the same order, so the pixels are the same. BenchmarkMean compares the two.
// factors has an entry for every total that the tables' values can make.
func vectorMean(tables []termTable, factors []float64) shortcut {
	if !cpu.X86.HasAVX2 {
		return nil
	}
	return func(pixels []uint32, values []float64, cover []uint8) int {
		// The assembly checks no bounds, so slicing does it here.
		values = values[:len(pixels)*len(tables)]
		cover = cover[:len(pixels)]
		return meanAVX2(pixels, values, cover, tables, factors)
	}
}

//go:noescape
func meanAVX2(pixels []uint32, values []float64, cover []uint8, tables []termTable, factors []float64) (done int)
