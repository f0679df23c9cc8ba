package buffer

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVectorInstructionsEqualPlainOnes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 8))
	for n := range 40 {
		src, got := make([]float64, n+1), make([]float64, n+1)
		for i := range src {
			src[i], got[i] = r.NormFloat64(), r.NormFloat64()
		}
		want, k := slices.Clone(got), r.Float64()
		addScaled(got[:n], src, k)
		addScaledPlain(want[:n], src, k)
		if !slices.Equal(got, want) {
			t.Errorf("length %d: got %v, want %v", n, got, want)
		}
	}
}
