package tiler_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
)

const capabilitiesURL = "/wmts/1.0.0/WMTSCapabilities.xml"

// postStyle returns the status of a post, and the style's name.
func postStyle(t *testing.T, server http.Handler, style, origin string) (status int, name string) {
	t.Helper()
	r, w := httptest.NewRequest(http.MethodPost, "/styles", strings.NewReader(style)), httptest.NewRecorder()
	r.Header.Set("Origin", origin)
	server.ServeHTTP(w, r)
	var answer struct{ Name string }
	kit.Check(t, json.Unmarshal(w.Body.Bytes(), &answer))
	return w.Code, answer.Name
}

func TestTheNewestPostedStylesAndThoseInUseAreServed(t *testing.T) {
	server := serve(t, tiler.Options{Edit: true})
	status := func(name string) int { return get(server, "/tiles/trees/"+name+"/0/0/0.png").Code }
	var names []string
	for i := range 60 {
		_, name := postStyle(t, server, fmt.Sprintf(`{"description": "%d%s"}`, i, strings.Repeat("x", 900_000)), "")
		names = append(names, name)
		if status(name) != http.StatusOK || status(names[0]) != http.StatusOK {
			t.Fatalf("style %d, or the first, is not served", i)
		}
	}
	if status(names[50]) != http.StatusOK || status(names[1]) != http.StatusNotFound {
		t.Error("a recent style was dropped, or an old one kept")
	}
}

func TestThePublicOriginMayPostThroughAProxy(t *testing.T) {
	server := serve(t, tiler.Options{Edit: true, PublicURL: "http://Maps.example.org:80/trees/"})
	for origin, want := range map[string]int{"http://maps.example.org": 200, "http://example.com": 200, "http://other.example.org": 403} {
		if status, _ := postStyle(t, server, "{}", origin); status != want {
			t.Errorf("from %s: %d", origin, status)
		}
	}
}

func TestOriginsAndThePublicURLAreNormalisedOrRefused(t *testing.T) {
	server := serve(t, tiler.Options{CORS: []string{"https://example.org/", " https://example.net"}})
	for _, origin := range []string{"https://example.org", "https://example.net"} {
		if got := get(server, "/health", "Origin", origin).Header().Get("Access-Control-Allow-Origin"); got != origin {
			t.Errorf("%s is not allowed", origin)
		}
	}
	_, err := tiler.Open(nil, tiler.Options{CORS: []string{"example.org"}})
	kit.Fails(t, err, `--cors "example.org"`, "scheme")
	_, err = tiler.Open(nil, tiler.Options{PublicURL: "https://example.org/maps?key=1"})
	kit.Fails(t, err, "--public-url", "query")
}

func TestWithNoHostURLsNameTheAddressThatWasReached(t *testing.T) {
	server := httptest.NewServer(serve(t, tiler.Options{}))
	defer server.Close()
	_, body := receive(t, send(t, server, "GET /tiles/trees/default.json HTTP/1.0\r\n\r\n"))
	if !strings.Contains(body, `"`+server.URL+"/tiles/trees/default/{z}") {
		t.Errorf("got %s", body)
	}
}

