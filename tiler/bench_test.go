package tiler_test

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler"
)

// A discard is a ResponseWriter that costs nothing.
type discard struct{ header http.Header }

func (d discard) Header() http.Header          { return d.header }
func (discard) WriteHeader(int)                {}
func (discard) Write(body []byte) (int, error) { return len(body), nil }

func BenchmarkCachedTile(b *testing.B) {
	options := tiler.Options{CacheSize: 1 << 20, CORS: []string{"*"}, Logger: quiet}
	server, err := tiler.Open([]string{kit.Build(b, kit.Cloud(1, 5000), 8)}, options)
	kit.Check(b, err)
	defer server.Close()
	r := httptest.NewRequest(http.MethodGet, "/tiles/trees/default/2/1/1.png", nil)
	w := discard{http.Header{}}
	server.ServeHTTP(w, r)
	b.ReportAllocs()
	for b.Loop() {
		server.ServeHTTP(w, r)
	}
}

func BenchmarkExport(b *testing.B) {
	layer := kit.Layer(b, kit.Dataset(b, kit.Cloud(1, 5000), 8), "default")
	path := filepath.Join(b.TempDir(), "out.pmtiles")
	for b.Loop() {
		_, err := tiler.Export(b.Context(), path, layer, tiler.ExportOptions{MaxZoom: new(5)})
		kit.Check(b, err)
	}
}
