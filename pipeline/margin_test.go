package pipeline_test

import (
	"math"
	"math/rand/v2"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestAMarginIsReadBackThroughItsLegend(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	kinds := []string{"ash", "elm", "oak"}
	var points []kit.Point
	for i := range 3 * 200 {
		points = append(points, kit.At(3, i/3*10, 900, kinds[i%3]).Times(math.Ceil(math.Exp(5*r.Float64())/2)))
	}
	layer := kit.Layer(t, kit.Dataset(t, points, 3), `{"compose": {"mix": "margin"}}`)
	legend := legendOf(t, layer, 3)
	seen := map[int]bool{}
	for i := 0; i < len(points); i += 3 {
		place := points[i : i+3]
		a, b, c := place[0].Weight, place[1].Weight, place[2].Weight
		first := max(a, b, c)
		second := a + b + c - first - min(a, b, c)
		got := inkAt(t, layer, 3, 1, place[0])
		if first == second {
			seen[-1] = true
			if got.A == 0 || got.R != got.G || got.G != got.B {
				t.Errorf("the tie of %v is %v", place, got)
			}
			continue
		}
		band := 0
		for band+1 < len(legend.Scale.Stops) && (first-second)/(a+b+c) >= legend.Scale.Ticks[band+1].Value {
			band++
		}
		seen[band] = true
		for _, class := range legend.Classes {
			if want := class.Ramp[band].NRGBA(); weightOf(ofKind(place, class.Name)) == first && got != want {
				t.Errorf("%v is %v, but band %d of %s is %v", place, got, band, class.Name, want)
			}
		}
	}
	if len(seen) != 1+len(legend.Scale.Stops) {
		t.Errorf("only the bands %v were met", seen)
	}
}
