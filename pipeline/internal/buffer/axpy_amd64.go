//go:build !purego

package buffer

import "golang.org/x/sys/cpu"

func addScaled(dst, src []float64, k float64) {
	if cpu.X86.HasAVX {
		addScaledAVX(dst, src[:len(dst)], k)
	} else {
		addScaledPlain(dst, src, k)
	}
}

//go:noescape
func addScaledAVX(dst, src []float64, k float64)
