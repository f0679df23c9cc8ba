package pipeline_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"image"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/styles"
)

func TestALegendsColourForAValueIsTheTiles(t *testing.T) {
	var points []kit.Point // Pixel v holds the value v.
	for v := 1; v < 256; v++ {
		points = append(points, kit.At(0, v, 0, "ash").Times(float64(v)))
	}
	data := kit.Dataset(t, points, 0)
	for _, style := range []string{
		`{"rescale": {"type": "log", "floor": 0.4}}`,
		`{"rescale": {"type": "equidepth", "levels": 6}, "compose": {"mix": "max"}}`,
		`{"rescale": {"type": "sqrt", "levels": 5}, "compose": {"mix": "blend", "mixing": "multiplicative"}}`,
		`{"rescale": {"domain": [20, 200]}, "compose": {"mix": "invmin"}}`,
		`{"rescale": {"type": "cbrt", "clip": 0.9}, "compose": {"mix": "total", "ramp": "magma"}}`,
		`{"rescale": {"type": "pow"}, "compose": {"mix": "weavinghex"}}`,
	} {
		layer := kit.Layer(t, data, style)
		legend, err := layer.Described(0)
		kit.Check(t, err)
		picture, ramp, checked := kit.Render(t, layer, 0, tileZero, 1), legend.Classes[0].Ramp, 0
		check := func(v float64, want string, tolerance uint8) {
			got := picture.NRGBAAt(int(v), 0)
			var shown [4]uint8
			_, _ = fmt.Sscanf(want+"ff", "#%2x%2x%2x%2x", &shown[0], &shown[1], &shown[2], &shown[3])
			for c, channel := range [...]uint8{got.R, got.G, got.B, got.A} {
				if max(channel, shown[c])-min(channel, shown[c]) > tolerance {
					t.Errorf("%s: %v is %v on the tile and %s in the legend", style, v, got, want)
				}
			}
			checked++
		}
		for i, v := range legend.Scale.Stops {
			if legend.Scale.Stepped {
				check(v, ramp[i].String(), 0)
			}
		}
		for _, tick := range legend.Scale.Ticks {
			if !legend.Scale.Stepped && tick.Value > 0 {
				check(tick.Value, ramp.At(tick.Position).String(), 2)
			}
		}
		if checked < 3 {
			t.Errorf("%s: only %d values are shown", style, checked)
		}
	}
}

func TestClassNamesInAnyScriptStayTextInSVG(t *testing.T) {
	names := []string{"東京", "القاهرة", "<b>&x</b>", "Ελλάδα"}
	var points []kit.Point
	for i, name := range names {
		points = append(points, kit.At(0, i, 0, name))
	}
	data := kit.Dataset(t, points, 0)
	for _, compose := range assemblies {
		legend, err := kit.Layer(t, data, `{"legend": {"title": "a \"b\"\u0001", "format": ",.1f"}, "compose": `+compose+`}`).Described(0)
		kit.Check(t, err)
		var svg struct {
			Text []string `xml:"text"`
		}
		kit.Check(t, xml.Unmarshal(legend.SVG(), &svg))
		for _, name := range names {
			if !slices.Contains(svg.Text, name) && !legend.Summed {
				t.Errorf("%s: %q is not among %q", compose, name, svg.Text)
			}
		}
		if legend.Scale == nil && legend.Sizes == nil && legend.Dot == nil && legend.Contours == nil && legend.Square == nil {
			t.Errorf("%s has no scale", compose)
		}
	}
}

