package point

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
)

func BenchmarkScatter(b *testing.B) {
	var star orb.Ring
	for i := range 500 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 500)
		radius := 1 + 0.2*float64(i%2)
		star = append(star, orb.Point{radius * cos, 40 + radius*sin})
	}
	for b.Loop() {
		if err := (Area{[]orb.Polygon{{star}}, true}).Scatter(100_000, 1, 1, func(orb.Point, float64) error { return nil }); err != nil {
			b.Fatal(err)
		}
	}
}
