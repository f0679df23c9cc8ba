//go:build !purego

package assemble

import (
	"golang.org/x/sys/cpu"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// vectorMean is for whole values. It takes four bins at a time, and
// does the sums of the portable code in the same order.
func vectorMean(terms [][tabulated]paint.Color) shortcut {
	if !cpu.X86.HasAVX2 {
		return nil
	}
	return func(pixels []uint32, values []float64, cover []uint8) int {
		return meanAVX2(pixels, values[:len(pixels)*len(terms)], cover[:len(pixels)], terms)
	}
}

//go:noescape
func meanAVX2(pixels []uint32, values []float64, cover []uint8, terms [][tabulated]paint.Color) (done int)
