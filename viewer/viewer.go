// Package viewer is the web page that explores a server's datasets.
package viewer

import (
	"bytes"
	"embed"
	"fmt"
	"hash/crc32"
	"html/template"
	"io/fs"
	"net/http"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/geo/atlas"
)

// `make` copies Leaflet into static/leaflet, so that the page needs no network.
// Without that copy the same files, held to the same hashes, come from a CDN.
const (
	leafletCDN     = "https://unpkg.com/leaflet@1.9.4/dist"
	leafletJSHash  = "sha384-cxOPjt7s7Iz04uaHJceBmS+qpjv2JkIHNVcuOrM+YHwZOmJGBXI00mdUXEq65HTH"
	leafletCSSHash = "sha384-sHL9NAb7lN7rfvG5lfHpm643Xkcjzp4jFvuavGOndn6pjVqS6ny56CAt3nsEVT4H"
)

var (
	//go:embed static
	embedded embed.FS
	//go:embed index.html
	index string
)

// Handler serves the page at / and its files under /assets/. The page finds the
// tile server's routes relative to itself.
func Handler() http.Handler {
	static, _ := fs.Sub(embedded, "static") // The name is valid.
	return handler(static)
}

func handler(static fs.FS) http.Handler {
	leafletURL := "assets/leaflet"
	codeSources := "'self'"
	if _, err := fs.Stat(static, "leaflet/leaflet.js"); err != nil {
		leafletURL = leafletCDN
		codeSources += " " + leafletCDN + "/"
	}
	policy := securityPolicy(codeSources)
	files := routes(static, renderPage(leafletURL))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		files.ServeHTTP(w, r)
	})
}

// renderPage returns index.html, with Leaflet taken from the folder at a URL.
func renderPage(leafletURL string) []byte {
	markup := template.Must(template.New("").Parse(index))
	var page bytes.Buffer
	err := markup.Execute(&page, map[string]string{
		"Leaflet": leafletURL,
		"JSHash":  leafletJSHash,
		"CSSHash": leafletCSSHash,
	})
	if err != nil {
		panic(err) // The template is part of the program, and tested.
	}
	return page.Bytes()
}

func routes(static fs.FS, page []byte) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, r *http.Request) {
		serve(w, r, "index.html", page)
	})
	mux.HandleFunc("/assets/countries.json", func(w http.ResponseWriter, r *http.Request) {
		serve(w, r, "countries.json", atlas.Countries)
	})
	mux.HandleFunc("/assets/{name...}", func(w http.ResponseWriter, r *http.Request) {
		name := r.PathValue("name")
		data, err := fs.ReadFile(static, name)
		if err != nil {
			http.NotFound(w, r)
			return
		}
		serve(w, r, name, data)
	})
	return mux
}

// securityPolicy lets scripts and style sheets come only from the given sources, and never from the page's own text.
func securityPolicy(codeSources string) string {
	return strings.Join([]string{
		"default-src 'none'",
		"script-src " + codeSources,
		"style-src " + codeSources,
		// The user can name any base map, and Leaflet cancels a tile with a data: image.
		"img-src 'self' data: http: https:",
		"connect-src 'self'",
		"base-uri 'none'",
		"form-action 'none'",
	}, "; ")
}

// serve tags a file by its contents. Embedded files have no date, so without a
// tag a browser would fetch them all again on every visit. The tag is weak, since
// the file may be compressed on its way out.
func serve(w http.ResponseWriter, r *http.Request, name string, data []byte) {
	w.Header().Set("ETag", fmt.Sprintf(`W/"%x-%08x"`, len(data), crc32.ChecksumIEEE(data)))
	w.Header().Set("Cache-Control", "no-cache")
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
}
