//go:build !amd64 || purego

package buffer

func addScaled(dst, src []float64, k float64) { addScaledPlain(dst, src, k) }
