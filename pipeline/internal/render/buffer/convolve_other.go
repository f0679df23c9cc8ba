//go:build !amd64 || purego

package buffer

// convolve has no vector version in this build.
func convolve(dst *strip, src []float32, step int, weights []float32) {
	convolvePlain(dst, src, step, weights)
}
