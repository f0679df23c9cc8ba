package tiler_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler"
)

func TestURLsAreRightBehindAProxyAndUnderAPrefix(t *testing.T) {
	plain, told := serve(t, tiler.Options{}), serve(t, tiler.Options{PublicURL: "https://example.org/tiles/"})
	for _, c := range []struct {
		handler      http.Handler
		prefix, want string
		header       []string
	}{
		{plain, "", "http://example.com", nil},
		{plain, "", "https://example.org/maps", []string{"X-Forwarded-Proto", "https", "X-Forwarded-Host", "example.org, inner", "X-Forwarded-Prefix", "/maps/"}},
		{plain, "", "https://example.org:8443", []string{"Forwarded", `for=client;proto=https;host="example.org:8443"`}},
		{http.StripPrefix("/maps", plain), "/maps", "http://example.com/maps", nil},
		{told, "", "https://example.org/tiles", []string{"X-Forwarded-Host", "other"}},
		{told, "/tiles", "https://example.org/tiles", nil},
	} {
		for _, path := range []string{"/tiles/trees/default.json", "/wmts/1.0.0/WMTSCapabilities.xml"} {
			if body := get(c.handler, c.prefix+path, c.header...).Body.String(); !strings.Contains(body, `"`+c.want+"/tiles/trees/default/{") {
				t.Errorf("%s%s with %v lacks %s: %.300s", c.prefix, path, c.header, c.want, body)
			}
		}
	}
}

func TestNoPathReachesAFileThatIsNotServed(t *testing.T) {
	path := kit.Build(t, trees, 8)
	dir := filepath.Dir(path)
	kit.Check(t, os.Mkdir(dir+"/served", 0o700))
	replace(t, dir+"/served/oaks.dtile", read(t, path))
	replace(t, dir+"/private.json", []byte(`{"description": "private"}`))
	server := serve(t, tiler.Options{Styles: dir + "/served"}, dir+"/served")
	for _, url := range []string{"/styles/..%2Fprivate.json", "/styles/../private.json", "/datasets/..%2Ftrees.json", "/tiles/oaks/..%2Fprivate.json", "/assets/..%2Fviewer.go"} {
		if w := get(server, url); w.Code == http.StatusOK {
			t.Errorf("%s: %.100s", url, w.Body)
		}
	}
}

func TestAServedStyleUsesOnlyTheFilesInItsFolder(t *testing.T) {
	path := kit.Build(t, trees, 8)
	dir := filepath.Dir(path)
	kit.Check(t, os.MkdirAll(dir+"/styles/maps", 0o700))
	for _, name := range []string{"private", "styles-private", "styles/maps/land"} {
		replace(t, dir+"/"+name+".geojson", []byte(`{"type":"Polygon","coordinates":[[[0,0],[60,0],[60,80],[0,0]]]}`))
	}
	for link, target := range map[string]string{"styles/out.geojson": "../private.geojson", "styles/up": "..", "styles/in.geojson": "maps/land.geojson", "current": "styles"} {
		if err := os.Symlink(target, dir+"/"+link); err != nil {
			t.Skip(err)
		}
	}
	for url, allowed := range map[string]bool{
		"maps/land.geojson": true, "in.geojson": true, dir + "/styles/maps/land.geojson": true,
		"../private.geojson": false, "../styles-private.geojson": false, dir + "/private.geojson": false,
		"out.geojson": false, "up/private.geojson": false, dir + "/styles/up/styles/../private.geojson": false,
	} {
		replace(t, dir+"/styles/mine.json", []byte(`{"zooms": [{"from": 3, "stroke": {"url": `+strconv.Quote(url)+`}}]}`))
		server, err := tiler.Open([]string{path}, tiler.Options{Styles: dir + "/current"})
		if err == nil {
			kit.Check(t, server.Close())
		}
		if allowed {
			kit.Check(t, err)
		} else {
			kit.Fails(t, err, "mine.json: line 1", "outside the styles folder")
		}
	}
}

