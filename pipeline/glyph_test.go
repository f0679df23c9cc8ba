package pipeline_test

import (
	"fmt"
	"image"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/styles"
)

func TestVegaLiteMarksHaveTheSizesOfTheirValues(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{
		kit.At(0, 9, 9, "r").Times(5), kit.At(0, 9, 9, "g").Times(3), kit.At(0, 9, 9, "b").Times(2),
	}, 0)
	const category, value = `{"field": "category"}`, `{"field": "value"}`
	const stack, ring = 0.9 * 90 * 60, math.Pi * (30*30 - 10*10)
	for _, c := range []struct {
		mark, encoding string
		want           [3]float64
	}{
		{`"bar"`, `"x": ` + category + `, "y": ` + value, [3]float64{27 * 60, 27 * 36, 27 * 24}},
		{`"bar"`, `"y": ` + value, [3]float64{stack * 0.5, stack * 0.3, stack * 0.2}},
		{`{"type": "arc", "innerRadius": 10}`, `"theta": ` + value, [3]float64{ring * 0.5, ring * 0.3, ring * 0.2}},
		{
			`{"type": "square", "opacity": 1}`, `"x": ` + category + `, "size": {"field": "value", "scale": {"range": [0, 400]}}`,
			[3]float64{400, 240, 160},
		},
	} {
		layer := kit.Layer(t, data, fmt.Sprintf(`{"rebin": {"type": "square", "size": 120}, %s, "compose": {"mix": "glyph",
			"glyphSpec": {"vegaLite": {"width": 90, "height": 60, "mark": %s, "encoding": {"color": %s, %s}}}}}`,
			primaries, c.mark, category, c.encoding))
		assertClose(t, c.mark+c.encoding, ink(t, layer, 0, tileZero, 2), c.want, 0.02)
	}
}

func TestVegaLiteBeyondTheSubsetIsRefusedByName(t *testing.T) {
	for spec, want := range map[string]string{
		`"mark": "line"`:                           `mark: unknown value "line"`,
		`"mark": "bar", "transform": []`:           "vegaLite.transform: unknown key",
		`"encoding": {}`:                           `needs a "mark"`,
		`"mark": "bar", "encoding": {"shape": {}}`: "encoding.shape: unknown key",
		`"mark": "bar", "encoding": {"y": {"field": "value", "aggregate": "sum"}}`: "y.aggregate: unknown key",
		`"mark": "bar", "encoding": {"y": {"field": "count"}}`:                     `unknown value "count"`,
		`"mark": "bar", "encoding": {"y": {"field": "value", "axis": {}}}`:         "y.axis: a glyph does not support this",
		`"mark": "bar", "encoding": {"theta": {"field": "value"}}`:                 `theta: the mark "bar" has no such channel`,
		`"mark": "bar", "encoding": {"y": {"field": "value", "type": "nominal"}}`:  "value is quantitative",
		`"mark": "circle", "encoding": {"size": {}}`:                               "size: give either",
	} {
		_, err := styles.Parse("s", []byte(`{"compose": {"mix": "glyph", "glyphSpec": {"vegaLite": {`+spec+`}}}}`))
		kit.Fails(t, err, want)
	}
}

func TestGlyphsShrinkAlikeInALatticeAndTheLegendWithThem(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{kit.At(0, 60, 60, "r").Times(8), kit.At(0, 150, 150, "g").Times(2)}, 0)
	for _, shape := range []string{"square", "hex", "triangle"} {
		layer := kit.Layer(t, data, `{"rebin": {"type": "`+shape+`", "size": 32}, `+primaries+`,
			"compose": {"mix": "glyph", "glyphSpec": {"template": "pie", "width": 60, "height": 60}}}`)
		examples := legendOf(t, layer, 0).Sizes.Examples
		radius := examples[len(examples)-1].Size
		if radius < 8 || radius > 16 {
			t.Errorf("%s: the largest radius is %v", shape, radius)
		}
		disc := math.Pi * radius * radius
		assertClose(t, shape, ink(t, layer, 0, tileZero, 2), [3]float64{disc, disc / 4}, 0.02)
	}
}

func TestARegionTooSmallForItsGlyphHasOneOnAPlateOrIsCounted(t *testing.T) {
	square := func(west, side float64) orb.Polygon {
		return orb.Bound{Min: orb.Point{west, 0}, Max: orb.Point{west + side, side}}.ToPolygon()
	}
	points := []kit.Point{{Lon: 1, Lat: 1, Kind: "r", Weight: 1}, {Lon: 61, Lat: 1, Kind: "r", Weight: 1}}
	layer := kit.Layer(t, kit.Dataset(t, points, 8), regionStyle(geoJSON(square(0, 25), square(60, 4), square(90, 1)), "",
		`, "legend": false, "compose": {"mix": "glyph", "glyphSpec": {"template": "pie"}}`))
	for _, region := range []image.Rectangle{image.Rect(128, 108, 147, 128), image.Rect(170, 124, 175, 128)} {
		if ink(t, layer, 0, region, 1) == [3]float64{} {
			t.Errorf("the region at %v is blank", region)
		}
	}
	if notes := strings.Join(legendOf(t, layer, 0).Notes, "\n"); !strings.Contains(notes, "on a grey plate") {
		t.Errorf("the notes are %q", notes)
	}
	for zoom, want := range map[int]string{0: "no room for a glyph in 1 of 2 regions, which are grey", 3: ""} {
		warnings, err := layer.FigureWarnings(t.Context(), pipeline.FigureOptions{Zoom: &zoom})
		kit.Check(t, err)
		if got := strings.Join(warnings, ""); got != want {
			t.Errorf("zoom %d: got %q, want %q", zoom, got, want)
		}
	}
}
