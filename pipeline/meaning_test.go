package pipeline_test

import (
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// With these colours, the ink of class r, g or b is the sum of its channel.
const primaries = `"reencoding": {"color": {"scale": {"domain": ["r", "g", "b"], "range": ["red", "lime", "blue"]}}, "hatching": {"scale": {"range": [0, 90, 37]}}}`

// ink returns the area, in screen pixels, of red, green and blue in a rectangle of world pixels.
func ink(t *testing.T, layer *pipeline.Layer, zoom int, pixels image.Rectangle, scale int) (area [3]float64) {
	t.Helper()
	picture := kit.Render(t, layer, zoom, pixels, scale)
	for i, v := range picture.Pix {
		if i%4 < 3 {
			area[i%4] += float64(v) * float64(picture.Pix[i|3]) / float64(255*255*scale*scale)
		}
	}
	return area
}

func assertClose(t *testing.T, what string, got, want [3]float64, tolerance float64) {
	t.Helper()
	for c := range got {
		if math.Abs(got[c]-want[c]) > tolerance*want[c] {
			t.Errorf("%s: got %.2f, want %.2f", what, got, want)
			return
		}
	}
}

func TestMarksHaveTheSizesOfTheirValues(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{kit.At(0, 9, 9, "r").Times(50), kit.At(0, 9, 9, "g").Times(30), kit.At(0, 9, 9, "b").Times(20)}, 0)
	const area, disc = 120 * 120, math.Pi * 20 * 20
	for compose, want := range map[string][3]float64{
		`{"mix": "propline", "size": 5}`:                                                             {area / 3, area / 3, area / 3},
		`{"mix": "propline", "size": 5, "widthprop": "percent"}`:                                     {area * 0.5, area * 0.3, area * 0.2},
		`{"mix": "propline", "size": 5, "widthprop": 4, "sort": false}`:                              {area * 0.25, area * 0.15, area * 0.1},
		`{"mix": "propline", "size": 5, "colprop": true}`:                                            {area / 3, area / 3 * 0.6, area / 3 * 0.4},
		`{"mix": "hatching", "size": 2, "widthprop": "percent"}`:                                     {area * 0.5 * 0.7 * 0.8, area * 0.3 * 0.8, area * 0.2},
		`{"mix": "glyph", "glyphSpec": {"width": 33, "height": 41}}`:                                 {10 * 41, 10 * 41 * 0.6, 10 * 41 * 0.4},
		`{"mix": "glyph", "glyphSpec": {"template": "punchcard", "width": 80, "height": 80}}`:        {disc, disc * 0.6, disc * 0.4},
		`{"mix": "glyph", "glyphSpec": {"template": "pie", "width": 80, "height": 80, "factor": 2}}`: {disc * 0.5, disc * 0.3, disc * 0.2},
	} {
		layer := kit.Layer(t, data, `{"rebin": {"type": "square", "size": 120}, "compose": `+compose+`, `+primaries+`}`)
		for scale := 1; scale <= 2; scale++ {
			assertClose(t, fmt.Sprint(compose, " at scale ", scale), ink(t, layer, 0, tileZero, scale), want, 0.015)
		}
	}
}

func TestHatchingRunsAtItsAngle(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{kit.At(0, 9, 9, "r")}, 0)
	for angle, along := range map[int]image.Point{0: {0, 1}, 45: {1, -1}, 90: {1, 0}, 135: {1, 1}} {
		picture := kit.Render(t, kit.Layer(t, data, fmt.Sprintf(`{"rebin": {"type": "square", "size": 99}, "compose": {"mix": "hatching", "size": 9, "widthprop": 2},
			"reencoding": {"hatching": {"scale": {"range": [%d]}}}}`, angle)), 0, tileZero, 1)
		parallel, across := map[color.NRGBA]bool{}, map[color.NRGBA]bool{}
		for i := range 20 {
			parallel[picture.NRGBAAt(50+i*along.X, 50+i*along.Y)], across[picture.NRGBAAt(50+i*along.Y, 50-i*along.X)] = true, true
		}
		if len(parallel) != 1 || len(across) < 2 {
			t.Errorf("at %d degrees there are %d colours along the lines and %d across", angle, len(parallel), len(across))
		}
	}
}

