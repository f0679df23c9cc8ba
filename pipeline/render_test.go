package pipeline_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

var tileZero = image.Rect(0, 0, 256, 256)

// opacities returns the alpha, from 0 to 1, of some pixels in row 0.
func opacities(picture *image.NRGBA, xs ...int) (alphas []float64) {
	for _, x := range xs {
		alphas = append(alphas, float64(picture.NRGBAAt(x, 0).A)/255)
	}
	return alphas
}

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(a, b float64) bool { return math.Abs(a-b) < 0.6/255 })
}

func TestEveryScaleFollowsItsFormula(t *testing.T) {
	var points []kit.Point
	for x, v := range []float64{1, 10, 40, 100} {
		points = append(points, kit.At(0, x, 0, "ash").Times(v))
	}
	data := kit.Dataset(t, points, 0)
	each := func(f func(v float64) float64) []float64 { return []float64{f(1), f(10), f(40), f(100)} }
	for style, want := range map[string][]float64{
		`{}`:                                    {0.01, 0.1, 0.4, 1},
		`{"type": "sqrt"}`:                      each(func(v float64) float64 { return math.Sqrt(v / 100) }),
		`{"type": "cbrt"}`:                      each(func(v float64) float64 { return math.Cbrt(v / 100) }),
		`{"type": "pow"}`:                       {0, 0.01, 0.16, 1},
		`{"type": "pow", "exponent": 0.25}`:     each(func(v float64) float64 { return math.Pow(v/100, 0.25) }),
		`{"type": "log"}`:                       each(func(v float64) float64 { return math.Log(1+v) / math.Log(101) }),
		`{"type": "log", "domain": [10, 1000]}`: {0, 0, math.Log10(4) / 2, 0.5},
		`{"type": "log"}, "select": {"normalize": true}`: each(func(v float64) float64 { return math.Log(1+10*v) / math.Log(1001) }),
		`{"type": "equidepth"}`:                          {1. / 3, 2. / 3, 1, 1},
		`{"type": "equidepth", "levels": 2}`:             {0, 1, 1, 1},
		`{"levels": 5}`:                                  {0.2, 0.2, 0.4, 1},
		`{"domain": [5, 55]}`:                            {0, 0.1, 0.7, 1},
		`{"clip": 0.75}`:                                 {0.025, 0.25, 1, 1},
		`{"floor": 0.5}`:                                 {0.505, 0.55, 0.7, 1},
	} {
		picture := kit.Render(t, kit.Layer(t, data, `{"rescale": `+style+`}`), 0, tileZero, 1)
		if got := opacities(picture, 0, 1, 2, 3, 4); !near(got, append(want, 0)) {
			t.Errorf("%s gives %.3f, want %.3f", style, got, want)
		}
	}
}

func TestEveryMixFollowsItsFormula(t *testing.T) {
	// At the first pixel t is 0.6 for red and 0.2 for blue.
	data := kit.Dataset(t, []kit.Point{kit.At(0, 0, 0, "r").Times(6), kit.At(0, 0, 0, "b").Times(2), kit.At(0, 9, 9, "r").Times(10)}, 0)
	for compose, want := range map[string]color.NRGBA{
		`{"mix": "mean"}, "background": "white"`:  {242, 128, 140, 255},
		`{"mix": "max"}`:                          {255, 0, 0, 153},
		`{"mix": "invmin"}`:                       {0, 0, 255, 204},
		`{"mix": "invmin", "threshold": 3}`:       {255, 0, 0, 102},
		`{"mix": "blend"}, "background": "black"`: {153, 0, 51, 255},
		`{"mix": "blend"}`:                        {255, 0, 85, 153},
		`{"mix": "blend", "mixing": "multiplicative"}, "background": "white"`: {204, 82, 102, 255},
		`{"mix": "blend", "mixing": "subtractive"}, "background": "white"`:    {204, 51, 102, 255},
		`{"mix": "blend", "mixing": "subtractive"}`:                           {191, 0, 64, 204},
		`{"mix": "total", "ramp": ["black", "lime"]}`:                         {0, 204, 0, 255},
		`{"mix": "mean", "order": [1]}`:                                       {0, 0, 255, 255},
		`{"mix": "none"}, "background": "#123456"`:                            {0x12, 0x34, 0x56, 255},
	} {
		layer := kit.Layer(t, data, `{"reencoding": {"color": {"scale": {"range": ["red", "blue"]}}}, "compose": `+compose+`}`)
		if got := kit.Render(t, layer, 0, tileZero, 1).NRGBAAt(0, 0); got != want {
			t.Errorf("%s gives %v, want %v", compose, got, want)
		}
	}
}

