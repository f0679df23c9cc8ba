package loss

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/store/cell"
)

// BenchmarkZoom measures 100,000 cells an operation, about six to a pixel.
func BenchmarkZoom(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	cells := make([]cell.Pos, 100_000)
	for i := range cells {
		cells[i] = cell.At(r.IntN(1<<15), r.IntN(1<<15))
	}
	slices.Sort(cells)
	for b.Loop() {
		z := NewZoom([2]float64{1, 1}, 8)
		for _, pos := range cells {
			z.Add(pos, 1)
		}
		z.Finish()
	}
}
