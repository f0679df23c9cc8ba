// Package tiler serves layers as z/x/y tiles over HTTP, with their TileJSON,
// their raw counts and the viewer. docs/server.md lists the routes.
package tiler

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/go-chi/cors"

	"github.com/densitile/densitile/viewer"
)

// Options are the flags of `densitile serve`. The zero value serves the
// built-in styles with no cache and no CORS.
type Options struct {
	// Styles is a folder in which each NAME.json is a style.
	Styles string
	// PublicURL is where clients reach the server. By default it is taken from each request.
	PublicURL string
	// CORS lists the origins whose pages may read the answers; "*" is all.
	CORS []string
	// CacheSize bounds the bytes of tiles that are kept.
	CacheSize uint64
	// Logger is told of failures; nil means slog.Default.
	Logger *slog.Logger
}

// A Server is an http.Handler for a set of datasets.
type Server struct {
	catalog   *catalog
	tiles     *cache
	publicURL string
	log       *slog.Logger
	router    http.Handler
}

// Open serves the .dtile files at paths, and those in any folders among them.
// Each dataset is named after its file.
func Open(paths []string, o Options) (*Server, error) {
	if u, err := url.Parse(o.PublicURL); o.PublicURL != "" && (err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https") {
		return nil, fmt.Errorf("--public-url %s is not a URL such as https://tiles.example.org", o.PublicURL)
	}
	c, err := openCatalog(paths, o.Styles)
	if err != nil {
		return nil, err
	}
	s := &Server{
		catalog:   c,
		tiles:     newCache(o.CacheSize),
		publicURL: strings.TrimRight(o.PublicURL, "/"),
		log:       cmp.Or(o.Logger, slog.Default()),
	}
	s.router = s.routes(o.CORS)
	return s, nil
}

// ServeHTTP implements http.Handler.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }

// Datasets returns the names of the datasets, sorted.
func (s *Server) Datasets() []string { return s.catalog.datasetNames() }

// Close waits for reads in progress, and closes the datasets.
func (s *Server) Close() error {
	s.tiles.close()
	return s.catalog.close()
}

func (s *Server) routes(origins []string) http.Handler {
	r := chi.NewRouter()
	if len(origins) > 0 {
		r.Use(cors.Handler(cors.Options{
			AllowedOrigins: origins,
			AllowedMethods: []string{http.MethodGet, http.MethodHead},
			AllowedHeaders: []string{"*"},
			ExposedHeaders: []string{"ETag"},
			MaxAge:         86400,
		}))
	}
	r.Use(middleware.GetHead)
	r.NotFound(s.handle(noRoute))
	r.MethodNotAllowed(s.handle(wrongMethod))

	// Names may hold dots, so a {file} is parted from its ending by the handler.
	r.Get("/tiles/{dataset}/{style}/{z}/{x}/{file}", s.handle(s.tile))
	r.Group(func(r chi.Router) {
		r.Use(middleware.Compress(1))
		r.Get("/tiles/{dataset}/{file}", s.json(s.tileJSON))
		r.Get("/tiles/{dataset}/{style}/legend.json", s.json(s.legend))
		r.Get("/tiles/{dataset}/{style}/legend.svg", s.handle(s.legendPicture))
		r.Get("/tiles/{dataset}/{style}/legend.png", s.handle(s.legendPicture))
		r.Get("/tiles/{dataset}/{style}/inspect", s.json(s.inspect))
		r.Get("/tiles/{dataset}/{style}/figure.png", s.handle(s.figure))
		r.Get("/tiles/{dataset}/{style}/figure.gif", s.handle(s.figure))
		r.Get("/style.schema.json", s.json(schema))
		r.Get("/datasets/{file}", s.json(s.info))
		r.Get("/datasets/{dataset}/counts", s.json(s.counts))
		r.Get("/datasets/{dataset}/{z}/{x}/{file}", s.json(s.histogram))
		r.Get("/styles/{file}", s.json(s.style))
		r.Get("/catalog.json", s.json(s.list))
		r.Get("/health", s.json(health))
		page := viewer.Handler()
		r.Get("/", page.ServeHTTP)
		r.Get("/assets/*", page.ServeHTTP)
	})
	return r
}