func TestSquareBinsAggregateTheirPixels(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{kit.At(0, 10, 0, "ash").Times(2), kit.At(0, 19, 9, "ash").Times(6), kit.At(0, 20, 0, "ash")}, 0)
	_, south := data.Meta().Grid.Unproject(0, 10./256)
	_, north := data.Meta().Grid.Unproject(0, 0)
	km2 := 6371.0072 * 6371.0072 * 2 * math.Pi * 10 / 256 * (math.Sin(north*math.Pi/180) - math.Sin(south*math.Pi/180))
	for aggregation, want := range map[string]float64{"sum": 8, "max": 6, "min": 2, "mean": 0.08, "density": 8 / km2} {
		layer := kit.Layer(t, data, fmt.Sprintf(`{"rebin": {"type": "square", "aggregation": %q}, "rescale": {"domain": [0, %g]}}`, aggregation, want*2.5))
		for scale := 1; scale <= 2; scale++ {
			if got := opacities(kit.Render(t, layer, 0, tileZero, scale), 10*scale-1, 10*scale, 20*scale-1); !near(got, []float64{0, 0.4, 0.4}) {
				t.Errorf("%s at scale %d gives %.3f", aggregation, scale, got)
			}
		}
	}
}

func TestSmoothingIsAGaussianThatKeepsTheTotal(t *testing.T) {
	const sigma, weight = 3.0, 50.0
	data := kit.Dataset(t, []kit.Point{kit.At(0, 100, 100, "ash").Times(weight)}, 0)
	picture := kit.Render(t, kit.Layer(t, data, `{"smooth": {"radius": 3}, "rescale": {"domain": [0, 1]}}`), 0, image.Rect(100, 100, 120, 101), 1)
	for x := range 20 {
		want := weight / (2 * math.Pi * sigma * sigma) * math.Exp(-float64(x*x)/(2*sigma*sigma))
		if got := opacities(picture, x); !near(got, []float64{want}) {
			t.Errorf("%d pixels away the value is %.4f, want %.4f", x, got, want)
		}
	}
}

func TestInkReachesAcrossTheAntimeridianIntoATileWithNoPoints(t *testing.T) {
	layer := kit.Layer(t, kit.Dataset(t, []kit.Point{kit.At(2, 1023, 300, "ash")}, 8), `{"spread": {"radius": 3}}`)
	if got := opacities(kit.Render(t, layer, 2, image.Rect(0, 300, 8, 301), 1), 0, 2, 3); !near(got, []float64{1, 1, 0}) {
		t.Errorf("got %v", got)
	}
	if b := layer.Bounds(); b.West != -180 || b.East != 180 {
		t.Errorf("the bounds are %v", b)
	}
}

func TestCellsAreMagnifiedAndAt2xComeFromTheNextZoom(t *testing.T) {
	layer := kit.Layer(t, kit.Dataset(t, kit.Cloud(7, 2000), 4), `{"rescale": {"type": "log"}}`)
	middle := func(zoom, half int) image.Rectangle {
		return image.Rect(-half, -half, half, half).Add(image.Pt(128<<zoom, 128<<zoom))
	}
	if !bytes.Equal(kit.Render(t, layer, 3, middle(3, 32), 2).Pix, kit.Render(t, layer, 4, middle(4, 64), 1).Pix) {
		t.Error("@2x differs from the next zoom")
	}
	stored := kit.Render(t, layer, 4, middle(4, 8), 1)
	for _, zoom := range []int{5, 7, 24} {
		deep := kit.Render(t, layer, zoom, middle(zoom, 16), 1)
		for i := range 32 * 32 {
			x, y := i%32, i/32
			if got, want := deep.NRGBAAt(x, y), stored.NRGBAAt(8+(x-16)>>(zoom-4), 8+(y-16)>>(zoom-4)); got != want {
				t.Fatalf("zoom %d, pixel %d, %d is %v, want %v", zoom, x, y, got, want)
			}
		}
	}
}

