package pipeline_test

import (
	"fmt"
	"image"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"github.com/densitile/densitile/internal/testkit"
)

func quickStyle(keys string, quick bool) string {
	return fmt.Sprintf(`{%s "rescale": {"type": "auto", "of": "total", "quick": %t}}`, keys, quick)
}

// opacityGap returns the greatest difference in opacity between two pictures, and the greatest opacity of the first.
func opacityGap(a, b *image.NRGBA) (gap, strongest int) {
	for i := 3; i < len(a.Pix); i += 4 {
		difference := int(a.Pix[i]) - int(b.Pix[i])
		gap = max(gap, difference, -difference)
		strongest = max(strongest, int(a.Pix[i]))
	}
	return gap, strongest
}

func TestAQuickScaleIsNearTheFullOneAndTheSameOnAnyCores(t *testing.T) {
	const zoom, mostGap = 4, 255 / 10
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	random := rand.New(rand.NewPCG(1, 2))
	points := make([]testkit.Point, 250_000)
	for i := range points {
		width := 10 + 400*random.Float64()
		near := func() int { return 2048 + int(width*max(-4, min(random.NormFloat64(), 4))) }
		points[i] = testkit.At(zoom, near(), near(), []string{"a", "b", "c"}[i%3])
	}
	data := testkit.Dataset(t, points, zoom)
	window := image.Rect(2048, 2048, 2560, 2176)

	for _, keys := range []string{"", `"smooth": {"radius": 2},`, `"rebin": {"type": "hex", "size": 6},`} {
		var pictures [2]*image.NRGBA
		for i, quick := range []bool{false, true} {
			runtime.GOMAXPROCS(1)
			alone := testkit.Render(t, testkit.Layer(t, data, quickStyle(keys, quick)), zoom, window, 1)
			runtime.GOMAXPROCS(4)
			pictures[i] = testkit.Render(t, testkit.Layer(t, data, quickStyle(keys, quick)), zoom, window, 1)
			if !reflect.DeepEqual(alone, pictures[i]) {
				t.Errorf("%s: four cores draw another picture than one", quickStyle(keys, quick))
			}
		}
		// With no gap at all, the zoom was too small to be sampled.
		if gap, strongest := opacityGap(pictures[0], pictures[1]); gap == 0 || gap > mostGap || strongest < 250 {
			t.Errorf("%s: opacities of up to %d move by %d", keys, strongest, gap)
		}
	}
}

// A sample is unlikely to meet the one pair among many lone points, which makes them all paler.
func TestAQuickScaleKnowsWhetherAnyPointsShareAPixel(t *testing.T) {
	testkit.SweepsPictures(t)
	const zoom, side, spacing = 8, 1030, 50 // Fewer sparse points would all be read.
	var grid []testkit.Point
	for i := range side * side {
		grid = append(grid, testkit.At(zoom, 10_000+spacing*(i%side), 10_000+spacing*(i/side), "a"))
	}
	window := image.Rect(10_050, 10_050, 10_150, 10_150)
	draw := func(points []testkit.Point) *image.NRGBA {
		return testkit.Render(t, testkit.Layer(t, testkit.Dataset(t, points, zoom), quickStyle("", true)), zoom, window, 1)
	}
	// A lone point is opaque among its like, and starts at an intensity of 0.45 beside a pair.
	if gap, strongest := opacityGap(draw(grid), draw(append(grid, grid[0]))); strongest != 255 || gap != 140 {
		t.Errorf("an opacity of %d moves by %d", strongest, gap)
	}
}
