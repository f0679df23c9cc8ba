package viewer

import (
	"crypto/sha512"
	"encoding/base64"
	"encoding/json"
	"html"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func TestLeafletIsEmbeddedOrElsePinnedOnTheCDN(t *testing.T) {
	for want, static := range map[string]fstest.MapFS{
		"assets/leaflet": {"leaflet/leaflet.js": {}},
		leafletCDN:       {},
	} {
		w := httptest.NewRecorder()
		handler(static).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/", nil))
		if page := html.UnescapeString(w.Body.String()); !strings.Contains(page, `src="`+want+`/leaflet.js" integrity="`+leafletJSHash) {
			t.Errorf("the page does not load Leaflet from %s:\n%s", want, page)
		}
	}
}

func TestThePolicyAdmitsTheCDNOnlyWhenItIsNeeded(t *testing.T) {
	for want, static := range map[string]fstest.MapFS{
		"script-src 'self'; style-src 'self';":                                         {"leaflet/leaflet.js": {}},
		"script-src 'self' " + leafletCDN + "/; style-src 'self' " + leafletCDN + "/;": {},
	} {
		w := httptest.NewRecorder()
		handler(static).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/", nil))
		if got := w.Header().Get("Content-Security-Policy"); !strings.HasPrefix(got, "default-src 'none'; "+want) {
			t.Errorf("the policy is %q, without %q", got, want)
		}
	}
}

func TestThePinIsThatOfPackageJSON(t *testing.T) {
	var manifest struct{ Dependencies struct{ Leaflet string } }
	text, _ := os.ReadFile("../package.json")
	if err := json.Unmarshal(text, &manifest); err != nil || !strings.Contains(leafletCDN, "@"+manifest.Dependencies.Leaflet+"/") {
		t.Errorf("%s is not version %q: %v", leafletCDN, manifest.Dependencies.Leaflet, err)
	}
	for name, want := range map[string]string{"leaflet.js": leafletJSHash, "leaflet.css": leafletCSSHash} {
		file, err := os.ReadFile("../node_modules/leaflet/dist/" + name)
		if err != nil {
			t.Skip("the hashes are checked after `npm ci`")
		}
		if sum := sha512.Sum384(file); "sha384-"+base64.StdEncoding.EncodeToString(sum[:]) != want {
			t.Errorf("%s does not have the hash %s", name, want)
		}
	}
}