func TestEveryBuiltinStyleShowsALonePointBesideACrowd(t *testing.T) {
	kit.SweepsPictures(t)
	t.Parallel()
	lone := kit.Point{Lon: 100, Lat: 60, Kind: "ash", Shade: "dark", Weight: 1}
	for _, points := range [][]kit.Point{{lone}, append(kit.Cloud(8, 1000), lone)} {
		data := kit.Dataset(t, points, 16)
		for _, style := range styles.Builtins() {
			layer := kit.Layer(t, data, style.Name())
			for _, zoom := range []int{2, 9, 16, 21} {
				strongest := uint8(0)
				for frame := range layer.Frames() {
					picture := kit.Draw(t, layer, pipeline.Window{Zoom: zoom, Pixels: image.Rect(-48, -48, 48, 48).Add(lone.Pixel(zoom)), Frame: frame})
					for pixel := range slices.Chunk(picture.Pix, 4) {
						strongest = max(strongest, pixel[3])
					}
				}
				if strongest < 64 {
					t.Errorf("%s at zoom %d among %d points: the opacity is only %d", style.Name(), zoom, len(points), strongest)
				}
			}
		}
	}
}

func key(t *testing.T, layer *pipeline.Layer) string {
	t.Helper()
	legend, err := layer.Described(0)
	kit.Check(t, err)
	var entries []string
	for _, c := range legend.Classes {
		entries = append(entries, fmt.Sprintf("%s %v %s", c.Label, c.Total, c.Color))
	}
	return strings.Join(entries, ", ")
}

func TestSelectionAndStylingOfClasses(t *testing.T) {
	var points []kit.Point
	for i := range 12 {
		points = append(points, kit.At(0, i, 0, string(rune('a'+i))).Times(float64(1+i)))
	}
	points[0].Shade = "dark"
	data := kit.Dataset(t, points, 0)
	for style, want := range map[string]string{
		`{"select": {"filter": {"kind": ["k", "d", "a", "b"]}}}`:                 "k 11 #f57c00, d 4 #8d5a2b, other 3 #8a8f98",
		`{"select": {"top": 1}}`:                                                 "l 12 #1f6fe0, other 66 #8a8f98",
		`{"select": {"by": "shade"}}`:                                            "light 77 #1f6fe0, dark 1 #f57c00",
		`{"select": {"top": 2, "combine": {"ten": ["e", "f", "g"]}}}`:            "ten 18 #1f6fe0, l 12 #f57c00, other 48 #8a8f98",
		`{"select": {"by": "shade", "filter": {"kind": "a", "shade": "light"}}}`: "",
		`{"select": {"by": "shade"}, "reencoding": {"label": {"scale": {"domain": ["dark"], "range": ["Nuit"]}},
			"color": {"scale": {"range1": ["navy"]}}}}`: "Nuit 1 #000080, light 77 #f57c00",
	} {
		layer := kit.Layer(t, data, style)
		kit.Render(t, layer, 0, tileZero, 1)
		if got := key(t, layer); got != want {
			t.Errorf("%s\n got %s\nwant %s", style, got, want)
		}
	}
	for style, want := range map[string]string{
		`{"select": {"by": "knd"}}`:                                                   `no attribute "knd"; did you mean "kind"?`,
		`{"select": {"filter": {"shade": ["drak"]}}}`:                                 `shade has no value "drak"; did you mean "dark"?`,
		`{"compose": {"order": [10]}}`:                                                "there is no class 10",
		`{"reencoding": {"color": {"scale": {"domain": ["oak"], "range": ["red"]}}}}`: "none of the classes listed",
	} {
		parsed, err := styles.Parse("test", []byte(style))
		kit.Check(t, err)
		_, err = pipeline.NewLayer((*store.Dataset)(data), parsed)
		kit.Fails(t, err, want)
	}
}

func TestEveryBuiltinStyleDrawsNothingOfNoPoints(t *testing.T) {
	t.Parallel()
	points := []kit.Point{{Kind: "ash", Shade: "dark", Weight: 1}, {Kind: "elm", Shade: "light", Weight: 1}}
	data := kit.Dataset(t, points, 2)
	none := pipeline.Query{Filter: map[string][]string{"kind": {"ash"}, "shade": {"light"}}}
	for _, style := range styles.Builtins() {
		layer := queried(t, data, style.Name(), none)
		if inked := inkedOpacities(kit.Render(t, layer, 0, tileZero, 1)); len(inked) > 0 {
			t.Errorf("%s inks %d pixels", style.Name(), len(inked))
		}
		legendOf(t, layer, 0)
	}
}
