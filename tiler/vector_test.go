package tiler_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
)

func TestAVectorTileIsGzippedOnlyForThoseWhoAcceptIt(t *testing.T) {
	const url = "/tiles/trees/hex/1/1/0.mvt"
	path := kit.Build(t, trees, 16)
	window, err := pipeline.Tile(1, 1, 0)
	kit.Check(t, err)
	want, err := tiler.MVT(t.Context(), kit.Layer(t, kit.Open(t, path), "hex"), window)
	if kit.Check(t, err); !bytes.Contains(want, []byte("class:ash")) {
		t.Fatalf("the tile is %q", want)
	}

	server := serve(t, tiler.Options{CacheSize: 1 << 20}, path)
	for accepted, coding := range map[string]string{
		"": "", "identity": "", "br": "", "gzip;q=0": "", "*, gzip; q=0.0": "", "*;q=0": "",
		"gzip": "gzip", "br, GZIP;q=0.5": "gzip", "*": "gzip",
	} {
		w := get(server, url, "Accept-Encoding", accepted)
		header := w.Header()
		if header.Get("Content-Encoding") != coding || header.Get("Vary") != "Accept-Encoding" ||
			header.Get("Content-Type") != "application/vnd.mapbox-vector-tile" {
			t.Fatalf("%q: %d %v", accepted, w.Code, header)
		}
		var body io.Reader = w.Body
		if coding != "" {
			body, err = gzip.NewReader(body)
			kit.Check(t, err)
		}
		if got, err := io.ReadAll(body); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%q: %q, %v", accepted, got, err)
		}
		again := get(server, url, "Accept-Encoding", accepted, "If-None-Match", header.Get("ETag"))
		if again.Code != http.StatusNotModified || again.Header().Get("Vary") == "" || !strings.HasPrefix(header.Get("ETag"), "W/") {
			t.Errorf("%q with its own ETag: %d %v", accepted, again.Code, again.Header())
		}
	}
	if !hasMetric(server, "renders_total 1") {
		t.Error("the codings do not share one render")
	}

	if w := get(server, "/tiles/trees/hex/1/1/1.mvt"); w.Code != http.StatusOK || w.Body.Len() > 0 {
		t.Errorf("an empty tile: %d %q", w.Code, w.Body)
	}
	w := get(server, url+"?filter=kind:oak", "Accept-Encoding", "gzip")
	if w.Code != http.StatusBadRequest || w.Header().Get("Content-Encoding") != "" {
		t.Errorf("a bad filter: %d %v", w.Code, w.Header())
	}
}

func TestVectorTileJSONListsTheLayersAndTheirFields(t *testing.T) {
	server := serve(t, tiler.Options{})
	bins := "class:ash class:elm color total"
	for path, want := range map[string]map[string]string{
		"heat/vector.json":                     {"bins": bins},
		"hex/vector.json?filter=kind:ash":      {"bins": "class:ash color total"},
		"hex/vector.json?value=share:kind:ash": {"bins": bins + " value"},
		"contours/vector.json":                 {"bins": bins, "contours": "class color level width"},
		"sample/vector.json":                   {"bins": bins, "points": "amount class color radius"},
	} {
		var document struct {
			Tiles  []string
			Layers []struct {
				ID     string
				Fields map[string]string
			} `json:"vector_layers"`
		}
		kit.Check(t, json.Unmarshal(get(server, "/tiles/trees/"+path).Body.Bytes(), &document))
		got := map[string]string{}
		for _, layer := range document.Layers {
			got[layer.ID] = strings.Join(slices.Sorted(maps.Keys(layer.Fields)), " ")
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s has %v", path, got)
		}
		w := get(server, strings.Replace(document.Tiles[0], "{z}/{x}/{y}.mvt", "0/0/0.mvt", 1))
		if w.Code != http.StatusOK || !strings.Contains(w.Header().Get("Cache-Control"), "immutable") {
			t.Errorf("%s: %d %v", document.Tiles[0], w.Code, w.Header())
		}
	}
}
