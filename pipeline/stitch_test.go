package pipeline_test

import (
	"bytes"
	"image"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/styles/grammar"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/styles"
)

var stitchRegions = geoJSON(
	orb.Polygon{{{-0.01, -0.02}, {0.03, 0.001}, {-0.02, 0.01}}},
	orb.Polygon{{{-20, -9}, {15, -4}, {3, 22}}, box(1, 1, 3, 4)},
	orb.Polygon{{{170, -5}, {-172, 2}, {-178, 20}}},
)

func stitchStyles() map[string]string {
	all := map[string]string{
		"pixels":           `{"rescale": {"type": "equidepth"}, "background": "#fed8"}`,
		"wide kernels":     `{"spread": {"radius": 3.5}, "smooth": {"radius": 6}, "rescale": {"type": "cbrt", "floor": 0.3, "clip": 0.9}}`,
		"wide discs":       `{"spread": {"radius": 11}, "select": {"normalize": true}, "compose": {"mix": "invmin", "threshold": 0}}`,
		"density":          `{"rebin": {"aggregation": "density"}, "spread": {"radius": 2}, "rescale": {"type": "log"}}`,
		"squares":          `{"rebin": {"type": "square", "size": 7, "stroke": "black"}, "rescale": {"type": "log", "levels": 5}, "select": {"normalize": true}}`,
		"smoothed rects":   `{"rebin": {"type": "rect", "width": 37, "height": 5, "aggregation": "mean"}, "smooth": {"radius": 2}, "compose": {"mix": "max"}, "rescale": {"type": "log"}}`,
		"huge squares":     `{"rebin": {"type": "square", "size": 300, "aggregation": "max", "stroke": "blue"}, "compose": {"mix": "invmin"}, "rescale": {"floor": 0.2}}`,
		"textured hexes":   `{"rebin": {"type": "hex", "size": 23}, "compose": {"mix": "max", "texture": {"pattern": "lines"}}}`,
		"textured tree":    `{"rebin": {"type": "quadtree", "size": 2, "depth": 7, "stroke": "red"}, "smooth": {"radius": 2}, "rescale": {"type": "log"}, "compose": {"texture": {}}}`,
		"fine splatter":    `{"smooth": {"radius": 2}, "compose": {"mix": "splatter", "spacing": 3, "radius": 4}}`,
		"broad splatter":   `{"smooth": {"radius": 27}, "compose": {"mix": "splatter", "spacing": 45}, "select": {"normalize": true}}`,
		"textured regions": regionStyle(stitchRegions, "", `, "compose": {"texture": {"by": "shade"}}`),
		"regions":          regionStyle(stitchRegions, `, "stroke": "red"`, `, "compose": {"mix": "blend", "mixing": "subtractive"}`),
		"landmarks":        `{"landmarks": {"classes": true, "size": 17, "points": [{"x": -0.001, "y": 0, "name": "Null Ísland"}, {"x": 179.9, "y": 0.01, "name": "Date line"}]}}`,
		"strokes by zoom":  `{"stroke": {"lineWidth": 5, "topojson": ` + stitchRegions + `}, "zooms": [{"from": 5, "rebin": {"type": "square"}}]}`,
	}
	for _, style := range styles.Builtins() {
		all[style.Name()] = style.Name()
	}
	return all
}

// A place is a corner where four tiles meet.
type place struct {
	zoom, scale  int
	antimeridian bool
}

// assertStitches draws a window round a place, and then the four tiles under it.
func assertStitches(t *testing.T, layer *pipeline.Layer, p place) (inked bool) {
	t.Helper()
	tiles := 1 << p.zoom
	corner := image.Pt(tiles/2, tiles/2)
	if p.antimeridian {
		corner.X = tiles
	}
	window := image.Rect(-151, -83, 117, 139).Add(corner.Mul(256))
	whole := kit.Render(t, layer, p.zoom, window, p.scale)
	for _, step := range []image.Point{{-1, -1}, {0, -1}, {-1, 0}, {0, 0}} {
		at := corner.Add(step)
		address, err := pipeline.Tile(p.zoom, at.X%tiles, at.Y)
		kit.Check(t, err)
		tile := kit.Render(t, layer, p.zoom, address.Pixels, p.scale)
		inTile, inWhole := at.Mul(256*p.scale), window.Min.Mul(p.scale)
		shared := tile.Rect.Add(inTile).Intersect(whole.Rect.Add(inWhole))
		for y := shared.Min.Y; y < shared.Max.Y; y++ {
			got := tile.Pix[tile.PixOffset(shared.Min.X-inTile.X, y-inTile.Y):][:4*shared.Dx()]
			want := whole.Pix[whole.PixOffset(shared.Min.X-inWhole.X, y-inWhole.Y):][:4*shared.Dx()]
			if !bytes.Equal(got, want) {
				t.Errorf("%+v: row %d of tile %v differs from the window", p, y-inTile.Y, at)
				break
			}
		}
	}
	return !bytes.Equal(whole.Pix[4:], whole.Pix[:len(whole.Pix)-4])
}

