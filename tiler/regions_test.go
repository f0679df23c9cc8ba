package tiler_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler"
)

// zones returns TopoJSON whose objects "a" and "b" each have one region, round the elms at 100°W, 40°N.
func zones(name string, east int) string {
	object := fmt.Sprintf(`{"type": "Polygon", "arcs": [[0]], "properties": {"name": %q}}`, name)
	return fmt.Sprintf(`{"type": "Topology", "objects": {"a": %s, "b": %[1]s},
		"arcs": [[[-120, 20], [%d, 20], [%[2]d, 60], [-120, 60], [-120, 20]]]}`, object, east)
}

func TestServedRegionsRebinEveryRouteOfALayer(t *testing.T) {
	first := kit.File(t, "first.json", zones("Here", -80))
	second := kit.File(t, "second.json", zones("There", -80))
	server := serve(t, tiler.Options{Styles: shapefileStyle(t), Regions: []string{first + "#a", second + "#a"}})
	for url, want := range map[string]string{
		"/catalog.json": `"regions":["a","halves","second.a"]`,
		"/tiles/trees/hex/inspect?z=3&x=-90&y=30&regions=a":        `"name":"Here"`,
		"/tiles/trees/hex/inspect?z=3&x=-90&y=30&regions=second.a": `"name":"There"`,
		"/tiles/trees/hex/legend.json?regions=halves":              "km²",
		"/tiles/trees/hex.json?regions=a":                          "regions=a",
		"/wmts/1.0.0/WMTSCapabilities.xml?regions=a":               "&amp;regions=a",
		"/tiles/trees/hex/0/0/0.png?regions=" + first:              "there are no regions",
		"/tiles/trees/hex/0/0/0.png?regions=a&regions=a":           "2 times",
	} {
		if got := get(server, url).Body.String(); !strings.Contains(got, want) {
			t.Errorf("%s lacks %s: %.300s", url, want, got)
		}
	}
	for _, url := range []string{"/tiles/trees/hex/0/0/0.png?", "/tiles/trees/hex/figure.png?"} {
		plain, rebinned := get(server, url), get(server, url+"regions=a")
		sameTag := plain.Header().Get("ETag") == rebinned.Header().Get("ETag")
		if rebinned.Code != http.StatusOK || sameTag || plain.Body.String() == rebinned.Body.String() {
			t.Errorf("%s with regions is a %d, and has the tag or the bytes that it has without", url, rebinned.Code)
		}
	}
}

func TestTilesAndTheirVersionFollowAFileOfRegions(t *testing.T) {
	path := kit.File(t, "zones.json", zones("Here", -80))
	server := serve(t, tiler.Options{Regions: []string{path + "#b"}, CacheSize: 1 << 20})
	tile := func() string { return get(server, "/tiles/trees/default/0/0/0.png?regions=b").Body.String() }
	tileJSON := func() string { return get(server, "/tiles/trees/default.json?regions=b").Body.String() }
	version := func() string { return strings.Split(tileJSON(), "v=")[1][:16] }
	tileBefore, versionBefore := tile(), version()
	replace(t, path, []byte(zones("Here", -40)))
	eventually(t, "the tile and its version change", func() bool {
		return tile() != tileBefore && version() != versionBefore
	})
}

func TestBadRegionsStopTheServerStarting(t *testing.T) {
	path := kit.File(t, "zones.json", zones("Here", 4000))
	for arg, want := range map[string]string{path: "a, b", path + "#a": "longitude", path + "x": "zones.jsonx"} {
		_, err := tiler.Open([]string{kit.Build(t, trees, 8)}, tiler.Options{Regions: []string{arg}})
		kit.Fails(t, err, want)
	}
}
