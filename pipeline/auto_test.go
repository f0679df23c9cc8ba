package pipeline_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/styles"
)

// inkedOpacities returns, in rising order, the opacity from 0 to 1 of each pixel that has any.
func inkedOpacities(picture *image.NRGBA) (alphas []float64) {
	for pixel := range slices.Chunk(picture.Pix, 4) {
		if pixel[3] > 0 {
			alphas = append(alphas, float64(pixel[3])/255)
		}
	}
	slices.Sort(alphas)
	return alphas
}

// greatestChange returns the most, from 0 to 255, that any channel of any pixel differs on white.
func greatestChange(a, b *image.NRGBA) (most float64) {
	onWhite := func(pix []byte, i int) float64 { return 255 - float64(255-pix[i])*float64(pix[i|3])/255 }
	for i := range a.Pix {
		if i%4 < 3 {
			most = max(most, math.Abs(onWhite(a.Pix, i)-onWhite(b.Pix, i)))
		}
	}
	return most
}

// filled returns a point of each of three kinds in every pixel of a square at zoom 0.
func filled(side int, weight func() float64) (points []kit.Point) {
	for i := range side * side {
		for _, kind := range []string{"ash", "birch", "cedar"} {
			points = append(points, kit.At(0, 50+i%side, 50+i/side, kind).Times(max(1, math.Round(weight()))))
		}
	}
	return points
}

func TestDenseDataHasContrastAndIsNotBlownOut(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 2))
	evenly := func(mean float64) func() float64 {
		return func() float64 { return mean + math.Sqrt(mean)*r.NormFloat64() }
	}
	for name, weight := range map[string]func() float64{
		"5 a pixel":   evenly(5),
		"300 a pixel": evenly(300),
		"as people":   func() float64 { return math.Exp(5 + 2.2*r.NormFloat64()) },
	} {
		data := kit.Dataset(t, filled(80, weight), 0)
		alphas := inkedOpacities(kit.Render(t, kit.Layer(t, data, "default"), 0, tileZero, 1))
		if span := alphas[len(alphas)*9/10] - alphas[len(alphas)/10]; span < 0.45 {
			t.Errorf("%s: the deciles of default span %.2f of opacity", name, span)
		}
		for _, style := range []string{"glow", "blend"} {
			alphas := inkedOpacities(kit.Render(t, kit.Layer(t, data, style), 0, tileZero, 1))
			if top := alphas[len(alphas)*9/10]; top > 0.98 {
				t.Errorf("%s: a tenth of %s has an opacity of %.2f or more", name, style, top)
			}
		}
	}
}

// town returns points of varied weight within a fifth of a degree of 13, 52.
func town(n int, unit float64) (points []kit.Point) {
	r := rand.New(rand.NewPCG(3, 4))
	for i := range n {
		p := kit.Point{Lon: 13 + r.NormFloat64()/20, Lat: 52 + r.NormFloat64()/30, Kind: []string{"ash", "birch"}[i%2], Shade: "dark"}
		points = append(points, p.Times(unit*float64(1+r.IntN(5))))
	}
	return points
}

func aroundTown(zoom int) image.Rectangle {
	return image.Rect(-20, -20, 20, 20).Inset(-8 * zoom).Add(kit.Point{Lon: 13, Lat: 52}.Pixel(zoom))
}

func TestAFarPileChangesNothingElse(t *testing.T) {
	t.Parallel()
	for _, n := range []int{40, 2000} {
		points := town(n, 1)
		plain := kit.Dataset(t, points, 14)
		pile := kit.Point{Kind: "ash", Shade: "light", Weight: 2 * 3 * float64(n)}
		piled := kit.Dataset(t, append(points, pile), 14)
		for _, style := range []string{"default", "heat", "contours", "smooth", "hex", "dots", "pies"} {
			without, with := kit.Layer(t, plain, style), kit.Layer(t, piled, style)
			for _, zoom := range []int{3, 6, 10, 13} {
				for scale := 1; scale <= 2; scale++ {
					a, b := kit.Render(t, without, zoom, aroundTown(zoom), scale), kit.Render(t, with, zoom, aroundTown(zoom), scale)
					if change := greatestChange(a, b); change >= 2 || inkedOpacities(a) == nil {
						t.Errorf("%d points, %s, zoom %d at %dx: the pile moves ink by %.0f", n, style, zoom, scale, change)
					}
				}
			}
		}
		if alphas := inkedOpacities(kit.Render(t, kit.Layer(t, piled, "default"), 3, image.Rect(1020, 1020, 1028, 1028), 1)); slices.Max(alphas) != 1 {
			t.Errorf("the pile itself has opacities of %v", alphas)
		}
	}
}

