package scale

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/internal/styles/grammar"
)

// longTailed returns a tile's worth of values of which most are small, as counts are.
func longTailed(whole bool) []float64 {
	r := rand.New(rand.NewPCG(1, 1))
	values := make([]float64, 256*256)
	for i := range values {
		values[i] = math.Exp(r.ExpFloat64())
		if whole {
			values[i] = math.Floor(values[i])
		}
	}
	return values
}

func distributionOf(values []float64) *Distribution {
	d := new(Distribution)
	d.Add(values, 1)
	return d
}

func TestTheTablesAgreeWithTheFormula(t *testing.T) {
	for _, kind := range []string{"linear", "sqrt", "cbrt", "log", "equidepth"} {
		for whole, tolerance := range map[bool]float64{true: 0, false: 0.1 / 255} {
			values := longTailed(whole)
			s := New(&grammar.Rescale{Type: kind, Clip: 1, Floor: 0.1}, distributionOf(values), Units{Counts: true})
			for _, v := range values {
				if got, want := s.T(v), s.Intensity(v); v < tableSize && math.Abs(got-want) > tolerance {
					t.Fatalf("%s of %v: got %v, want %v", kind, v, got, want)
				}
			}
		}
	}
}

// BenchmarkTransfer maps a tile's worth of values to intensities.
func BenchmarkTransfer(b *testing.B) {
	for _, c := range []struct {
		name, kind string
		whole      bool
	}{{"table", "log", true}, {"interpolated", "log", false}, {"computed", "equidepth", false}} {
		b.Run(c.name, func(b *testing.B) {
			values := longTailed(c.whole)
			s := New(&grammar.Rescale{Type: c.kind, Clip: 1}, distributionOf(values), Units{Counts: true})
			for b.Loop() {
				for _, v := range values {
					s.T(v)
				}
			}
		})
	}
}

func BenchmarkQuantiles(b *testing.B) {
	values := longTailed(false)
	for b.Loop() {
		distributionOf(values).Quantiles(0.25, 0.5, 0.75)
	}
}
