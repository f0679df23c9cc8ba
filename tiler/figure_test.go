package tiler_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/densitile/densitile/tiler"
)

func TestTheFigureRouteTakesATitleOutlinesAndNames(t *testing.T) {
	server := serve(t, tiler.Options{})
	const figure = "/tiles/trees/default/figure.svg?bbox=-5,42,10,52&"
	for query, want := range map[string]string{
		"title=Ash+%26+%3Celm%3E":           ">Ash &amp; &lt;elm&gt;</text>",
		"outlines=1":                        "Natural Earth",
		"names=1":                           ">Paris</text>",
		"outlines=perhaps":                  "not 1 or 0",
		"names=perhaps":                     "not 1 or 0",
		"title=" + strings.Repeat("a", 501): "500 characters",
	} {
		if got := get(server, figure+query).Body.String(); !strings.Contains(got, want) {
			t.Errorf("%.40s lacks %s: %.200s", query, want, got)
		}
	}

	etag := get(server, figure+"title=A").Header().Get("ETag")
	for query, want := range map[string]int{"title=A": http.StatusNotModified, "title=B": http.StatusOK} {
		if got := get(server, figure+query, "If-None-Match", etag).Code; got != want {
			t.Errorf("%s is a %d, not a %d", query, got, want)
		}
	}
}

func TestNamesAreInTheTilesOfTileJSONAndInItsCredit(t *testing.T) {
	server := serve(t, tiler.Options{})
	text := get(server, "/tiles/trees/default.json?names=true").Body.String()
	if !strings.Contains(text, "names=1") || !strings.Contains(text, "GeoNames") {
		t.Errorf("got %s", text)
	}
	const tile = "/tiles/trees/default/4/8/5.png"
	plain := get(server, tile).Body.String()
	if get(server, tile+"?names=1").Body.String() == plain || get(server, tile+"?names=0").Body.String() != plain {
		t.Error("names=1 must change a tile of Europe, and names=0 must not")
	}
}
