package pipeline_test

import (
	"encoding/json"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

func legendOf(t *testing.T, layer *pipeline.Layer, zoom int) *decorate.Legend {
	t.Helper()
	legend, err := layer.Described(zoom)
	kit.Check(t, err)
	return legend
}

// between returns the y at an x, along straight lines through some points whose xs rise.
func between(xs, ys []float64, x float64) float64 {
	next := min(max(1, slices.IndexFunc(xs, func(v float64) bool { return v >= x })), len(xs)-1)
	if x > xs[len(xs)-1] {
		next = len(xs) - 1
	}
	return ys[next-1] + (ys[next]-ys[next-1])*(x-xs[next-1])/(xs[next]-xs[next-1])
}

// readRamp does as a reader would: it finds a colour along the ramp, and returns the number there.
func readRamp(legend *decorate.Legend, ink paint.Color) (amount, distance float64) {
	stops := legend.Scale.Stops
	distance = math.Inf(1)
	for step := range 1001 {
		position := float64(step) / 1000
		d := legend.Classes[0].Ramp.At(position).Plus(ink.Times(-1))
		if d := math.Sqrt(d.R*d.R + d.G*d.G + d.B*d.B + d.A*d.A); d < distance {
			distance = d
			whole, rest := math.Modf(position * float64(len(stops)-1) * 0.999999)
			amount = stops[int(whole)] + rest*(stops[int(whole)+1]-stops[int(whole)])
		}
	}
	return amount, distance
}

// commonestInk returns the colour that most of a picture's inked pixels have.
func commonestInk(picture *image.NRGBA) paint.Color {
	counts := map[paint.Color]int{}
	var commonest paint.Color
	for i := range len(picture.Pix) / 4 {
		if ink := paint.FromNRGBA(picture.NRGBAAt(i%picture.Rect.Dx(), i/picture.Rect.Dx())); ink.A > 0 {
			if counts[ink]++; counts[ink] > counts[commonest] {
				commonest = ink
			}
		}
	}
	return commonest
}

// areaOf returns how many pixels a picture has of one colour, at any opacity.
func areaOf(picture *image.NRGBA, ink paint.Color) (area float64) {
	want := ink.NRGBA()
	for pixel := range slices.Chunk(picture.Pix, 4) {
		if math.Abs(float64(pixel[0])-float64(want.R))+math.Abs(float64(pixel[2])-float64(want.B)) < 12 {
			area += float64(pixel[3]) / 255
		}
	}
	return area
}

// readSize returns the number that a glyph of one class shows, from the samples in its legend.
func readSize(legend *decorate.Legend, picture *image.NRGBA) float64 {
	size := areaOf(picture, legend.Classes[0].Color)
	var sizes, amounts []float64
	for _, example := range legend.Sizes.Examples {
		sizes, amounts = append(sizes, example.Size), append(amounts, example.Value)
	}
	if legend.Sizes.Of == "height" {
		const barWidth = 24
		for i, amount := range amounts { // The samples are on a square root scale.
			amounts[i] = math.Sqrt(amount)
		}
		return math.Pow(between(sizes, amounts, size/barWidth), 2)
	}
	for i, radius := range sizes {
		sizes[i] = math.Pi * radius * radius
	}
	return between(sizes, amounts, size)
}

func TestEveryBuiltinStyleIsReadBackThroughItsLegend(t *testing.T) {
	t.Parallel()
	const zoom, count, pitch = 2, 64, 128
	// Each point has every bin to itself.
	place := func(i int) image.Point { return image.Pt(i%8*pitch+pitch/2+9, i/8*pitch+pitch/2+9) }
	weight := func(i int) float64 { return math.Round(20 * math.Pow(1.06, float64(i))) }
	var points []kit.Point
	for i := range count {
		points = append(points, kit.At(zoom, place(i).X, place(i).Y, "ash").Times(weight(i)))
	}
	data := kit.Dataset(t, points, zoom)

	for _, style := range styles.Builtins() {
		layer := kit.Layer(t, data, style.Name())
		legend := legendOf(t, layer, zoom)
		if legend.Dot != nil || legend.Scale == nil && legend.Sizes == nil {
			// Dots are counted by the next test. A sample says that it has no numbers to read.
			if legend.Dot == nil && !strings.Contains(legend.Note, "not a count") {
				t.Errorf("%s has no scale, and says %q", style.Name(), legend.Note)
			}
			continue
		}
		if style.Name() == "margin" || style.Name() == "quadtree" {
			continue // Neither shows a bin's count. Each has a test of its own.
		}
		for _, i := range []int{12, 25, 38, 50} {
			picture := kit.Render(t, layer, zoom, image.Rect(-56, -56, 56, 56).Add(place(i)), 1)
			want := weight(i)
			var got, distance float64
			switch {
			case legend.Scale == nil:
				got = readSize(legend, picture)
			case strings.HasSuffix(legend.Quantity, "per pixel, smoothed"):
				const sigma = 2.5
				want /= 2 * math.Pi * sigma * sigma
				fallthrough
			case strings.Contains(legend.Quantity, " px"):
				got, distance = readRamp(legend, paint.FromNRGBA(picture.NRGBAAt(56, 56)))
			default:
				got, distance = readRamp(legend, commonestInk(picture))
			}
			if math.Abs(got/want-1) > 0.1 || distance > 0.02 {
				t.Errorf("%s: %.3g %s is read as %.3g, %.3f from the ramp", style.Name(), want, legend.Quantity, got, distance)
			}
		}
	}
}

func TestDotsAddUpToWhatTheirKeySays(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(6, 7))
	data := kit.Dataset(t, filled(100, func() float64 { return math.Exp(4 + 1.8*r.NormFloat64()) }), 0)
	layer := kit.Layer(t, data, "dots")
	for zoom := range 3 {
		legend := legendOf(t, layer, zoom)
		var percent, total, dots float64
		_, err := fmt.Sscanf(legend.Note, "dots show %f%%", &percent)
		kit.Check(t, err)
		for _, class := range legend.Classes {
			total += class.Total
		}
		for _, alpha := range inkedOpacities(kit.Render(t, layer, zoom, image.Rect(0, 0, 256<<zoom, 256<<zoom), 1)) {
			dots += math.Floor(alpha)
		}
		if shown := 100 * dots * legend.Dot.Value / total; percent < 80 || math.Abs(shown/percent-1) > 0.06 {
			t.Errorf("at zoom %d the dots make %.0f%%, and the key says %q", zoom, shown, legend.Note)
		}
	}
}