func TestWeavesGiveEveryClassAnEqualShare(t *testing.T) {
	t.Parallel()
	for _, n := range []int{2, 3, 4, 5, 7, 10} {
		var points []kit.Point
		for class := range n {
			points = append(points, kit.At(1, 9, 9, fmt.Sprint(class)))
		}
		data := kit.Dataset(t, points, 1)
		for _, shape := range []string{"square", "hex", "tri", "random"} {
			layer := kit.Layer(t, data, `{"rebin": {"type": "square", "size": 512}, "compose": {"mix": "weaving`+shape+`", "size": 5}}`)
			picture, pixels := kit.Render(t, layer, 1, image.Rect(0, 0, 420, 420), 1), map[[4]byte]float64{}
			for i := 0; i < len(picture.Pix); i += 4 {
				pixels[[4]byte(picture.Pix[i:])]++
			}
			for colour, count := range pixels {
				if share := count / (420 * 420) * float64(n); len(pixels) != n || math.Abs(share-1) > 0.03 {
					t.Errorf("%s of %d classes: %v has %.3f of a fair share", shape, n, colour, share)
				}
			}
		}
	}
}

func TestDotsTimesTheUnitAreTheTotal(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 9))
	var points []kit.Point
	var totals [3]float64
	for i := range 6000 {
		class := i % 6 / 3 * (1 + i%6/5)
		points = append(points, kit.At(0, 28+r.IntN(200), 28+r.IntN(100)+r.IntN(100), "rgb"[class:class+1]).Times(1000))
		totals[class] += 1000
	}
	data := kit.Dataset(t, points, 0)
	halves := geoJSON(orb.Polygon{box(-170, -84, -20, 84)}, orb.Polygon{box(-20, -84, 0, 84)}, orb.Polygon{box(0, -84, 170, 84)})
	for _, bins := range []string{
		`{}`, `{"type": "square", "size": 14}`, `{"type": "hex", "size": 25}`, `{"type": "voronoi", "size": 30}`,
		`{"type": "triangle", "size": 31}`, `{"type": "quadtree", "size": 16}`, `{"type": "geojson", "topojson": ` + halves + `}`,
	} {
		layer := kit.Layer(t, data, `{"compose": {"mix": "dotdensity", "size": 2}, "rebin": `+bins+`, `+primaries+`}`)
		for zoom := range 2 {
			legend, err := layer.Described(zoom)
			kit.Check(t, err)
			dots := ink(t, layer, zoom, image.Rect(0, 0, 256<<zoom, 256<<zoom), 2-zoom)
			for c := range dots {
				dots[c] *= legend.Dot.Value / 4
			}
			assertClose(t, fmt.Sprintf("%.30s at zoom %d, %v a dot", bins, zoom, legend.Dot.Value), dots, totals, 0.07)
		}
	}
}

func TestTheContourOfAGaussianHasTheRightRadius(t *testing.T) {
	const sigma = 15.0 // smooth and blur together
	data := kit.Dataset(t, []kit.Point{kit.At(1, 256, 256, "r").Times(1e6)}, 1)
	peak := 1e6 / (2 * math.Pi * sigma * sigma)
	for contour, share := range map[string]float64{`"stroke": 1`: 0.5, fmt.Sprintf(`"values": [%g]`, peak/10): 0.1} {
		radius := sigma * math.Sqrt(-2*math.Log(share))
		style := `{"smooth": {"radius": 9}, "compose": {"mix": "none"}, ` + primaries + `, "contour": {"blur": 12, "colprop": false, `
		for scale := 1; scale <= 2; scale++ {
			picture := kit.Render(t, kit.Layer(t, data, style+contour+`}}`), 1, image.Rect(200, 200, 313, 313), scale)
			var sum, moment float64
			for i := 3; i < len(picture.Pix); i += 4 {
				x, y := float64(i/4%picture.Rect.Dx())+0.5, float64(i/4/picture.Rect.Dx())+0.5
				alpha := float64(picture.Pix[i]) / 255 / float64(scale*scale)
				sum, moment = sum+alpha, moment+alpha*math.Hypot(x/float64(scale)-56.5, y/float64(scale)-56.5)
			}
			if math.Abs(moment/sum-radius) > 0.1 || math.Abs(sum/(2*math.Pi*radius)-1) > 0.02 {
				t.Errorf("%s at scale %d: radius %.2f and length %.1f, want a circle of %.2f", contour, scale, moment/sum, sum, radius)
			}
		}
		filled := ink(t, kit.Layer(t, data, fmt.Sprintf(`%s"stroke": 0, "fill": %g}}`, style, share)), 1, image.Rect(200, 200, 313, 313), 1)
		assertClose(t, "the fill", filled, [3]float64{0.3 * math.Pi * radius * radius}, 0.015)
	}
}

