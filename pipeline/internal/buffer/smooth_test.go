package buffer

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheVectorConvolutionEqualsThePortableOne(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	for range 200 {
		weights, step, n := gaussian(0.2+5*r.Float64()), 1+r.IntN(3)*r.IntN(50), lanes*r.IntN(5)
		src := make([]float64, n+step*(len(weights)-1))
		for i := range src {
			src[i] = r.ExpFloat64()
		}
		got, want := make([]float64, n+1), make([]float64, n+1)
		convolve(got[:n], src, step, weights)
		if convolvePlain(want[:n], src, step, weights); !slices.Equal(got, want) {
			t.Fatalf("%d values, %d apart, %d weights: got %v, want %v", n, step, len(weights), got, want)
		}
	}
}
