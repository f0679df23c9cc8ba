package tiler_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"image/png"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler"
)

var trees = []kit.Point{
	kit.At(1, 300, 200, "ash").Times(3), kit.At(1, 301, 200, "elm"),
	{Lon: -100, Lat: 40, Kind: "elm", Shade: "a:b & c", Weight: 2},
}

var quiet = slog.New(slog.DiscardHandler)

func serve(t *testing.T, options tiler.Options, paths ...string) *tiler.Server {
	t.Helper()
	if paths == nil {
		paths = []string{kit.Build(t, trees, 16)}
	}
	options.Logger = cmp.Or(options.Logger, quiet)
	server, err := tiler.Open(paths, options)
	kit.Check(t, err)
	t.Cleanup(func() { kit.Check(t, server.Close()) })
	return server
}

func request(h http.Handler, method, url string, header ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(method, url, nil), httptest.NewRecorder()
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	h.ServeHTTP(w, r)
	return w
}

func get(h http.Handler, url string, header ...string) *httptest.ResponseRecorder {
	return request(h, http.MethodGet, url, header...)
}

func TestTilesHaveTheirSizeEvenWhenEmpty(t *testing.T) {
	server := serve(t, tiler.Options{})
	for url, want := range map[string]struct {
		size, x, y int
		inked      bool
	}{
		"/tiles/trees/default/1/1/0.png":                        {256, 44, 200, true},
		"/tiles/trees/default/1/1/0@2x.png":                     {512, 89, 401, true},
		"/tiles/trees/default/1/1/0%402x.png":                   {512, 89, 401, true},
		"/tiles/trees/default/1/1/1.png":                        {256, 44, 200, false},
		"/tiles/trees/default/24/16777215/0@2x.png":             {512, 0, 0, false},
		"/tiles/trees/default/1/1/0.png?filter=shade:a:b+%26+c": {256, 44, 200, false},
	} {
		w := get(server, url)
		picture, err := png.Decode(w.Body)
		if err != nil || w.Code != http.StatusOK || w.Header().Get("Content-Type") != "image/png" {
			t.Fatalf("%s: %d, %v", url, w.Code, err)
		}
		if _, _, _, a := picture.At(want.x, want.y).RGBA(); picture.Bounds().Dx() != want.size || (a > 0) != want.inked {
			t.Errorf("%s: %v with opacity %d", url, picture.Bounds(), a)
		}
	}
}

func TestRoutesAnswer(t *testing.T) {
	server := serve(t, tiler.Options{})
	for url, want := range map[string]string{
		"/health":                         `{"status":"ok"}`,
		"/catalog.json":                   `{"datasets":[{"name":"trees","format":2,`,
		"/style.schema.json":              `"title":"Densitile style"`,
		"/tiles/trees/hex/legend.svg?z=3": `>ash</text>`,
		"/tiles/trees/dots/legend.png":    "PNG",
		"/tiles/trees/default/figure.png?bbox=-120,0,60,60&width=500": "PNG",
		"/tiles/trees/time/figure.gif":                                "GIF89a",
		"/tiles/trees/time.json?frame=1":                              `frame=1`,
		"/tiles/trees/hex/inspect?z=5&x=-100&y=40":                    `{"name":"elm","label":"elm","color":"#f59300","value":2}],"total":2}`,
		"/styles/default.json":                                        `"mix": "mean"`,
		"/datasets/trees.json":                                        `"total":6,"attributes":[{"name":"kind","ordered":false,"values":[{"value":"ash","total":3},`,
		"/datasets/trees/1/1/0.json":                                  `{"size":256,"classes":["ash","elm"],"cells":[[44,200,0,3],[45,200,1,1]]}`,
		"/datasets/trees/1/1/0.json?by=shade&filter=kind:elm":         `"cells":[[45,200,1,1]]`,
		"/datasets/trees/counts?by=kind&bbox=0,0,90,80":               `{"by":["kind"],"total":4,"sets":[{"values":["ash"],"count":3},{"values":["elm"],"count":1}]}`,
		"/tiles/trees/default/legend.json?by=shade":                   `"title":"shade"`,
	} {
		if w := get(server, url); w.Code != http.StatusOK || !strings.Contains(w.Body.String(), want) {
			t.Errorf("%s: %d %s", url, w.Code, w.Body)
		}
		if w := request(server, http.MethodHead, url); w.Code != http.StatusOK {
			t.Errorf("HEAD %s: %d", url, w.Code)
		}
	}
}

