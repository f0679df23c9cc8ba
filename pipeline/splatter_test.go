package pipeline_test

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// blob returns points that fall off as a Gaussian round a pixel of zoom 2.
func blob(r *rand.Rand, n int, x, y float64, kind string) (points []kit.Point) {
	for range n {
		points = append(points, kit.At(2, int(x+30*r.NormFloat64()), int(y+30*r.NormFloat64()), kind))
	}
	return points
}

func TestASplatterplotsShapesLieWhereItsLegendSays(t *testing.T) {
	t.Parallel()
	const zoom, sigma = 2, 8
	r := rand.New(rand.NewPCG(4, 4))
	points := append(blob(r, 3000, 480, 500, "ash"), blob(r, 2000, 540, 500, "elm")...)
	layer := kit.Layer(t, kit.Dataset(t, points, zoom), `{"compose": {"mix": "splatter"}}`)
	legend := legendOf(t, layer, zoom)
	var threshold float64
	_, err := fmt.Sscanf(legend.Note, "shapes: a class's weight is over %f per 10 × 10 px", &threshold)
	kit.Check(t, err)

	last := len(legend.Square) - 1
	fills := map[[2]bool]color.NRGBA{
		{true, false}: legend.Square[last][last].NRGBA(),
		{false, true}: legend.Square[0][0].NRGBA(),
		{true, true}:  legend.Square[0][last].NRGBA(),
	}
	pixels := map[string][]image.Point{}
	for _, p := range points {
		pixels[p.Kind] = append(pixels[p.Kind], p.Pixel(zoom))
	}
	// times returns how many times the threshold a class's density is at a pixel.
	times := func(kind string, at image.Point) (density float64) {
		for _, pixel := range pixels[kind] {
			d := pixel.Sub(at)
			density += math.Exp(-float64(d.X*d.X+d.Y*d.Y)/(2*sigma*sigma)) / (2 * math.Pi * sigma * sigma)
		}
		return 100 * density / threshold
	}
	picture := kit.Render(t, layer, zoom, image.Rect(0, 0, 1024, 1024), 1)
	met := map[[2]bool]bool{}
	for range 1500 {
		at := image.Pt(380+r.IntN(260), 400+r.IntN(200))
		ash, elm := times("ash", at), times("elm", at)
		if math.Abs(ash-1) < 0.2 || math.Abs(elm-1) < 0.2 { // It may be on an outline.
			continue
		}
		dense := [2]bool{ash > 1, elm > 1}
		met[dense] = true
		got := picture.NRGBAAt(at.X, at.Y)
		if want, isFilled := fills[dense]; isFilled && got != want || !isFilled && got == fills[[2]bool{true, false}] {
			t.Errorf("at %v the classes are %.2f and %.2f times the threshold, but the ink is %v", at, ash, elm, got)
		}
	}
	light := func(dense [2]bool) float64 {
		c := paint.FromNRGBA(fills[dense]).Over(paint.RGB(0xffffff))
		return c.R + c.G + c.B
	}
	if len(met) != 4 || light([2]bool{true, true}) >= min(light([2]bool{true, false}), light([2]bool{false, true})) {
		t.Errorf("met %v, with the fills %v", met, fills)
	}
}

func TestASplatterplotsDotsAreRealSpacedAndMoreWhenZoomedIn(t *testing.T) {
	t.Parallel()
	points := blob(rand.New(rand.NewPCG(5, 5)), 3000, 500, 500, "ash")
	// Such a dot fills its own pixel with the class's pure colour, and no other.
	layer := kit.Layer(t, kit.Dataset(t, points, 5), `{"compose": {"mix": "splatter", "radius": 0.9, "spacing": 11}}`)
	fewer := 0
	for zoom := 1; zoom <= 4; zoom++ {
		legend := legendOf(t, layer, zoom)
		isPoint := map[image.Point]bool{}
		for _, p := range points {
			isPoint[p.Pixel(zoom)] = true
		}
		window := image.Rect(85<<zoom, 85<<zoom, 165<<zoom, 165<<zoom)
		picture := kit.Render(t, layer, zoom, window, 1)
		pure := legend.Classes[0].Color.NRGBA()
		var dots []image.Point
		for i := range window.Dx() * window.Dy() {
			at := image.Pt(i%window.Dx(), i/window.Dx())
			if ink := picture.NRGBAAt(at.X, at.Y); ink.A > 200 && ink.R == pure.R && ink.G == pure.G && ink.B == pure.B {
				dots = append(dots, at.Add(window.Min))
			}
		}
		for i, dot := range dots {
			if !isPoint[dot] {
				t.Errorf("zoom %d: no point is under the dot at %v", zoom, dot)
			}
			for _, other := range dots[:i] {
				if d := dot.Sub(other); d.X*d.X+d.Y*d.Y < 11*11 {
					t.Errorf("zoom %d: the dots at %v and %v are too near", zoom, dot, other)
				}
			}
		}
		if len(dots) <= fewer || !strings.Contains(legend.Note, "11 px apart") {
			t.Errorf("zoom %d has %d dots, after %d, and says %q", zoom, len(dots), fewer, legend.Note)
		}
		fewer = len(dots)
	}
}
