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

// get asks for a path as a browser does that holds the file of the given tag, if any.
func get(static fstest.MapFS, path, tag string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, path, nil)
	r.Header.Set("If-None-Match", tag)
	handler(static).ServeHTTP(w, r)
	return w
}

func TestAFileIsSentAgainOnlyIfItHasChanged(t *testing.T) {
	before, after := fstest.MapFS{"main.js": {Data: []byte("1")}}, fstest.MapFS{"main.js": {Data: []byte("2")}}
	for path, want := range map[string]int{
		"/":                      http.StatusNotModified,
		"/assets/countries.json": http.StatusNotModified,
		"/assets/main.js":        http.StatusOK,
	} {
		tag := get(before, path, "").Header().Get("ETag")
		if same, next := get(before, path, tag).Code, get(after, path, tag).Code; same != http.StatusNotModified || next != want {
			t.Errorf("%s: %d from the same build, and %d from the next", path, same, next)
		}
	}
}

func TestOnlyFilesAreServed(t *testing.T) {
	for _, path := range []string{"/assets/", "/assets/css", "/assets/css/", "/assets/absent.js", "/assets/..%2Fviewer.go"} {
		if code := get(fstest.MapFS{"css/map.css": {}}, path, "").Code; code != http.StatusNotFound {
			t.Errorf("%s: %d", path, code)
		}
	}
}

func TestLeafletIsEmbeddedOrElsePinnedOnTheCDN(t *testing.T) {
	for want, static := range map[string]fstest.MapFS{
		"assets/leaflet": {"leaflet/leaflet.js": {}},
		leafletCDN:       {},
	} {
		w := get(static, "/", "")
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
		w := get(static, "/", "")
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