func TestALegendSaysWhatItsAssemblyDoes(t *testing.T) {
	data := kit.Dataset(t, kit.Cloud(1, 100), 0)
	for compose, want := range map[string]string{
		`{"mix": "mean"}`:     `{"dark":false}`,
		`{"mix": "total"}`:    `{"dark":false,"summed":true}`,
		`{"mix": "separate"}`: `{"dark":false,"frames":"sideBySide"}`,
		`{"mix": "time"}`:     `{"dark":false,"frames":"animated","interval":0.6}`,
		`{"mix": "blend"}`:    `{"dark":true}`,
		`{"mix": "multiply"}`: `{"dark":false,"light":true}`,
	} {
		legend, err := kit.Layer(t, data, `{"compose": `+compose+`}`).Legend(t.Context(), 0)
		kit.Check(t, err)
		text, err := json.Marshal(legend)
		kit.Check(t, err)
		var fields map[string]any
		kit.Check(t, json.Unmarshal(text, &fields))
		maps.DeleteFunc(fields, func(key string, _ any) bool {
			return !slices.Contains([]string{"dark", "light", "summed", "frames", "interval"}, key)
		})
		if got, _ := json.Marshal(fields); string(got) != want {
			t.Errorf("%s: got %s, want %s", compose, got, want)
		}
	}
}

func TestWidthsAreNotCalledSharesForBeingWrittenAsPercentages(t *testing.T) {
	data := kit.Dataset(t, kit.Cloud(1, 100), 0)
	for widthprop, shares := range map[string]bool{`"percent"`: true, "1": false} {
		legend, err := kit.Layer(t, data, `{"legend": {"format": ".0%"}, "compose": {"mix": "propline", "widthprop": `+widthprop+`}}`).Legend(t.Context(), 0)
		kit.Check(t, err)
		if strings.Contains(string(legend.SVG()), "share of the bin") != shares {
			t.Errorf("with widthprop %s: %s", widthprop, legend.SVG())
		}
	}
}

func TestOddDatasetsGiveAFigureInEveryStyle(t *testing.T) {
	t.Parallel()
	many := kit.Cloud(2, 640)
	for i := range many {
		many[i].Kind = fmt.Sprint(i % 64)
	}
	for name, c := range map[string]struct {
		points  []kit.Point
		query   pipeline.Query
		classes int
	}{
		"one point":    {points: kit.Cloud(1, 1), classes: 1},
		"one class":    {kit.Cloud(1, 300), pipeline.Query{Filter: query.Filter{"kind": {"elm"}}}, 1},
		"64 classes":   {points: many, classes: 64},
		"nothing left": {[]kit.Point{{Kind: "a", Shade: "a", Weight: 1}, {Kind: "b", Shade: "b", Weight: 1}}, pipeline.Query{Filter: query.Filter{"kind": {"a"}, "shade": {"b"}}}, 0},
	} {
		data := kit.Dataset(t, c.points, 6)
		for _, style := range styles.Builtins() {
			layer, err := kit.Layer(t, data, `{"legend": false, `+string(style.Source()[1:])).With(c.query)
			kit.Check(t, err)
			legend, err := layer.Described(1)
			kit.Check(t, err)
			if _, err := json.Marshal(legend); err != nil || len(legend.Classes) != c.classes && !legend.Summed || legend.Picture(1).Rect.Empty() {
				t.Errorf("%s in %s: %d classes in the key, %v", name, style.Name(), len(legend.Classes), err)
			}
			figure, err := layer.Figure(t.Context(), pipeline.FigureOptions{Zoom: new(0), Box: &dtile.Box{West: -180, South: -85, East: 180, North: 85}})
			kit.Check(t, err)
			if pix := figure.Frames[0].Pix; bytes.Equal(pix[4:], pix[:len(pix)-4]) != (c.classes == 0) {
				t.Errorf("%s in %s: the figure is blank, or should be", name, style.Name())
			}
		}
	}
}

