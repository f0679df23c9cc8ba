//go:build !purego

package buffer

import "golang.org/x/sys/cpu"

func convolve(dst *strip, src []float32, step int, weights []float32) {
	if cpu.X86.HasAVX {
		convolveAVX(dst, src[:lanes+step*(len(weights)-1)], step, weights)
	} else {
		convolvePlain(dst, src, step, weights)
	}
}

//go:noescape
func convolveAVX(dst *[lanes]float32, src []float32, step int, weights []float32)