func TestDotsSayWhatTheyCannotShow(t *testing.T) {
	points := append(filled(30, func() float64 { return 1 }), kit.At(0, 200, 200, "ash").Times(1e5))
	data := kit.Dataset(t, points, 0)
	const dots = `"compose": {"mix": "dotdensity"}, "rescale": {"clip": 0.9, "floor": 0.3}`
	legend := legendOf(t, kit.Layer(t, data, `{`+dots+`}`), 0)
	if !strings.Contains(legend.Note, "dots show 3%") || legend.PaleDot == nil {
		t.Errorf("the note is %q, and the pale dot %v", legend.Note, legend.PaleDot)
	}
	legend = legendOf(t, kit.Layer(t, data, `{`+dots+`, "rebin": {"type": "square", "aggregation": "density"}}`), 0)
	if !strings.Contains(legend.Dot.Label, "per km²") {
		t.Errorf("a dot of density is %q", legend.Dot.Label)
	}
}

func TestALegendsNumbersAreInTheUnitThatItNames(t *testing.T) {
	spot := kit.At(0, 105, 105, "ash").Times(100)
	data := kit.Dataset(t, []kit.Point{spot}, 0)
	for _, c := range []struct {
		style       string
		zoom, scale int
		quantity    string
		top         float64
	}{
		{`{}`, 0, 1, "weight per pixel", 100},
		{`{}`, 6, 1, "weight per 64 × 64 px cell", 100},
		{`{}`, 6, 2, "weight per 64 × 64 px cell", 100},
		{`{"spread": {"radius": 3}}`, 0, 1, "weight within 3 px", 100},
		{`{"spread": {"radius": 3}, "rebin": {"type": "square", "size": 30}}`, 0, 1, "weight per square, smoothed", 100},
		{`{"spread": {"radius": 2}, "rebin": {"type": "square", "size": 60}}`, 1, 1, "weight per square, smoothed", 100},
		{`{"spread": {"radius": 1}, "smooth": {"radius": 12}}`, 0, 1, "weight per pixel, smoothed", 100 / (2 * math.Pi * 144)},
		{`{"rebin": {"type": "square", "aggregation": "max"}}`, 2, 1, "max weight per 4 × 4 px cell, by square", 100},
	} {
		layer := kit.Layer(t, data, c.style)
		var legend struct {
			Quantity string
			Scale    struct{ Hi float64 }
		}
		described, err := layer.LegendAt(t.Context(), c.zoom, c.scale)
		kit.Check(t, err)
		text, err := json.Marshal(described)
		kit.Check(t, err)
		kit.Check(t, json.Unmarshal(text, &legend))
		inspected := inspect(t, layer, c.zoom, spot).Total
		if legend.Quantity != c.quantity || math.Abs(legend.Scale.Hi/c.top-1) > 0.02 || math.Abs(inspected/c.top-1) > 0.02 {
			t.Errorf("%s at zoom %d: the legend has %+v and inspect %v; want %v %s", c.style, c.zoom, legend, inspected, c.top, c.quantity)
		}
	}
}

