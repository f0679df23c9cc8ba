package pipeline_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/pipeline/internal/render/sample"
)

func sampleOf(t *testing.T, layer *pipeline.Layer, zoom int) *pipeline.Sample {
	t.Helper()
	s, err := layer.Sample(t.Context(), zoom)
	kit.Check(t, err)
	return s
}

func TestDotsAreRealPointsAndAlwaysTheSame(t *testing.T) {
	t.Parallel()
	const maxZoom = 10
	type labelled struct {
		pixel image.Point
		kind  string
	}
	points, exists := kit.Cloud(3, 5000), map[labelled]bool{}
	for _, p := range points {
		exists[labelled{p.Pixel(maxZoom), p.Kind}] = true
	}
	data := kit.Dataset(t, points, maxZoom)
	slices.Reverse(points)
	reversed := kit.Dataset(t, points, maxZoom)
	for _, zoom := range []int{0, 3, 10, 14} {
		layer := kit.Layer(t, data, "sample")
		dots := sampleOf(t, layer, zoom).Dots
		random, err := layer.RandomSample(t.Context(), zoom, len(dots))
		kit.Check(t, err)
		if len(dots) < 20 || len(random.Dots) != len(dots) || !slices.Equal(dots, sampleOf(t, kit.Layer(t, reversed, "sample"), zoom).Dots) {
			t.Errorf("zoom %d: %d dots and %d random ones, or they depend on the order of rows", zoom, len(dots), len(random.Dots))
		}
		for _, dot := range slices.Concat(dots, random.Dots) {
			if !exists[labelled{kit.Point{Lon: dot.X, Lat: dot.Y}.Pixel(maxZoom), dot.Class}] {
				t.Fatalf("zoom %d: no point is at %+v", zoom, dot)
			}
		}
	}
}

// assertDrawn checks that the style's picture of a window has ink at the listed dots alone. Their radius must be 0.5.
func assertDrawn(t *testing.T, layer *pipeline.Layer, zoom int, window image.Rectangle) {
	t.Helper()
	grid, listed := (*dtile.File)(layer.Dataset()).Meta().Grid, map[image.Point]bool{}
	grid.MaxZoom = zoom
	for _, dot := range sampleOf(t, layer, zoom).Dots {
		listed[grid.Pixel(grid.Project(dot.X, dot.Y))] = true
	}
	picture := kit.Render(t, layer, zoom, window, 1)
	for i := range window.Dx() * window.Dy() {
		if p := window.Min.Add(image.Pt(i%window.Dx(), i/window.Dx())); listed[p] != (picture.Pix[4*i+3] > 128) {
			t.Fatalf("at %v the opacity is %d; listed: %v", p, picture.Pix[4*i+3], listed[p])
		}
	}
}

const fineDots = `{"compose": {"mix": "sample", "lambda": "auto", "radius": 0.5}}`

func TestTheListedDotsAreThoseThatAreDrawn(t *testing.T) {
	t.Parallel()
	assertDrawn(t, kit.Layer(t, kit.Dataset(t, kit.Cloud(3, 5000), 10), fineDots), 2, image.Rect(0, 0, 1024, 1024))
}

// ramp returns a plane whose units are the pixels of zoom 3. Across a band of it, the density of points rises fourfold.
func ramp(t *testing.T, points int) *dtile.File {
	t.Helper()
	r, text := rand.New(rand.NewPCG(4, 1)), new(strings.Builder)
	text.WriteString("x,y,class\n")
	for range points {
		x := 2048 * (math.Sqrt(1+15*r.Float64()) - 1) / 3
		fmt.Fprintf(text, "%d.5,%d.5,%c\n", int(x), 256+r.IntN(1536), 'a'+r.IntN(3))
	}
	return kit.Open(t, buildFile(t, text.String(), options{CRS: "plane", Extent: &dtile.Box{East: 2048, North: 2048}, MaxZoom: new(3)}))
}