func TestRefusalsAreJSONThatNamesTheChoicesWithCORS(t *testing.T) {
	server := serve(t, tiler.Options{CORS: []string{"*"}})
	for url, want := range map[string]string{
		"/tiles/tree/default/0/0/0.png":                                 `404 there is no dataset "tree"; did you mean "trees"?`,
		"/tiles/trees/pretty/0/0/0.png":                                 "404 default, dominant",
		"/tiles/trees/default/1/2/0.png":                                "404 x and y are 0..1",
		"/tiles/trees/default/25/0/0.png":                               "404 outside 0..24",
		"/tiles/trees/default/0/0/0.jpg":                                "404 {y}.png",
		"/tiles/trees/default/0/0/0@3x.png":                             `400 y is "0@3x"`,
		"/tiles/trees/default/0/0/0.png?filter=kind":                    "400 ATTRIBUTE:VALUE",
		"/tiles/trees/default/0/0/0.png?filter=kind:oak":                "400 ash, elm",
		"/tiles/trees/default.json?by=height":                           "400 kind, shade",
		"/tiles/trees/default/legend.json?z=99":                         "400 outside 0..24",
		"/datasets/trees/counts?bbox=1,2,3":                             "400 west,south,east,north",
		"/datasets/trees/counts?by=height":                              "400 kind, shade",
		"/tiles/trees/time/0/0/0.png?frame=2":                           "400 outside 0..1",
		"/tiles/trees/hex/inspect?z=5&x=1":                              `400 y is ""`,
		"/tiles/trees/hex/figure.png?width=5000":                        "400 4096",
		"/tiles/trees/hex/figure.png?scale=2&width=9223372036854775807": "400 4096",
		"/tiles/trees/hex/figure.png?z=20":                              "400 4096",
		"/tiles/trees/hex/figure.png?width=50":                          "400 no room",
		"/nowhere":                                                      "404 /catalog.json",
	} {
		w := get(server, url, "Origin", "http://localhost:3000")
		var body struct{ Error string }
		status, phrase, _ := strings.Cut(want, " ")
		if json.Unmarshal(w.Body.Bytes(), &body) != nil || !strings.HasPrefix(w.Result().Status, status) || !strings.Contains(body.Error, phrase) {
			t.Errorf("%s: %d %s", url, w.Code, w.Body)
		}
		if w.Header().Get("Access-Control-Allow-Origin") != "*" {
			t.Errorf("%s has no CORS", url)
		}
	}
}

func TestCORSIsForTheListedOriginsOnly(t *testing.T) {
	const origin = "http://localhost:3000"
	for allowed, want := range map[string]string{origin: origin, "http://localhost:4000": "", "": ""} {
		w := get(serve(t, tiler.Options{CORS: strings.Fields(allowed)}), "/health", "Origin", origin)
		if got := w.Header().Get("Access-Control-Allow-Origin"); got != want {
			t.Errorf("with %q allowed: %q", allowed, got)
		}
	}
}