func TestTheLinesOfContoursLieWhereTheirLevelsSay(t *testing.T) {
	const sigma = 6 // of the built-in style, which spreads the points too
	layer := kit.Layer(t, kit.Dataset(t, []kit.Point{kit.At(0, 100, 0, "ash").Times(100)}, 0), "contours")
	legend := legendOf(t, layer, 0)
	variance := sigma*sigma + 3.8*3.8/4 // A disc adds a quarter of the square of its radius.
	peak := 100 / (2 * math.Pi * variance)
	picture := kit.Render(t, layer, 0, tileZero, 1)
	for _, level := range legend.Contours {
		radius := math.Sqrt(-2 * variance * math.Log(level.Value/peak))
		if !(radius > 0) || opacities(picture, 100+int(math.Round(radius)))[0] < 0.3 {
			t.Errorf("the peak is %.3f, and no line lies %.1f px out for %s %s", peak, radius, level.Label, legend.ContourQuantity)
		}
	}
	if len(legend.Contours) != 3 {
		t.Errorf("there are %d levels", len(legend.Contours))
	}
}

func TestSharpTilesHaveALegendOfTheirOwn(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{kit.At(1, 8, 8, "ash").Times(30), kit.At(1, 9, 9, "ash").Times(70)}, 1)
	legend, err := kit.Layer(t, data, `{}`).LegendAt(t.Context(), 0, 2)
	kit.Check(t, err)
	if svg := string(legend.SVG()); !strings.Contains(svg, ">70<") || !strings.Contains(svg, "per @2x pixel") {
		t.Errorf("the legend is %s", svg)
	}
}

func TestARampStartsAtTheLeastValueDrawnAndMarksItsClippedEnds(t *testing.T) {
	var points []kit.Point
	for v := 5; v < 256; v++ {
		points = append(points, kit.At(0, v, 0, "ash").Times(float64(v)))
	}
	data := kit.Dataset(t, points, 0)
	for rescale, want := range map[string]string{
		`{}`:                                   "0 255",
		`{"type": "log", "floor": 0.5}`:        "5 255",
		`{"floor": 0.5, "levels": 4}`:          "5 255",
		`{"floor": 0.5, "clip": 0.5}`:          "5 130+",
		`{"floor": 0.5, "domain": [20, 100]}`:  "≤20 100+",
		`{"type": "auto"}`:                     "≤7 255",
		`{"type": "auto", "domain": [0, 100]}`: "5 100+",
	} {
		ticks := legendOf(t, kit.Layer(t, data, `{"rescale": `+rescale+`}`), 0).Scale.Ticks
		if got := ticks[0].Label + " " + ticks[len(ticks)-1].Label; got != want || ticks[0].Position != 0 {
			t.Errorf("%s runs %s from %v, want %s", rescale, got, ticks[0].Position, want)
		}
	}
}

func TestTheSmallPrintSaysHowToReadTheInk(t *testing.T) {
	data := kit.Dataset(t, kit.Cloud(2, 2000), 8)
	east := regionStyle(geoJSON(orb.Polygon{box(-179.999, -86, 0, 86)}), "", "")
	var outside int
	for _, p := range kit.Cloud(2, 2000) {
		if p.Pixel(8).X >= 128<<8 {
			outside++
		}
	}
	for style, phrases := range map[string][]string{
		"default":   {"all classes together", "equalised scale"},
		"outliers":  {"rarest"},
		"separate":  {"each class"},
		"bars":      {"square root scale", "height", "floor of 6%"},
		"punchcard": {"linear scale", "area", "floor of 6%"},
		`{"rescale": {"type": "log"}, "compose": {"mix": "max"}}`: {"largest class", "log scale"},
		east: {"in no region", fmt.Sprintf("%.0f%%", float64(outside)/20)},
	} {
		legend := legendOf(t, kit.Layer(t, data, style), 2)
		for _, phrase := range phrases {
			if !strings.Contains(strings.Join(legend.Notes, "\n"), phrase) {
				t.Errorf("%.40s: %q lacks %q", style, legend.Notes, phrase)
			}
		}
	}
}

func TestAFiguresTotalsAreThoseOfItsBox(t *testing.T) {
	points := []kit.Point{{Lon: 1, Lat: 1, Kind: "ash", Weight: 731}, {Lon: 50, Lat: 1, Kind: "ash", Weight: 100}}
	layer := kit.Layer(t, kit.Dataset(t, points, 8), "default")
	figure, err := layer.Figure(t.Context(), pipeline.FigureOptions{Box: &store.Box{West: 0, South: 0, East: 2, North: 2}, SVG: true})
	kit.Check(t, err)
	if svg := string(figure.SVG); strings.Contains(svg, ">831<") || !strings.Contains(svg, ">in view<") || strings.Count(svg, ">731<") != 2 {
		t.Errorf("the figure is %s", svg)
	}
}

func TestAFiguresTotalsLeaveOutItsStrays(t *testing.T) {
	points := town(700, 1)
	for i := range points {
		points[i].Kind, points[i].Weight = "ash", 1
	}
	data := kit.Dataset(t, append(points, kit.Point{Kind: "ash", Shade: "dark", Weight: 13}), 12)
	figure, err := kit.Layer(t, data, "default").Figure(t.Context(), pipeline.FigureOptions{SVG: true})
	kit.Check(t, err)
	if svg := string(figure.SVG); !strings.Contains(svg, ">700<") || !strings.Contains(svg, ">in view<") {
		t.Error("the legend does not say that 700 are in view")
	}
}
