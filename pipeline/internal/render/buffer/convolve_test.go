package buffer

import (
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
