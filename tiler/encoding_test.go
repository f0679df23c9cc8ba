package tiler_test

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/export"
)

// toy draws no picture: a tile is a line of text about its layer and window. Those of the west are blank.
var toy = &encode.Encoding{
	Ending:         ".toy",
	MediaType:      "text/x-toy",
	MBTilesFormat:  "toy-mbtiles",
	PMTilesType:    77,
	TileJSONFormat: "toy-tilejson",
	WMTSFormat:     "text/x-toy-wmts",
	Encode: func(_ context.Context, layer *pipeline.Layer, w pipeline.Window, blank encode.Blank) ([]byte, error) {
		if blank == encode.OmitBlank && w.Pixels.Min.X == 0 {
			return nil, nil
		}
		return fmt.Appendf(nil, "%s at zoom %d in %v", layer.Style().Name(), w.Zoom, w.Pixels), nil
	},
}

const toyTile = "default at zoom 1 in (256,0)-(512,256)"

// addToy is all that a new encoding takes. A test that calls it must not be parallel.
func addToy(t *testing.T) {
	before := encode.Encodings
	encode.Encodings = append(slices.Clone(before), toy)
	t.Cleanup(func() { encode.Encodings = before })
}

func TestAnEncodingInTheTableIsServed(t *testing.T) {
	const tile = "/tiles/trees/default/1/1/0"
	server := serve(t, tiler.Options{CacheSize: 1 << 20})
	picture := get(server, tile+".png")
	if w := get(server, tile+".toy"); w.Code != http.StatusNotFound {
		t.Errorf("before it is in the table: %d", w.Code)
	}
	addToy(t)

	// The first goes past the router, and the second through it.
	for _, url := range []string{tile + ".toy", "/tiles/%74rees/default/1/1/0.toy"} {
		w := get(server, url, "If-None-Match", picture.Header().Get("ETag"))
		if w.Body.String() != toyTile || w.Header().Get("Content-Type") != toy.MediaType {
			t.Errorf("%s: %d %v %q", url, w.Code, w.Header(), w.Body)
		}
		if again := get(server, url, "If-None-Match", w.Header().Get("ETag")); again.Code != http.StatusNotModified {
			t.Errorf("%s with its own ETag: %d", url, again.Code)
		}
	}
	if w := get(server, tile+".png"); w.Body.String() != picture.Body.String() || w.Header().Get("ETag") != picture.Header().Get("ETag") {
		t.Error("the PNG or its ETag has changed")
	}
	capabilities := get(server, "/wmts/1.0.0/WMTSCapabilities.xml").Body.String()
	for _, want := range []string{"<Format>text/x-toy-wmts</Format>", "{TileRow}.toy?", "<Format>image/png</Format>", "{TileRow}.png?"} {
		if !strings.Contains(capabilities, want) {
			t.Error("the capabilities lack", want)
		}
	}
}

func TestAnEncodingInTheTableIsExported(t *testing.T) {
	addToy(t)
	layer, dir := kit.Layer(t, kit.Dataset(t, trees, 8), "default"), t.TempDir()
	for _, name := range append([]string{"out"}, exportTargets...) { // The folder is written, and then replaced.
		size, err := export.Write(t.Context(), filepath.Join(dir, name), layer, export.Options{Encoding: toy, MinZoom: 1, MaxZoom: new(1)})
		if kit.Check(t, err); size.Tiles != 1 {
			t.Errorf("%s has %d tiles", name, size.Tiles)
		}
	}
	files := filesUnder(t, dir)
	for name, wants := range map[string][]string{
		"out/1/1/0.toy":  {toyTile},
		"out/tiles.json": {`"{z}/{x}/{y}.toy"`, `"format": "toy-tilejson"`},
		"out/index.html": {`"ending":".toy"`},
		"out.pmtiles":    {toyTile},
	} {
		for _, want := range wants {
			if !strings.Contains(files[name], want) || strings.Contains(name+files[name], "png") {
				t.Errorf("%s lacks %s, or says png", name, want)
			}
		}
	}
	const tileTypeOffset = 99
	if got := files["out.pmtiles"][tileTypeOffset]; got != toy.PMTilesType {
		t.Errorf("the PMTiles tile type is %d", got)
	}
	got := queryPairs(t, filepath.Join(dir, "out.mbtiles"), "SELECT value, tile_data FROM metadata, tiles WHERE name = 'format'")
	if !maps.Equal(got, map[string]string{toy.MBTilesFormat: toyTile}) {
		t.Errorf("the MBTiles file has %v", got)
	}
}