func TestAFigureHasItsWidthAndOneFrameOrOnePanelForEachClass(t *testing.T) {
	data := kit.Dataset(t, kit.Cloud(5, 500), 8)
	layer := kit.Layer(t, data, `{"axis": true, "compose": {"mix": "time", "interval": 2}}`)
	for animate, frames := range map[bool]int{false: 1, true: 4} {
		figure, err := layer.Figure(t.Context(), pipeline.FigureOptions{Width: 777, Scale: 2, Animate: animate, Box: &dtile.Box{West: 160, South: -10, East: -160, North: 25}})
		kit.Check(t, err)
		if len(figure.Frames) != frames || figure.Frames[0].Rect.Dx() != 2*777 || figure.Interval.Seconds() != 2 {
			t.Errorf("animate %v: %d frames of %v, %v apart", animate, len(figure.Frames), figure.Frames[0].Rect, figure.Interval)
		}
	}
	bare := kit.Layer(t, data, `{"legend": false, "background": "white"}`)
	figure, err := bare.Figure(t.Context(), pipeline.FigureOptions{Zoom: new(1), Box: new(dtile.Grid{}.Box(1, image.Rect(200, 210, 300, 290)))})
	kit.Check(t, err)
	if !bytes.Equal(figure.Frames[0].Pix, kit.Render(t, bare, 1, image.Rect(200, 210, 300, 290), 1).Pix) {
		t.Error("a bare figure is not its window")
	}
}

func TestDataBuffersBecomePixelsOrAreSpreadByArea(t *testing.T) {
	buffers := func(projection string) string {
		return `{` + projection + `"buffers": [{"value": 7, "binnedPixels": [[1, 0, 0], [0, 0, 2000]]}, {"value": "b", "url": "b.json"}],
			"encoding": {"x": {"scale": {"domain": [-90, 90]}}, "y": {"scale": {"domain": [-40, 40]}}, "z": {"field": "kind"}}}`
	}
	path := kit.File(t, "b.json", `[[0, 5, 0], [0, 0, 0]]`)
	dir := filepath.Dir(path)
	plane := filepath.Join(dir, "plane.dtile")
	_, err := pipeline.Build(t.Context(), plane, []string{"-"}, pipeline.BuildOptions{Format: "buffers", Stream: strings.NewReader(buffers("")), StreamName: filepath.Join(dir, "style.json")})
	kit.Check(t, err)
	h, err := query.CountTile(kit.Open(t, plane), 0, tileZero, "", nil)
	kit.Check(t, err)
	if got, _ := json.Marshal(h); string(got) != `{"size":256,"classes":["7","b"],"cells":[[0,0,0,1],[1,0,1,5],[2,1,0,2000]]}` {
		t.Errorf("got %s", got)
	}

	input, output := filepath.Join(dir, "map.json"), filepath.Join(dir, "map.dtile")
	build := func(text string) error {
		kit.Check(t, os.WriteFile(input, []byte(text), 0o600))
		_, err := pipeline.Build(t.Context(), output, []string{input}, pipeline.BuildOptions{})
		return err
	}
	kit.Check(t, build(buffers(`"projection": {"type": "epsg:3857"}, `)))
	data := kit.Open(t, output)
	if diff := cmp.Diff(map[string]float64{"7": 2001, "b": 5}, kit.Count(t, data, query.CountQuery{})); diff != "" {
		t.Error(diff)
	}
	if half := kit.Count(t, data, query.CountQuery{Box: &dtile.Box{West: 60.5, South: -41, East: 91, North: -0.1}})["7"]; half < 960 || half > 1020 {
		t.Errorf("half of the last cell holds %v of 2000", half)
	}
	kit.Fails(t, build(strings.Replace(buffers(""), "[0, 0, 2000]", "[0, 0]", 1)), "map.json", `buffer "7"`, "row 2 has 2 counts")
	kit.Fails(t, build(buffers(`"projection": {"type": "albers"}, `)), `projection.type is not mercator, equirectangular or a known code`)
}

func TestAFigureFramesPointsAcrossTheAntimeridian(t *testing.T) {
	size := func(west, east int) image.Point {
		data := kit.Dataset(t, []kit.Point{kit.At(0, west, 100, "ash"), kit.At(0, east, 120, "ash")}, 0)
		figure, err := kit.Layer(t, data, `{"legend": false}`).Figure(t.Context(), pipeline.FigureOptions{Zoom: new(2)})
		kit.Check(t, err)
		return figure.Frames[0].Rect.Size()
	}
	if across, elsewhere := size(246, 9), size(46, 65); across != elsewhere {
		t.Errorf("it is %v there, and %v elsewhere", across, elsewhere)
	}
}