func TestContentCodingsRangesAndTagsAgree(t *testing.T) {
	server := serve(t, tiler.Options{})
	for _, url := range []string{"/style.schema.json", "/assets/countries.json", capabilitiesURL, "/tiles/trees/default/figure.svg"} {
		plain := get(server, url)
		etag := plain.Header().Get("ETag")
		for accepted, want := range map[string]string{
			"": "", "gzip": "gzip", "deflate, GZIP;q=0.5": "gzip", "*": "gzip", "gzip;q=0": "", "*, gzip;q=0": "", "deflate": "",
		} {
			w := get(server, url, "Accept-Encoding", accepted)
			var body io.Reader = w.Body
			if want == "gzip" {
				var err error
				body, err = gzip.NewReader(w.Body)
				kit.Check(t, err)
			}
			text, err := io.ReadAll(body)
			kit.Check(t, err)
			head := request(server, http.MethodHead, url, "Accept-Encoding", accepted)
			if w.Header().Get("Content-Encoding") != want || head.Header().Get("Content-Encoding") != want || string(text) != plain.Body.String() {
				t.Errorf("%s for %q: %v", url, accepted, w.Header())
			}
			held := get(server, url, "Accept-Encoding", accepted, "If-None-Match", w.Header().Get("ETag"))
			for _, answer := range []*httptest.ResponseRecorder{w, held} {
				if answer.Header().Get("Vary") != "Accept-Encoding" || answer.Header().Get("ETag") != etag {
					t.Errorf("%s for %q: %d %v", url, accepted, answer.Code, answer.Header())
				}
			}
			if held.Code != http.StatusNotModified || !strings.HasPrefix(etag, "W/") {
				t.Errorf("%s for %q: %d with %s", url, accepted, held.Code, etag)
			}
		}
	}

	const asset = "/assets/countries.json"
	whole := get(server, asset)
	part := get(server, asset, "Accept-Encoding", "gzip", "Range", "bytes=100-4099")
	if part.Code != http.StatusPartialContent || part.Header().Get("Content-Encoding") != "" || part.Body.String() != whole.Body.String()[100:4100] {
		t.Errorf("a range: %d %v", part.Code, part.Header())
	}
	// The client may hold the start of either coding.
	if w := get(server, asset, "Range", "bytes=100-", "If-Range", whole.Header().Get("ETag")); w.Code != http.StatusOK {
		t.Errorf("a range under a weak tag: %d", w.Code)
	}
	picture := get(server, "/tiles/trees/default/figure.png", "Accept-Encoding", "gzip")
	if picture.Header().Get("Content-Encoding") != "" {
		t.Errorf("a picture with a strong tag: %v", picture.Header())
	}
}

func TestWMTSTakesFramesAsTileJSONDoes(t *testing.T) {
	server := serve(t, tiler.Options{})
	body := get(server, capabilitiesURL+"?frame=1").Body.String()
	if !strings.Contains(body, "trees/time") || !strings.Contains(body, `&amp;frame=1"/>`) || strings.Contains(body, "trees/default") {
		t.Errorf("got %.900s", body)
	}
	for _, frame := range []string{"2", "x"} {
		if w := get(server, capabilitiesURL+"?frame="+frame); w.Code != http.StatusBadRequest || !strings.Contains(w.Body.String(), "frame is") {
			t.Errorf("frame %s: %d %.200s", frame, w.Code, w.Body)
		}
	}
}

func TestOnlyTheTextAndLinksOfAnAttributionArePublished(t *testing.T) {
	const markup = `<a href="https://example.org/" onclick="alert(1)">Foresters</a><script>alert(1)</script><img src=x onerror=alert(1)>`
	const safe = `<a href="https://example.org/">Foresters</a>`
	dir := t.TempDir()
	path := filepath.Join(dir, "trees.dtile")
	_, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "trees.csv", kit.CSV(trees))}, pipeline.BuildOptions{Attribution: markup})
	kit.Check(t, err)

	server := serve(t, tiler.Options{}, path)
	published := map[string]string{}
	for _, url := range []string{"/catalog.json", "/datasets/trees.json", "/tiles/trees/default.json", capabilitiesURL} {
		published[url] = get(server, url).Body.String()
	}
	layer := kit.Layer(t, kit.Open(t, path), "default")
	for _, name := range exportTargets {
		_, err := tiler.Export(t.Context(), filepath.Join(dir, name), layer, tiler.ExportOptions{MaxZoom: new(0)})
		kit.Check(t, err)
	}
	published["folder"] = string(read(t, dir+"/out/tiles.json"))
	published["page"] = string(read(t, dir+"/out/index.html"))
	published["pmtiles"] = pmtilesMetadata(t, read(t, dir+"/out.pmtiles"))
	published["mbtiles"] = queryPairs(t, dir+"/out.mbtiles", "SELECT name, value FROM metadata")["attribution"]
	for where, text := range published {
		if !strings.Contains(text, "Foresters") || strings.Contains(text, "alert(1)") {
			t.Errorf("%s: %.600s", where, text)
		}
	}
	if published["mbtiles"] != safe || !strings.Contains(published[capabilitiesURL], "Credit: Foresters</ows:Abstract>") {
		t.Errorf("got %s, or WMTS has no credit", published["mbtiles"])
	}
}

func pmtilesMetadata(t *testing.T, archive []byte) string {
	t.Helper()
	offset, length := binary.LittleEndian.Uint64(archive[24:]), binary.LittleEndian.Uint64(archive[32:])
	reader, err := gzip.NewReader(bytes.NewReader(archive[offset : offset+length]))
	kit.Check(t, err)
	text, err := io.ReadAll(reader)
	kit.Check(t, err)
	return string(text)
}