func TestARampHasNoStepAtTheEdgesOfTilesOrBlocks(t *testing.T) {
	kit.SweepsPictures(t)
	t.Parallel()
	for _, points := range []int{sample.MaxWholeCells * 9 / 10, sample.MaxWholeCells * 3 / 2} {
		data := ramp(t, points)
		if inBlocks := data.Meta().Cells[3] > sample.MaxWholeCells; inBlocks != (points > sample.MaxWholeCells) {
			t.Fatalf("%d points make %d cells", points, data.Meta().Cells[3])
		}
		layer := kit.Layer(t, data, fineDots)
		var columns [2048]float64
		for _, dot := range sampleOf(t, layer, 3).Dots {
			columns[int(dot.X)]++
		}
		dots := func(from, to int) (n float64) {
			for _, count := range columns[from:to] {
				n += count
			}
			return n
		}
		if left, right := dots(0, 256), dots(1792, 2048); right < 2*left {
			t.Errorf("%d points: the dots rise only from %v to %v", points, left, right)
		}
		// Were each tile or block sampled at its own ratio, the dots would rise within it and fall back at its edge.
		const strip = 48
		for _, width := range []int{96, 256} {
			var before, after, rise float64
			for edge := width; edge+strip <= 2048; edge += width {
				b, a, slope := dots(edge-strip, edge), dots(edge, edge+strip), 3.0*strip/(2048+3*float64(edge))
				if before, after, rise = before+b, after+a, rise+slope*b; math.Abs(a-b-slope*b) > 3*math.Sqrt(a+b) {
					t.Errorf("%d points: at %d the dots go from %v to %v", points, edge, b, a)
				}
			}
			if after < before || after > before+2*rise {
				t.Errorf("%d points: over all edges %d apart the dots go from %v to %v, where the points would add %.0f", points, width, before, after, rise)
			}
		}
		assertDrawn(t, layer, 3, image.Rect(900, 200, 1300, 1100))
		for _, p := range []place{{3, 1, false}, {3, 2, false}, {5, 1, false}} {
			if !assertStitches(t, kit.Layer(t, data, "sample"), p) {
				t.Errorf("%+v: the window is blank, which proves nothing", p)
			}
		}
	}
}

func TestDotsOfTheSmallestClassesKeepTheirNames(t *testing.T) {
	var points []kit.Point
	for i := range 20 {
		points = append(points, kit.At(2, 50*i, 500, fmt.Sprint(i)))
	}
	dots := sampleOf(t, kit.Layer(t, kit.Dataset(t, points, 8), "sample"), 2).Dots
	for _, dot := range dots {
		if want := fmt.Sprint(kit.Point{Lon: dot.X}.Pixel(2).X / 50); dot.Class != want || len(dots) != len(points) {
			t.Errorf("of %d dots, that of %s is %+v", len(dots), want, dot)
		}
	}
}

func TestRareClassesAreDrawnOnTop(t *testing.T) {
	t.Parallel()
	// Each rare point is ringed by common ones, whose dots all cover it.
	var points []kit.Point
	for x := 100; x < 900; x += 40 {
		points = append(points, kit.At(2, x, 500, "rare"))
		for _, d := range []image.Point{{-2, 0}, {2, 0}, {0, -2}, {0, 2}} {
			points = append(points, kit.At(2, x+d.X, 500+d.Y, "common"))
		}
	}
	data := kit.Dataset(t, points, 8)
	hidden := func(rareOnTop bool) (n int) {
		const style = `{"select": {"filter": {"kind": [%s]}}, "compose": {"mix": "sample", "cell": 1, "lambda": 9, "radius": 4, "rareOnTop": %v}}`
		window := image.Rect(0, 490, 1024, 510)
		both := kit.Render(t, kit.Layer(t, data, fmt.Sprintf(style, `"rare", "common"`, rareOnTop)), 2, window, 1)
		alone := kit.Render(t, kit.Layer(t, data, fmt.Sprintf(style, `"rare"`, rareOnTop)), 2, window, 1)
		for x := 100; x < 900; x += 40 {
			if difference := int(both.NRGBAAt(x, 10).B) - int(alone.NRGBAAt(x, 10).B); max(difference, -difference) > 8 {
				n++
			}
		}
		return n
	}
	if with, without := hidden(true), hidden(false); with != 0 || without < 10 {
		t.Errorf("of 20 rare dots, %d are hidden with rareOnTop and %d without", with, without)
	}
}
