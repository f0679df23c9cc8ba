//go:build !purego

package buffer

import "golang.org/x/sys/cpu"

// convolve gives the result of convolvePlain, to the bit, with vector
// instructions if the processor has them. BenchmarkConvolve compares the two.
func convolve(dst *strip, src []float32, step int, weights []float32) {
	if !cpu.X86.HasAVX {
		convolvePlain(dst, src, step, weights)
		return
	}
	// The assembly checks no bounds, so slice src to all that it will read.
	needed := lanes + step*(len(weights)-1)
	convolveAVX(dst, src[:needed], step, weights)
}

//go:noescape
func convolveAVX(dst *[lanes]float32, src []float32, step int, weights []float32)