func TestEveryBinShapeStitchesUnderEveryAssembly(t *testing.T) {
	kit.SweepsPictures(t)
	t.Parallel()
	data := kit.Dataset(t, kit.Cloud(6, 1500), 4)
	for _, bins := range []string{
		`{"type": "none"}`, `{"type": "square", "size": 23}`, `{"type": "rect", "width": 45, "height": 19}`,
		`{"type": "hex", "size": 27, "stroke": "black"}`, `{"type": "voronoi", "size": 50, "stroke": "black"}`,
		`{"type": "triangle", "size": 47, "stroke": "black"}`, `{"type": "quadtree", "size": 8, "stroke": "black"}`,
		`{"type": "voronoi", "stroke": "black", "points": [[-5, -5], [5, -4], [0, 6], [9, 9], [-12, 7], [176, 2], [-175, 9], [-179, -8], [170, 15], [178, 22]]}`,
		`{"type": "geojson", "topojson": ` + stitchRegions + `}`,
	} {
		t.Run(bins[:min(len(bins), 32)], func(t *testing.T) {
			t.Parallel()
			for _, compose := range assemblies {
				layer := kit.Layer(t, data, `{"rescale": {"type": "log", "floor": 0.3}, "rebin": `+bins+`, "compose": `+compose+`}`)
				inked := false
				for _, p := range []place{{3, 1, true}, {3, 2, false}, {5, 1, false}} {
					inked = assertStitches(t, layer, p) || inked
				}
				if !inked || t.Failed() {
					t.Fatalf("with %s; inked: %v", compose, inked)
				}
			}
		})
	}
}

var assemblies = []string{
	`{"mix": "mean"}`, `{"mix": "max"}`, `{"mix": "margin"}`, `{"mix": "invmin"}`, `{"mix": "blend"}`, `{"mix": "total"}`,
	`{"mix": "weavingsquare", "size": 3}`, `{"mix": "weavinghex", "size": 5}`, `{"mix": "weavingtri", "size": 7}`, `{"mix": "weavingrandom", "size": 3}`,
	`{"mix": "propline", "size": 3, "widthprop": "percent"}`, `{"mix": "hatching", "size": 3, "widthprop": 2, "colprop": true}`,
	`{"mix": "dotdensity", "size": 3}`, `{"mix": "separate"}`, `{"mix": "time"}`,
	`{"mix": "glyph", "glyphSpec": {"template": "bars", "width": 15, "height": 13}}`,
	`{"mix": "glyph", "glyphSpec": {"template": "punchcard", "width": 15, "height": 15, "factor": 30}}`,
	`{"mix": "glyph", "glyphSpec": {"template": "pie", "width": 15, "height": 15}}`,
	`{"mix": "glyph", "glyphSpec": {"vegaLite": {"mark": "point", "encoding": {"x": {"field": "category"}, "y": {"field": "value"}}}}}`,
	`{"mix": "splatter"}`, `{"mix": "none"}, "contour": {"fill": 0.2, "lineWidth": 3}`,
}

func TestEveryAssemblyOfBinsIsStitched(t *testing.T) {
	for _, entry := range grammar.Assemblies {
		if !entry.Unbinned && !strings.Contains(strings.Join(assemblies, ""), `"mix": "`+string(entry.Name)+`"`) {
			t.Errorf("add %s to assemblies, so that its seams and its legend are tested", entry.Name)
		}
	}
}

func TestAWindowEqualsItsStitchedTiles(t *testing.T) {
	kit.SweepsPictures(t)
	t.Parallel()
	data := kit.Dataset(t, kit.Cloud(6, 4000), 10)
	all := stitchStyles()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			layer := kit.Layer(t, data, all[name])
			for _, p := range []place{{1, 1, true}, {3, 1, false}, {3, 2, true}, {10, 2, false}, {13, 1, false}} {
				if !assertStitches(t, layer, p) {
					t.Errorf("%+v: the window is blank, which proves nothing", p)
				}
			}
		})
	}
}
