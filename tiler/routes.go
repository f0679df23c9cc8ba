package tiler

import (
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/go-chi/cors"
)

// routeRoots are the first parts of the paths of all routes.
var routeRoots = []string{"", "tiles", "datasets", "styles", "assets", "wmts", "catalog.json", "style.schema.json", "health", "metrics"}

func startsRoute(path string) bool {
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	return slices.Contains(routeRoots, first)
}

func (s *site) routes() http.Handler {
	r := chi.NewRouter()
	r.Use(middleware.GetHead)
	r.NotFound(s.handle("other", noRoute))
	refuseMethod := s.handle("other", wrongMethod)
	r.MethodNotAllowed(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Allow", "GET, HEAD")
		if r.URL.Path == "/styles" {
			w.Header().Set("Allow", http.MethodPost)
		}
		refuseMethod(w, r)
	})

	// Names may hold dots, so a {file} is parted from its ending by the handler.
	tile := s.handle("tile", s.tile)
	r.Get("/tiles/{dataset}/{style}/{z}/{x}/{file}", tile)
	r.Get("/metrics", s.metrics.handler.ServeHTTP)
	r.Post("/styles", s.handle("style", s.postStyle))
	r.Group(func(r chi.Router) {
		r.Use(middleware.Compress(1))
		for pattern, route := range map[string]struct {
			name    string
			handler handler
		}{
			"/health":                              {"other", asJSON(health)},
			"/catalog.json":                        {"catalog", asJSON(s.list)},
			"/style.schema.json":                   {"style", asJSON(schema)},
			"/styles/{file}":                       {"style", s.style},
			"/datasets/{file}":                     {"catalog", asJSON(s.info)},
			"/datasets/{dataset}/counts":           {"counts", s.gated(asJSON(s.counts))},
			"/datasets/{dataset}/stats":            {"counts", s.gated(asJSON(s.stats))},
			"/datasets/{dataset}/{z}/{x}/{file}":   {"counts", s.gated(asJSON(s.histogram))},
			"/tiles/{dataset}/{file}":              {"catalog", s.gated(asJSON(s.tileJSON))},
			"/tiles/{dataset}/{style}/legend.json": {"legend", s.gated(asJSON(s.legend))},
			"/tiles/{dataset}/{style}/legend.svg":  {"legend", s.gated(s.legendPicture)},
			"/tiles/{dataset}/{style}/legend.png":  {"legend", s.gated(s.legendPicture)},
			"/tiles/{dataset}/{style}/inspect":     {"inspect", s.gated(asJSON(s.inspect))},
			"/tiles/{dataset}/{style}/figure.png":  {"figure", s.gated(s.figure)},
			"/tiles/{dataset}/{style}/figure.gif":  {"figure", s.gated(s.figure)},
			"/wmts/1.0.0/WMTSCapabilities.xml":     {"catalog", s.gated(s.capabilities)},
		} {
			r.Get(pattern, s.handle(route.name, route.handler))
		}
		r.Get("/", s.page.ServeHTTP)
		r.Get("/assets/*", s.page.ServeHTTP)
	})
	return allowOrigins(s.options.CORS)(tilesFirst(tile, r))
}

// tilesFirst takes the plainest requests for tiles past the router, which is a
// good part of what a cached one costs. Their parameters come from tileParam.
func tilesFirst(tile, router http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		path := r.URL.Path
		plain := r.Method == http.MethodGet && r.URL.RawPath == "" && chi.RouteContext(r.Context()) == nil
		if plain && strings.HasPrefix(path, "/tiles/") && strings.Count(path, "/") == len(tileParams)-1 {
			tile.ServeHTTP(w, r)
		} else {
			router.ServeHTTP(w, r)
		}
	})
}

// tileParams names what lies between the slashes of a tile's path.
var tileParams = []string{"", "tiles", "dataset", "style", "z", "x", "file"}

func tileParam(path, name string) (value string) {
	for range slices.Index(tileParams, name) + 1 {
		value, path, _ = strings.Cut(path, "/")
	}
	return value
}

var anyOrigin = []string{"*"}

func allowOrigins(origins []string) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		if len(origins) == 0 {
			return next
		}
		checked := cors.Handler(cors.Options{
			AllowedOrigins: origins,
			AllowedMethods: []string{http.MethodGet, http.MethodHead},
			AllowedHeaders: []string{"*"},
			MaxAge:         86400,
		})(next)
		if !slices.Contains(origins, "*") {
			return checked
		}
		// One answer for every origin needs no Vary, so a shared cache keeps one copy.
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodOptions {
				checked.ServeHTTP(w, r)
				return
			}
			if r.Method != http.MethodPost {
				w.Header()["Access-Control-Allow-Origin"] = anyOrigin
			}
			next.ServeHTTP(w, r)
		})
	}
}
