package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// cdn matches the start of a URL of a package's file, with the package's name and version.
var cdn = regexp.MustCompile(`https://unpkg\.com/([\w-]+)@([\d.]+)/`)

// hostPage serves a page on an origin of its own, with npm's packages in place
// of the CDN's. The page must name the versions that package.json pins.
func hostPage(t *testing.T, html string) (url string) {
	t.Helper()
	mux := http.NewServeMux()
	for _, link := range cdn.FindAllStringSubmatch(html, -1) {
		manifest, err := os.ReadFile(filepath.Join("../node_modules", link[1], "package.json"))
		if err != nil {
			missing(t, link[1])
		}
		var installed struct{ Version string }
		if check(t, json.Unmarshal(manifest, &installed)); installed.Version != link[2] {
			t.Fatalf("the docs load %s %s, but %s is installed", link[1], link[2], installed.Version)
		}
	}
	mux.Handle("/npm/", http.StripPrefix("/npm/", http.FileServer(http.Dir("../node_modules"))))
	mux.HandleFunc("/favicon.ico", func(http.ResponseWriter, *http.Request) {})
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, cdn.ReplaceAllString(html, "/npm/$1/"))
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL
}

// hostFiles stands for a static host that allows any origin.
func hostFiles(t *testing.T, dir string) (url string) {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

// A visit is what a page did in Chromium.
type visit struct {
	Requests, Errors []string
	Tip              string // what it showed on hover
}

// browse checks that a page shows the landmarks.
func (s *landmarkServer) browse(t *testing.T, url string, ratio int, args ...string) (v visit) {
	t.Helper()
	node, chromium := needBrowser(t)
	picture := filepath.Join(t.ArtifactDir(), "page.png")
	out := run(t, node, append([]string{"clients/screenshot.js", chromium, url, strconv.Itoa(ratio), picture}, args...)...)
	check(t, json.Unmarshal([]byte(out), &v))
	s.assertShown(t, picture, ratio)
	return v
}

func TestSnippetsInBrowsers(t *testing.T) {
	s, dir := serveLandmarks(t), t.TempDir()
	s.export(t, filepath.Join(dir, "places.pmtiles"))
	maplibre := s.snippet(t, "clients.md", "MapLibre")
	source := regexp.MustCompile(`const source = .*\n`)
	for _, c := range []struct {
		name, html string
		sharp      bool // whether it asks for @2x tiles on a sharp screen
	}{
		{"Leaflet", s.snippet(t, "clients.md", "Leaflet"), true},
		{"OpenLayers", s.snippet(t, "clients.md", "OpenLayers"), true},
		{"MapLibre TileJSON", maplibre, false},
		{"MapLibre ratio", source.ReplaceAllLiteralString(maplibre, s.snippet(t, "clients.md", "MapLibre on sharp screens")), true},
		{"MapLibre PMTiles", strings.ReplaceAll(s.snippet(t, "export.md", "PMTiles in MapLibre"), "https://example.org", hostFiles(t, dir)), false},
	} {
		for ratio := 1; ratio <= 2; ratio++ {
			t.Run(fmt.Sprintf("%s at %dx", c.name, ratio), func(t *testing.T) {
				v := s.browse(t, hostPage(t, c.html), ratio)
				if len(v.Errors) > 0 {
					t.Errorf("the console has %q", v.Errors)
				}
				sharp := slices.ContainsFunc(v.Requests, func(url string) bool { return strings.Contains(url, "@2x.png") })
				if sharp != (c.sharp && ratio == 2) {
					t.Errorf("it asked for %q", v.Requests)
				}
			})
		}
	}
}

func TestExportedFolderInBrowsers(t *testing.T) {
	s, dir := serveLandmarks(t), t.TempDir()
	hosted := hostFiles(t, dir) + "/map/"
	folder := s.export(t, filepath.Join(dir, "map"), "--scale", "2", "--public-url", hosted)
	blankTile := regexp.MustCompile(`(404|FILE_NOT_FOUND).*/\d+/\d+/\d+\.png`)
	for name, browse := range map[string]func(*testing.T) visit{
		"its page on a host": func(t *testing.T) visit { return s.browse(t, hosted+"#4/50/10", 2, "steer") },
		"its page from disk": func(t *testing.T) visit { return s.browse(t, "file://"+folder+"/index.html#4/50/10", 1, "steer") },
		"its TileJSON in MapLibre": func(t *testing.T) visit {
			html := strings.ReplaceAll(s.snippet(t, "clients.md", "MapLibre"), s.url+"tiles/places/default.json", hosted+"tiles.json")
			return s.browse(t, hostPage(t, html), 1)
		},
	} {
		t.Run(name, func(t *testing.T) {
			if errors := slices.DeleteFunc(browse(t).Errors, blankTile.MatchString); len(errors) > 0 {
				t.Errorf("the console has %q", errors)
			}
		})
	}
}
