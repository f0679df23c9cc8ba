//go:build !purego

package buffer

import "golang.org/x/sys/cpu"

func convolve(dst, src []float64, step int, weights []float64) {
	if cpu.X86.HasAVX && len(dst) > 0 {
		convolveAVX(dst[:len(dst)/lanes*lanes], src[:len(dst)+step*(len(weights)-1)], step, weights)
	} else {
		convolvePlain(dst, src, step, weights)
	}
}

//go:noescape
func convolveAVX(dst, src []float64, step int, weights []float64)
