package polygon

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

// BenchmarkRings rounds a ragged coast, whose points are about as close as the grid's.
func BenchmarkRings(b *testing.B) {
	const points = 10000
	r := rand.New(rand.NewPCG(1, 1))
	var coast orb.Ring
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / points)
		coast = append(coast, orb.Point{2000 + 1800*cos + 2*r.NormFloat64(), 2000 + 1800*sin + 2*r.NormFloat64()})
	}
	coast = append(coast, coast[0])
	builder := Builder{Box: image.Rect(0, 0, 4096, 4096)}
	for b.Loop() {
		builder.Add(coast)
		builder.Rings()
	}
}
