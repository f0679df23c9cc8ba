package pipeline_test

import (
	"bytes"
	"encoding/json"
	"image"
	"math"
	"testing"

	"github.com/paulmach/orb"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func byRegions(t *testing.T, layer *pipeline.Layer, document string) *pipeline.Layer {
	t.Helper()
	regions, err := pipeline.LoadRegions(kit.File(t, "regions.geojson", document), "")
	kit.Check(t, err)
	layer, err = layer.With(pipeline.Query{Regions: regions})
	kit.Check(t, err)
	return layer
}

func TestQueryRegionsColourByDensityAndMarkBySum(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{{Lon: 1, Lat: 1, Kind: "ash", Shade: "dark", Weight: 600}}, 8)
	const earthRadius = 6371.0088 // km
	area := earthRadius * earthRadius * (2 * math.Pi / 180) * math.Sin(2*math.Pi/180)
	for style, want := range map[string]float64{
		"default": 600 / area,
		"hex":     600 / area,
		"dots":    600,
		"pies":    600,
		`{"zooms": [{"from": 4, "rebin": {"type": "hex"}}]}`: 600 / area,
		regionStyle(stitchRegions, "", ""):                   600, // Its author chose sums for regions.
	} {
		layer := byRegions(t, kit.Layer(t, data, style), geoJSON(orb.Polygon{box(0, 0, 2, 2)}))
		for _, zoom := range []int{2, 9} {
			text, err := layer.Inspect(t.Context(), zoom, 0.1, 0.1)
			kit.Check(t, err)
			var found struct {
				Name  string
				Total float64
			}
			kit.Check(t, json.Unmarshal(text, &found))
			if found.Name != "R0" || math.Abs(found.Total/want-1) > 0.01 {
				t.Errorf("%.40s at zoom %d: %s; want %g in R0", style, zoom, text, want)
			}
		}
	}
}

func TestEveryStyleStitchesAndKnowsItsInkUnderQueryRegions(t *testing.T) {
	t.Parallel()
	data := kit.Dataset(t, kit.Cloud(6, 500), 6)
	empty := orb.Polygon{box(100, -60, 110, -50)} // It has only an outline.
	document := geoJSON(orb.Polygon{{{-20, -9}, {15, -4}, {3, 22}}}, empty)
	for name, style := range stitchStyles() {
		layer := byRegions(t, kit.Layer(t, data, style), document)
		if !assertStitches(t, layer, place{zoom: 3, scale: 2}) {
			t.Errorf("%s: the window is blank, which proves nothing", name)
		}
		if name == "textured regions" {
			continue // It rebins by regions already, and chose to have no outlines.
		}
		corner := kit.Point{Lon: 100, Lat: -60}.Pixel(4)
		window := image.Rectangle{Min: corner, Max: corner}.Inset(-3)
		pixels := kit.Render(t, layer, 4, window, 1).Pix
		inked := !bytes.Equal(pixels[4:], pixels[:len(pixels)-4])
		may, err := layer.MayInk(t.Context(), 4, window)
		kit.Check(t, err)
		if !inked || !may || layer.Bounds().South > -60 {
			t.Errorf("%s: at an outline, ink is %v, MayInk %v and Bounds %v", name, inked, may, layer.Bounds())
		}
	}
}