func TestTheUnitOfAWeightChangesNoPicture(t *testing.T) {
	t.Parallel()
	plain := kit.Dataset(t, town(500, 1), 14)
	for _, unit := range []float64{1e6, 0.001, 37} {
		scaled := kit.Dataset(t, town(500, unit), 14)
		for _, style := range styles.Builtins() {
			// A dot is a round number, which 37 times another is not. Sampling counts a weight as so many points.
			if style.Name() == "sample" || style.Name() == "dots" && unit != 1e6 {
				continue
			}
			for _, zoom := range []int{5, 10} {
				a := kit.Render(t, kit.Layer(t, plain, style.Name()), zoom, aroundTown(zoom), 1)
				b := kit.Render(t, kit.Layer(t, scaled, style.Name()), zoom, aroundTown(zoom), 1)
				if change := greatestChange(a, b); change > 5 {
					t.Errorf("%s at zoom %d: a unit of %g moves ink by %.0f", style.Name(), zoom, unit, change)
				}
			}
		}
	}
}

func TestAFewValuesFarApartAreToldApart(t *testing.T) {
	points := []kit.Point{kit.At(0, 0, 0, "ash").Times(1e6), kit.At(0, 90, 0, "ash").Times(1e7), kit.At(0, 180, 0, "ash").Times(1e8)}
	alphas := opacities(kit.Render(t, kit.Layer(t, kit.Dataset(t, points, 0), "default"), 0, tileZero, 1), 0, 90, 180)
	if alphas[0] < 0.25 || alphas[1]-alphas[0] < 0.2 || alphas[2]-alphas[1] < 0.2 {
		t.Errorf("the opacities are %.2f", alphas)
	}
}

func TestALonePointKeepsItsInkAt2x(t *testing.T) {
	kit.SweepsPictures(t)
	t.Parallel()
	lone := kit.Point{Lon: 100, Lat: 60, Kind: "ash", Shade: "dark", Weight: 1}
	data := kit.Dataset(t, append(kit.Cloud(5, 3000), lone), 16)
	for _, style := range []string{"default", "glow", "blend", "dominant", "outliers", "dots", "heat", "smooth"} {
		layer := kit.Layer(t, data, style)
		for zoom := 1; zoom <= 17; zoom += 4 {
			var area [3]float64 // by scale
			for scale := 1; scale <= 2; scale++ {
				for _, alpha := range inkedOpacities(kit.Render(t, layer, zoom, image.Rect(-12, -12, 12, 12).Add(lone.Pixel(zoom)), scale)) {
					area[scale] += alpha / float64(scale*scale)
				}
			}
			if area[2] < 0.8*area[1] || area[1] == 0 {
				t.Errorf("%s at zoom %d: the ink is %.2f at 1x and %.2f at 2x", style, zoom, area[1], area[2])
			}
		}
	}
}

func TestStrengthFollowsTheTotalInBuiltinStyles(t *testing.T) {
	points := []kit.Point{kit.At(0, 100, 0, "0").Times(20), kit.At(0, 200, 0, "0").Times(100)}
	for class := range 5 {
		points = append(points, kit.At(0, 0, 0, fmt.Sprint(class)).Times(20))
	}
	data := kit.Dataset(t, points, 0)
	for _, style := range []string{"default", "glow", "blend", "dominant"} {
		alphas := opacities(kit.Render(t, kit.Layer(t, data, style), 0, tileZero, 1), 0, 100, 200)
		if alphas[0] != alphas[2] || alphas[1] >= alphas[0] {
			t.Errorf("%s: 5 × 20, 20 and 100 have opacities of %.2f", style, alphas)
		}
	}
}

func TestSquaresOfOnePixelAreDrawnAsAnyRectangle(t *testing.T) {
	data := kit.Dataset(t, town(3000, 1), 9)
	const style = `{"rescale": {"type": "auto", "floor": 0.3}, "compose": {"mix": "dotdensity", "size": 1, "grow": true}, "rebin": {"size": 1, "type": %q}}`
	fast, plain := kit.Layer(t, data, fmt.Sprintf(style, "square")), kit.Layer(t, data, fmt.Sprintf(style, "rect"))
	for _, zoom := range []int{5, 9, 11} {
		for scale := 1; scale <= 2; scale++ {
			a, b := kit.Render(t, fast, zoom, aroundTown(zoom), scale), kit.Render(t, plain, zoom, aroundTown(zoom), scale)
			if !slices.Equal(a.Pix, b.Pix) || inkedOpacities(a) == nil {
				t.Errorf("they differ at zoom %d and %dx", zoom, scale)
			}
		}
	}
}
