package buffer

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestTheVectorConvolutionEqualsThePortableOne(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	for range 200 {
		weights, step := gaussian(0.2+5*r.Float64()), 1+r.IntN(3)*r.IntN(50)
		if r.IntN(20) == 0 {
			weights = []float32{1}
		}
		src := make([]float32, lanes+step*(len(weights)-1))
		for i := range src {
			src[i] = float32(r.ExpFloat64())
		}
		var got, want strip
		convolve(&got, src, step, weights)
		if convolvePlain(&want, src, step, weights); got != want {
			t.Fatalf("%d apart, %d weights: got %v, want %v", step, len(weights), got, want)
		}
	}
}

// BenchmarkConvolve sets the vector loop beside the portable one. They are the same loop on a processor without AVX.
func BenchmarkConvolve(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, sigma := range []float64{1, 4} {
		weights := gaussian(sigma)
		src := make([]float32, lanes*len(weights))
		for i := range src {
			src[i] = float32(r.ExpFloat64())
		}
		var dst strip
		b.Run(fmt.Sprintf("sigma=%v/vector", sigma), func(b *testing.B) {
			for b.Loop() {
				convolve(&dst, src, lanes, weights)
			}
		})
		b.Run(fmt.Sprintf("sigma=%v/portable", sigma), func(b *testing.B) {
			for b.Loop() {
				convolvePlain(&dst, src, lanes, weights)
			}
		})
	}
}
