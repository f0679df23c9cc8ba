package tiler_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler"
)

func TestExportHoldsEveryVectorTileAsServed(t *testing.T) {
	t.Parallel()
	points := []kit.Point{kit.At(2, 512, 511, "ash").Times(9), kit.At(2, 1023, 256, "elm"), kit.At(2, 254, 770, "elm")}
	path := kit.Build(t, points, 2)
	server, data := serve(t, tiler.Options{}, path), kit.Open(t, path)
	options := tiler.ExportOptions{Format: "mvt", MinZoom: 1, MaxZoom: new(3)}
	for _, style := range []string{"default", "hex", "quadtree", "contours", "sample", "dots", "pies"} {
		plain, gzipped := map[string]string{}, map[string]string{}
		for z := 1; z <= 3; z++ {
			for i := range 1 << (2 * z) {
				name := fmt.Sprintf("%d/%d/%d.mvt", z, i>>z, i%(1<<z))
				url := "/tiles/trees/" + style + "/" + name
				if tile := get(server, url).Body.String(); tile != "" {
					plain[name] = tile
					gzipped[name] = get(server, url, "Accept-Encoding", "gzip").Body.String()
				}
			}
		}

		layer := kit.Layer(t, data, style)
		dir, _ := exportTo(t, "out", layer, options)
		files := filesUnder(t, dir)
		maps.DeleteFunc(files, func(name, _ string) bool { return !strings.HasSuffix(name, ".mvt") })
		if !maps.Equal(files, plain) {
			t.Errorf("%s: the folder has %v, want %v", style, slices.Sorted(maps.Keys(files)), slices.Sorted(maps.Keys(plain)))
		}
		file, _ := exportTo(t, "out.mbtiles", layer, options)
		const tiles = `SELECT format('%d/%d/%d.mvt', zoom_level, tile_column, (1 << zoom_level) - 1 - tile_row), tile_data FROM tiles`
		if got := queryPairs(t, file, tiles); !maps.Equal(got, gzipped) {
			t.Errorf("%s: the MBTiles file has %v", style, slices.Sorted(maps.Keys(got)))
		}
	}
}

func TestVectorExportsAreDescribed(t *testing.T) {
	t.Parallel()
	layer := kit.Layer(t, kit.Dataset(t, trees, 8), "hex")
	options := tiler.ExportOptions{Format: "mvt", MinZoom: 1, MaxZoom: new(2), PublicURL: "https://example.org/map"}

	file, _ := exportTo(t, "out.mbtiles", layer, options)
	metadata := queryPairs(t, file, "SELECT name, value FROM metadata")
	for _, want := range []string{`{"vector_layers":[{"id":"bins"`, `"minzoom":1,"maxzoom":2`, `"total":"Number"`} {
		if metadata["format"] != "pbf" || !strings.Contains(metadata["json"], want) {
			t.Errorf("MBTiles of the format %q has %s, without %s", metadata["format"], metadata["json"], want)
		}
	}

	file, _ = exportTo(t, "out.pmtiles", layer, options)
	archive, err := os.ReadFile(file)
	kit.Check(t, err)
	if compressionAndType := [2]byte(archive[98:]); compressionAndType != [2]byte{2, 1} {
		t.Errorf("the PMTiles tiles have the compression and type %v, not gzip and MVT", compressionAndType)
	}

	dir, _ := exportTo(t, "out", layer, options)
	if style := filesUnder(t, dir)["maplibre.json"]; !strings.Contains(style, `"https://example.org/map/tiles.json"`) {
		t.Errorf("the folder's style is %s", style)
	}
	_, err = tiler.Export(t.Context(), dir, layer, tiler.ExportOptions{MaxZoom: new(1)}) // Pictures replace it.
	kit.Check(t, err)

	for want, bad := range map[string]tiler.ExportOptions{"png, mvt": {Format: "jpg"}, "--scale": {Format: "mvt", Scale: 2}} {
		if _, err := tiler.Export(t.Context(), dir, layer, bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestMapLibreStyleFollowsTheLayer(t *testing.T) {
	t.Parallel()
	const night = `{"background": "black", "rebin": {"type": "hex"},
		"zooms": [{"from": 4, "rebin": {"stroke": "red"}}]}`
	server := serve(t, tiler.Options{Styles: filepath.Dir(kit.File(t, "night.json", night))})
	body := get(server, "/tiles/trees/night/maplibre.json?filter=kind:elm").Body.String()
	for _, want := range []string{
		`"background-color":"#000000"`, `"fill-color":["get","color"]`, `"fill-opacity":["step",["zoom"],0,3,0.6]`,
	} {
		if !strings.Contains(body, want) {
			t.Errorf("%s lacks %s", body, want)
		}
	}

	var style struct {
		Sources map[string]struct{ URL string }
	}
	kit.Check(t, json.Unmarshal([]byte(body), &style))
	var source struct{ Tiles []string }
	kit.Check(t, json.Unmarshal(get(server, style.Sources["trees/night"].URL).Body.Bytes(), &source))
	if url := source.Tiles[0]; !strings.Contains(url, "{y}.mvt?") || !strings.Contains(url, "filter=kind%3Aelm") {
		t.Errorf("the style leads to %s", url)
	}
}
