package buffer

// lanes is the width in pixels of the strips that are convolved.
// convolve_amd64.s depends on it: 32 values fill four AVX registers.
const lanes = 32

// A strip is part of a row of pixels. It holds float32 because seven digits are
// plenty for a picture, and a vector register holds twice as many of them.
type strip = [lanes]float32

// convolvePlain sets each dst[i] to the sum, over k, of weights[k] * src[i+k*step].
// A step of 1 convolves along a row, and a step of a row's length down columns.
//
// The weights must be symmetric and odd in number. Each weight but the middle
// one then serves two terms, which halves the multiplications.
func convolvePlain(dst *strip, src []float32, step int, weights []float32) {
	last := len(weights) - 1
	middle := last / 2
	for i, v := range (*strip)(src[middle*step:]) {
		dst[i] = weights[middle] * v
	}
	for k, weight := range weights[:middle] {
		before := (*strip)(src[k*step:])
		after := (*strip)(src[(last-k)*step:])
		for i := range dst {
			// The conversion forbids the compiler to fuse the multiplication with
			// the addition, which would round differently on some processors.
			dst[i] += float32(weight * (before[i] + after[i]))
		}
	}
}