func TestPostedStylesUseOnlyServedBoundaries(t *testing.T) {
	path := kit.Build(t, trees, 8)
	dir := filepath.Dir(path)
	for _, name := range []string{"land", "private"} {
		replace(t, dir+"/"+name+".geojson", []byte(`{"type":"Polygon","coordinates":[[[0,0],[60,0],[60,80],[0,80],[0,0]]]}`))
	}
	regions := func(url string) string { return `{"rebin": {"type": "geojson", "url": ` + strconv.Quote(url) + `}}` }
	replace(t, dir+"/land.json", []byte(regions("land.geojson")))
	editable := serve(t, tiler.Options{Styles: dir, Edit: true}, path)
	var answer struct {
		Name, Error string
		Line        int
	}
	post := func(server http.Handler, style, site string) int {
		r, w := httptest.NewRequest(http.MethodPost, "/styles", strings.NewReader(style)), httptest.NewRecorder()
		r.Header.Set("Sec-Fetch-Site", site)
		server.ServeHTTP(w, r)
		kit.Check(t, json.Unmarshal(w.Body.Bytes(), &answer))
		return w.Code
	}

	post(editable, regions("land.geojson"), "same-origin")
	if get(editable, "/tiles/trees/"+answer.Name+"/0/0/0.png").Body.String() != get(editable, "/tiles/trees/land/0/0/0.png").Body.String() {
		t.Errorf("the posted style draws otherwise: %+v", answer)
	}
	if status := post(editable, "{\n\n\"smoth\": {}}", "same-origin"); status != http.StatusBadRequest || answer.Line != 3 {
		t.Errorf("got %d %+v", status, answer)
	}
	list := func(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }
	manyPoints := `{"stroke": {"topojson": {"type": "Topology", "arcs": [` + list("[0,0]", 2000) + `], "objects": {"a": {"type": "LineString", "arcs": ` + list("0", 2000) + `}}}}}`
	manyCopies := `{"select": {"combine": {"a": ` + list("1", 400_000) + `}}, "zooms": [{"from": 1}, {"from": 2}]}`
	for _, c := range []struct {
		server      http.Handler
		style, site string
		want        int
	}{
		{editable, regions("private.geojson"), "same-origin", http.StatusBadRequest},
		{editable, regions(dir + "/private.geojson"), "same-origin", http.StatusBadRequest},
		{editable, `{"stroke": {"url": "private.geojson"}}`, "same-origin", http.StatusBadRequest},
		{editable, "{}", "cross-site", http.StatusForbidden},
		{editable, "{" + strings.Repeat(" ", 1<<20) + "}", "same-origin", http.StatusRequestEntityTooLarge},
		{editable, manyPoints, "same-origin", http.StatusRequestEntityTooLarge},
		{editable, manyCopies, "same-origin", http.StatusRequestEntityTooLarge},
		{serve(t, tiler.Options{}), "{}", "same-origin", http.StatusForbidden},
	} {
		if status := post(c.server, c.style, c.site); status != c.want {
			t.Errorf("%.60s from %s: got %d %+v", c.style, c.site, status, answer)
		}
	}
}

func TestMetricsCountRequestsRendersAndTheCache(t *testing.T) {
	server := serve(t, tiler.Options{CacheSize: 1 << 20})
	for _, tile := range []string{"0/0/0", "0/0/0", "0/0/0", "0/0/1"} {
		get(server, "/tiles/trees/default/"+tile+".png")
	}
	text := get(server, "/metrics").Body.String()
	for _, line := range []string{
		`requests_total{code="200",route="tile"} 3`, `requests_total{code="404",route="tile"} 1`, `request_duration_seconds_count{route="tile"} 4`,
		"cache_hits_total 2", "cache_misses_total 1", "renders_total 1",
	} {
		if !strings.Contains(text, "\ndensitile_"+line+"\n") {
			t.Error("the metrics lack", line)
		}
	}
}

func TestWMTSCarriesFilters(t *testing.T) {
	const url = "/wmts/1.0.0/WMTSCapabilities.xml?SERVICE=WMTS&filter=kind:"
	server := serve(t, tiler.Options{})
	if body := get(server, url+"ash").Body.String(); !strings.Contains(body, `&amp;filter=kind%3Aash"/>`) {
		t.Errorf("got %.900s", body)
	}
	if w := get(server, url+"oak"); w.Code != http.StatusBadRequest || !strings.Contains(w.Body.String(), "oak") {
		t.Errorf("got %d %.200s", w.Code, w.Body)
	}
}

func TestAWrongMethodIsToldTheRightOne(t *testing.T) {
	server := serve(t, tiler.Options{})
	for url, want := range map[string]string{"/styles": "POST", "/health": "GET, HEAD"} {
		if w := request(server, http.MethodPut, url); w.Code != http.StatusMethodNotAllowed || w.Header().Get("Allow") != want {
			t.Errorf("%s: %d %v", url, w.Code, w.Header())
		}
	}
}

func TestATileIsTheSameByEveryWayIn(t *testing.T) {
	server := serve(t, tiler.Options{})
	mounted := chi.NewRouter()
	mounted.Mount("/maps", server)
	for path, status := range map[string]int{"/tiles/trees/hex/1/1/0@2x.png": 200, "/tiles/trees/hex/1/2/0.png": 404, "/tiles/trees/hex/1/x/0.png": 400} {
		want := get(server, path)
		escaped, inner := get(server, strings.Replace(path, "trees", "%74rees", 1)), httptest.NewRecorder()
		mounted.ServeHTTP(inner, httptest.NewRequest(http.MethodGet, "/maps"+path, nil))
		if want.Code != status || escaped.Body.String() != want.Body.String() || inner.Body.String() != want.Body.String() {
			t.Errorf("%s: %d, and %d if escaped, and %d under another router", path, want.Code, escaped.Code, inner.Code)
		}
	}
}
