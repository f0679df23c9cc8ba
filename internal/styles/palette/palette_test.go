package palette

import (
	"math"
	"testing"

	"github.com/lucasb-eyer/go-colorful"
)

// visions has the matrices, on linear RGB, of Machado, Oliveira and Fernandes (2009) at full severity.
var visions = map[string][3][3]float64{
	"normal": {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
	"protan": {{0.152286, 1.052583, -0.204868}, {0.114503, 0.786281, 0.099216}, {-0.003882, -0.048116, 1.051998}},
	"deutan": {{0.367322, 0.860646, -0.227968}, {0.280085, 0.672501, 0.047413}, {-0.011820, 0.042940, 0.968881}},
	"tritan": {{1.255528, -0.076749, -0.178779}, {-0.078411, 0.930809, 0.147602}, {0.004733, 0.691367, 0.303900}},
}

func seen(c Color, vision [3][3]float64) colorful.Color {
	r, g, b := colorful.Color{R: c.R, G: c.G, B: c.B}.LinearRgb()
	channel := func(row [3]float64) float64 { return max(0, min(1, row[0]*r+row[1]*g+row[2]*b)) }
	return colorful.LinearRgb(channel(vision[0]), channel(vision[1]), channel(vision[2]))
}

// leastDistance returns the CIEDE2000 between two colours, to the reader who finds them most alike.
func leastDistance(a, b Color) float64 {
	least := math.Inf(1)
	for _, vision := range visions {
		least = min(least, 100*seen(a, vision).DistanceCIEDE2000(seen(b, vision)))
	}
	return least
}

func TestClearColorsAreDistinctToEveryReader(t *testing.T) {
	// wanted[i] is the least distance of colour i from those before it.
	wanted := [Size]float64{0, 35, 15, 15, 12, 10, 8.5, 8.5, 8.5, 8.5}
	const fromGrey = 8
	for i := range Size {
		for j := range i {
			if d := leastDistance(Clear.Color(i), Clear.Color(j)); d < wanted[i] {
				t.Errorf("colours %d and %d are %.1f apart, want %v", j, i, d, wanted[i])
			}
		}
		for _, grey := range []Color{Other(), Missing()} {
			if d := leastDistance(Clear.Color(i), grey); d < fromGrey {
				t.Errorf("colour %d is %.1f from %s, want %v", i, d, grey.HexString(), fromGrey)
			}
		}
	}
}

func TestClearColorsShowOnWhiteAndOnBlack(t *testing.T) {
	for i := range Size {
		_, luminance, _ := seen(Clear.Color(i), visions["normal"]).Xyz()
		onWhite := 1.05 / (luminance + 0.05) // WCAG's contrast ratio
		onBlack := (luminance + 0.05) / 0.05
		if onWhite < 2 || onBlack < 2.6 {
			t.Errorf("colour %d has a contrast of %.1f on white and %.1f on black", i, onWhite, onBlack)
		}
		for name, vision := range visions {
			for _, ground := range []Color{rgb(0xffffff), rgb(0)} {
				if d := 100 * seen(Clear.Color(i), vision).DistanceCIEDE2000(seen(ground, vision)); d < 20 {
					t.Errorf("to a %s reader colour %d is %.1f from %s", name, i, d, ground.HexString())
				}
			}
		}
	}
}

func TestSequentialDarkensForEveryReader(t *testing.T) {
	const steps = 12
	for name, vision := range visions {
		previous := math.Inf(1)
		for i := range steps {
			lightness, _, _ := seen(Sequential(i, steps), vision).Lab()
			if lightness >= previous {
				t.Errorf("to a %s reader step %d is no darker than the one before", name, i)
			}
			previous = lightness
		}
	}
}