func TestContoursOfDensityAreAlikeInAnyUnits(t *testing.T) {
	const style = `{"rebin": {"aggregation": "density"}, "compose": {"mix": "none"}, "contour": {"blur": 6, "fill": 0.4}, ` + primaries + `}`
	inkIn := func(unit string) [3]float64 {
		path, rows := filepath.Join(t.TempDir(), "plane.dtile"), strings.ReplaceAll("x,y,kind\n-9U,-9U,r\n1U,2U,g\n9U,9U,b\n", "U", unit)
		_, err := pipeline.Build(t.Context(), path, []string{"-"}, pipeline.BuildOptions{CRS: "plane", Classes: []string{"kind"}, Stream: strings.NewReader(rows)})
		kit.Check(t, err)
		return ink(t, kit.Layer(t, kit.Open(t, path), style), 0, image.Rect(0, 0, 256, 256), 1)
	}
	want := inkIn("")
	for _, unit := range []string{"e-25", "e25"} { // A pixel's area is then beyond a float32.
		assertClose(t, "in units of 1"+unit, inkIn(unit), want, 0.01)
	}
}

func TestAContourAtAMinuteValueOutlinesAllThatIsNotEmpty(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{kit.At(0, 99, 99, "r")}, 0)
	inkAt := func(value string) [3]float64 {
		style := `{"compose": {"mix": "none"}, "contour": {"values": [` + value + `]}, ` + primaries + `}`
		return ink(t, kit.Layer(t, data, style), 0, image.Rect(0, 0, 256, 256), 1)
	}
	assertClose(t, "the outline", inkAt("1e-60"), inkAt("1e-20"), 0.01)
}

func TestHexagonsAndCellsHoldWhatInspectSays(t *testing.T) {
	points := kit.Cloud(3, 3000)
	data := kit.Dataset(t, points, 8)
	for _, bins := range []string{`{"type": "hex", "size": 21}`, `{"type": "voronoi", "size": 70}`, `{"type": "voronoi", "points": [[0, 0], [170, 5], [-100, 50]]}`} {
		layer := kit.Layer(t, data, `{"rebin": `+bins+`}`)
		// A bin of n points is met n times, so the sum of 1/n counts the bins, and must be whole.
		sizes := map[float64]int{}
		for _, p := range points {
			sizes[inspect(t, layer, 2, p).Total]++
		}
		for size, met := range sizes {
			if size == 0 || met%int(size) != 0 {
				t.Errorf("%s: %d points lie in bins of %v", bins, met, size)
			}
		}
	}
}

func TestGivenSitesTakeTheirNearestPoints(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 9))
	sites, list := make([]kit.Point, 200), ""
	for i := range sites {
		sites[i] = kit.Point{Lon: r.Float64()*360 - 180, Lat: r.Float64()*140 - 70}
		list += fmt.Sprintf(",[%v,%v]", sites[i].Lon, sites[i].Lat)
	}
	points := kit.Cloud(4, 300)
	layer := kit.Layer(t, kit.Dataset(t, points, 16), `{"rebin": {"type": "voronoi", "points": [`+list[1:]+`]}}`)
	for _, p := range points {
		want, least := 0, math.Inf(1)
		for i, site := range sites {
			d := site.Pixel(20).Sub(p.Pixel(20))
			if distance := math.Hypot(math.Remainder(float64(d.X), 256<<20), float64(d.Y)); distance < least {
				want, least = i, distance
			}
		}
		if found := inspect(t, layer, 3, p); found.Index != want {
			t.Fatalf("%v is in %+v, want site %d", p, found, want)
		}
	}
}

func TestAGlyphLiesDeepInItsRegion(t *testing.T) {
	// The middle of this L is outside it.
	shape := geoJSON(orb.Polygon{{{0, 0}, {60, 0}, {60, 2}, {20, 2}, {20, 20}, {2, 20}, {2, 60}, {0, 60}}})
	layer := kit.Layer(t, kit.Dataset(t, []kit.Point{{Lon: 1, Lat: 1, Kind: "r", Weight: 1}}, 16),
		regionStyle(shape, "", `, "compose": {"mix": "glyph", "glyphSpec": {"template": "pie"}}, `+primaries))
	for zoom, want := range map[int]float64{2: math.Pi * 16 * 16, 3: math.Pi * 16 * 16} {
		round := image.Rect(-19, -19, 19, 19).Add(kit.Point{Lon: 10, Lat: 10.2}.Pixel(zoom))
		assertClose(t, fmt.Sprint("zoom ", zoom), ink(t, layer, zoom, round, 1), [3]float64{want}, 0.01)
	}
}

func inspect(t *testing.T, layer *pipeline.Layer, zoom int, p kit.Point) (found struct {
	Index int
	Total float64
}) {
	t.Helper()
	text, err := layer.Inspect(t.Context(), zoom, p.Lon, p.Lat)
	kit.Check(t, err)
	found.Index = -1
	kit.Check(t, json.Unmarshal(text, &found))
	return found
}
