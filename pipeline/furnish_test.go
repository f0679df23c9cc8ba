package pipeline_test

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
)

type svgElement struct {
	X      float64 `xml:"x,attr"`
	Y      float64 `xml:"y,attr"`
	Width  string  `xml:"width,attr"`
	Height string  `xml:"height,attr"`
	Href   string  `xml:"href,attr"`
	Words  string  `xml:",chardata"`
}

// An svgFigure has a figure's map, and the parts that were placed round it and on it.
type svgFigure struct {
	Map   svgElement   `xml:"image"`
	Texts []svgElement `xml:"g>text"`
	Loose []svgElement `xml:"text"` // On a bare map, nothing needs a group to move it.
	Rects []svgElement `xml:"g>rect"`
}

func figureSVG(t *testing.T, layer *pipeline.Layer, options pipeline.FigureOptions) (parsed svgFigure) {
	t.Helper()
	options.SVG = true
	figure, err := layer.Figure(t.Context(), options)
	kit.Check(t, err)
	kit.Check(t, xml.Unmarshal(figure.SVG, &parsed))
	parsed.Texts = append(parsed.Texts, parsed.Loose...)
	return parsed
}

func (f svgFigure) words() (words []string) {
	for _, text := range f.Texts {
		words = append(words, text.Words)
	}
	return words
}

func (f svgFigure) picture(t *testing.T) image.Image {
	file, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(f.Map.Href, "data:image/png;base64,"))
	kit.Check(t, err)
	picture, err := png.Decode(bytes.NewReader(file))
	kit.Check(t, err)
	return picture
}

func TestAFigureHasItsWholeTitleAndCreditAsText(t *testing.T) {
	points := kit.File(t, "points.csv", kit.CSV(kit.Cloud(1, 100)))
	path := t.TempDir() + "/credited.dtile"
	credit := `<a href="https://example.org/">Smith &amp; Sons</a>,<br>CC BY`
	_, err := pipeline.Build(t.Context(), path, []string{points}, pipeline.BuildOptions{Attribution: credit})
	kit.Check(t, err)
	title := strings.TrimSpace(strings.Repeat("Trees <& shrubs> of the world ", 6))
	options := pipeline.FigureOptions{Title: title, Width: 600, Outlines: true}
	text := strings.Join(figureSVG(t, kit.Layer(t, kit.Open(t, path), "default"), options).words(), " ")
	for _, want := range []string{title, "Smith & Sons, CC BY", "Natural Earth"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in %q", want, text)
		}
	}
}

func TestTheScaleBarIsAsLongAsItsDistance(t *testing.T) {
	layer := kit.Layer(t, kit.Dataset(t, kit.Cloud(1, 100), 8), `{"legend": false}`)
	for _, box := range []store.Box{
		{West: 13.3, South: 52.4, East: 13.6, North: 52.6},
		{West: 170, South: -50, East: 210, North: -20},
		{West: 0, South: 60, East: 40, North: 80},
	} {
		figure := figureSVG(t, layer, pipeline.FigureOptions{Box: &box, Width: 700, Title: "Scale"})
		label := figure.words()[1]
		var km, pixels float64
		var hemisphere rune
		latitude := (box.South + box.North) / 2
		_, _ = fmt.Sscanf(label, "%g km at %g°%c", &km, &latitude, &hemisphere) // A small map names no latitude.
		_, err := fmt.Sscan(figure.Rects[0].Width, &pixels)
		kit.Check(t, err)
		degreesPerPixel := (box.East - box.West) / float64(figure.picture(t).Bounds().Dx())
		want := pixels * geo.DistanceHaversine(orb.Point{0, latitude}, orb.Point{degreesPerPixel, latitude}) / 1000
		if math.Abs(km/want-1) > 0.015 || (hemisphere == 'S') != (box.North < 0) {
			t.Errorf("%v: a bar of %g pixels says %q, and spans %g km", box, pixels, label, want)
		}
	}
}

func TestOutlinesLieOnTheCoast(t *testing.T) {
	layer := kit.Layer(t, kit.Dataset(t, kit.Cloud(1, 1), 8), `{"legend": false}`)
	// Along 25°S, Australia's coasts are near 113.5°E and 152.5°E. The box crosses the antimeridian.
	box := store.Box{West: 100, South: -25.4, East: -160, North: -24.6}
	figure, err := layer.Figure(t.Context(), pipeline.FigureOptions{Box: &box, Width: 1000, Outlines: true})
	kit.Check(t, err)
	picture := figure.Frames[0]
	var inked []float64
	for x := range 1000 {
		if picture.NRGBAAt(x, picture.Rect.Dy()/2).R < 240 {
			inked = append(inked, 100+float64(x)/10)
		}
	}
	inland := func(lon float64) bool { return lon > 115 && lon < 152 }
	if len(inked) == 0 || math.Abs(inked[0]-113.5) > 0.6 || math.Abs(slices.Max(inked)-153) > 0.6 ||
		slices.ContainsFunc(inked, inland) {
		t.Errorf("there is ink at %v", inked)
	}
}

// inks returns the colours of a picture that are not white, each with how many pixels have it.
func inks(picture image.Image) map[color.Color]int {
	counts := map[color.Color]int{}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			counts[color.NRGBAModel.Convert(picture.At(x, y))]++
		}
	}
	delete(counts, color.NRGBA{255, 255, 255, 255})
	return counts
}

func TestLonePointsKeepTheirInkAtAnyWidth(t *testing.T) {
	kit.SweepsPictures(t)
	var points []kit.Point
	for i := range 12 {
		points = append(points, kit.At(2, 100+67*i, 300+31*i, "ash"))
	}
	const style = `{"legend": false, "reencoding": {"color": {"scale": {"range": ["#123456"]}}}}`
	layer := kit.Layer(t, kit.Dataset(t, points, 8), style)
	ink := color.NRGBA{0x12, 0x34, 0x56, 255}
	for _, width := range []int{90, 333, 700, 900, 1100} {
		for _, scale := range []int{1, 2} {
			options := pipeline.FigureOptions{Width: width, Zoom: new(2), Scale: scale}
			figure, err := layer.Figure(t.Context(), options)
			kit.Check(t, err)
			inPNG := inks(figure.Frames[0])[ink]
			inSVG := inks(figureSVG(t, layer, options).picture(t))[ink]
			if inPNG < len(points) || inSVG < len(points) {
				t.Errorf("at width %d and scale %d, %d and %d pixels have full ink", width, scale, inPNG, inSVG)
			}
		}
	}
}

func TestStretchingKeepsTheMixOfDots(t *testing.T) {
	const style = `{"legend": false, "compose": {"mix": "dotdensity", "size": 1},
		"reencoding": {"color": {"scale": {"domain": ["ash", "birch", "cedar"], "range": ["orange", "orange", "darkred"]}}}}`
	layer := kit.Layer(t, kit.Dataset(t, filled(150, func() float64 { return 1 }), 0), style)
	meanGreen := func(width int) (green float64) {
		figure, err := layer.Figure(t.Context(), pipeline.FigureOptions{Width: width, Zoom: new(0)})
		kit.Check(t, err)
		var pixels float64
		for ink, n := range inks(figure.Frames[0]) {
			green += float64(color.NRGBAModel.Convert(ink).(color.NRGBA).G) * float64(n)
			pixels += float64(n)
		}
		return green / pixels
	}
	if natural, shrunk := meanGreen(0), meanGreen(110); shrunk < natural-6 {
		t.Errorf("the mean of green falls from %.0f to %.0f", natural, shrunk)
	}
}