func TestETagsFollowWhatIsDrawnAndSpareTheRender(t *testing.T) {
	wood := slices.Clone(trees) // Too large for bbolt to copy it out of the file.
	for i := range 2000 {
		wood = append(wood, kit.At(1, 256+i%256, i/8, "ash"))
	}
	path := kit.Build(t, wood, 16)
	server, replica := serve(t, tiler.Options{}, path), serve(t, tiler.Options{CacheSize: 1 << 20}, path)
	const tile = "/tiles/trees/default/1/1/0"
	tags := map[string]bool{get(serve(t, tiler.Options{}, kit.Build(t, trees[1:], 16)), tile+".png").Header().Get("ETag"): true}
	urls := []string{tile + ".png", tile + "@2x.png", tile + ".png?by=shade", tile + ".png?filter=kind:ash", "/tiles/trees/heat/1/1/0.png", "/tiles/trees/default/1/0/1.png"}
	for _, url := range urls {
		w, other := get(server, url), get(replica, url)
		if tags[w.Header().Get("ETag")] = true; w.Header().Get("ETag") != other.Header().Get("ETag") || !bytes.Equal(w.Body.Bytes(), other.Body.Bytes()) {
			t.Errorf("%s differs between replicas", url)
		}
	}
	if len(tags) != len(urls)+1 {
		t.Errorf("the tags are %v", tags)
	}

	// With the file gone bad, only an answer that needs no render can succeed.
	etag := get(server, tile+".png").Header().Get("ETag")
	kit.Check(t, os.Truncate(path, 8192))
	if w := get(server, tile+".png", "If-None-Match", `"other", `+etag); w.Code != http.StatusNotModified || w.Body.Len() > 0 {
		t.Errorf("got %d, want 304", w.Code)
	}
	if w := get(server, tile+".png"); w.Code != http.StatusInternalServerError || !strings.Contains(w.Body.String(), "trees.dtile") || w.Header().Get("ETag") != "" {
		t.Errorf("got %d %v %s", w.Code, w.Header(), w.Body)
	}
}

func TestTileJSONLeadsToImmutableTiles(t *testing.T) {
	server := serve(t, tiler.Options{PublicURL: "http://localhost:9000/maps/"})
	var doc struct {
		TileJSON string
		Tiles    []string
		TileSize int
		Bounds   [4]float64
		Center   [3]float64
	}
	kit.Check(t, json.Unmarshal(get(server, "/tiles/trees/default.json?filter=kind:elm").Body.Bytes(), &doc))
	b, c := doc.Bounds, doc.Center
	if doc.TileJSON != "3.0.0" || doc.TileSize != 256 || b[0] > -100 || b[0] < -101 || b[2] < trees[1].Lon || c[0] < b[0] || c[0] > b[2] || c[1] < b[1] || c[1] > b[3] {
		t.Errorf("got %+v", doc)
	}
	url, ok := strings.CutPrefix(strings.Replace(doc.Tiles[0], "{z}/{x}/{y}", "0/0/0", 1), "http://localhost:9000/maps")
	if w := get(server, url); !ok || !strings.Contains(url, "filter=kind%3Aelm") || !strings.Contains(w.Header().Get("Cache-Control"), "immutable") {
		t.Errorf("%s: %v", url, w.Header())
	}
	if w := get(server, "/tiles/trees/default/0/0/0.png?v=stale"); strings.Contains(w.Header().Get("Cache-Control"), "immutable") {
		t.Error("a stale version is immutable")
	}
}

func TestAFolderOfDatasetsStylesAndBoundaries(t *testing.T) {
	dir := filepath.Dir(kit.Build(t, trees, 16))
	write := func(name, text string) { kit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600)) }
	kit.Check(t, os.Rename(filepath.Join(dir, "trees.dtile"), filepath.Join(dir, "old trees.v2.dtile")))
	write("area.json", `{"type": "Polygon", "coordinates": [[[0,0],[50,0],[50,50],[0,50]]]}`)
	write("by.area.json", `{"rebin": {"type": "geojson", "url": "area.json"}}`)
	server := serve(t, tiler.Options{Styles: dir}, dir)
	for url, want := range map[string]int{
		"/tiles/old%20trees.v2/by.area/0/0/0.png": 200, "/tiles/old%20trees.v2/by.area.json": 200,
		"/datasets/old%20trees.v2.json": 200, "/styles/area.json": 404,
	} {
		if w := get(server, url); w.Code != want {
			t.Errorf("%s: %d %s", url, w.Code, w.Body)
		}
	}

	write("broken.json", `{"select": {"by": "height"}}`)
	_, err := tiler.Open([]string{dir}, tiler.Options{Styles: dir})
	kit.Fails(t, err, "style broken", `no attribute "height"`)
	_, err = tiler.Open([]string{kit.Build(t, trees, 1), kit.Build(t, trees, 2)}, tiler.Options{})
	kit.Fails(t, err, "would both be named")
	_, err = tiler.Open([]string{t.TempDir()}, tiler.Options{})
	kit.Fails(t, err, "there is no .dtile file")
}
