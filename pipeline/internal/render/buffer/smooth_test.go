package buffer

import "testing"

// BenchmarkGaussian smooths a whole tile. Run it with -tags purego too, to see what the assembly saves.
func BenchmarkGaussian(b *testing.B) {
	b.Run("dense", func(b *testing.B) { benchmarkKernel(b, NewKernel(0, 0, 4), 2) })
	b.Run("sparse", func(b *testing.B) { benchmarkKernel(b, NewKernel(0, 0, 4), 5000) })
}
