//go:build !amd64 || purego

package buffer

func convolve(dst, src []float64, step int, weights []float64) {
	convolvePlain(dst, src, step, weights)
}
