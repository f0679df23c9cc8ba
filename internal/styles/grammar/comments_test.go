package grammar

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// BenchmarkStandardize reads a style with inline boundaries, which is the only kind that is large.
func BenchmarkStandardize(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	source := []byte("// Regions.\n" + `{"rebin": {"type": "topojson", "topojson": {"arcs": [[`)
	for range 100_000 {
		source = fmt.Appendf(source, "[%d,%d],", random.IntN(200)-100, random.IntN(200)-100)
	}
	source = append(source, "]]}}}"...)
	b.SetBytes(int64(len(source)))
	for b.Loop() {
		standardize(source)
	}
}
