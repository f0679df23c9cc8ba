package tiler

import (
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/go-chi/cors"

	"github.com/densitile/densitile/internal/figurefile"
	"github.com/densitile/densitile/internal/gate"
)

// tilePattern is the route of tiles. Here and below, the handler parts a {file} from its ending, because names
// may hold dots.
const tilePattern = "/tiles/{dataset}/{style}/{z}/{x}/{file}"

// A route answers GET and HEAD for a pattern.
type route struct {
	pattern string
	label   string // in the metrics
	handler handler
}

// documentRoutes lists the routes that are compressed on their way out, if they are text.
// Those that compute wait for their turn at the gate. Quick ones change class while they make a layer, find a scale or
// draw a figure.
func (s *site) documentRoutes() []route {
	const layer = "/tiles/{dataset}/{style}"
	quick := func(h handler) handler { return s.inTurn(gate.Quick, h) }
	long := func(h handler) handler { return s.inTurn(gate.Long, h) }
	routes := []route{
		{"/health", "other", asJSON(health)},
		{"/catalog.json", "catalog", asJSON(s.listCatalog)},
		{"/style.schema.json", "style", asJSON(styleSchema)},
		{"/styles/{file}", "style", s.styleSource},

		{"/datasets/{file}", "catalog", asJSON(s.datasetInfo)},
		{"/datasets/{dataset}/counts", "counts", long(asJSON(s.counts))},
		{"/datasets/{dataset}/timeline", "counts", long(asJSON(s.timeline))},
		{"/datasets/{dataset}/stats", "counts", long(asJSON(s.stats))},
		{"/datasets/{dataset}/{z}/{x}/{file}", "counts", long(asJSON(s.histogram))},

		{"/tiles/{dataset}/{file}", "catalog", quick(asJSON(s.tileJSON))},
		{"/wmts/1.0.0/WMTSCapabilities.xml", "catalog", long(s.capabilities)},

		{layer + "/vector.json", "catalog", quick(asJSON(s.vectorTileJSON))},
		{layer + "/maplibre.json", "catalog", quick(asJSON(s.mapLibreStyle))},
		{layer + "/inspect", "inspect", quick(asJSON(s.inspect))},
		{layer + "/legend.json", "legend", quick(asJSON(s.legendJSON))},
		{layer + "/legend.svg", "legend", quick(s.legendSVG)},
		{layer + "/legend" + figurefile.Still.Ending, "legend", quick(s.legendPicture)},
	}
	for _, format := range figurefile.Formats {
		routes = append(routes, route{layer + "/figure" + format.Ending, "figure", quick(s.figureAs(format))})
	}
	return routes
}

// routes returns the handler for every request to the site.
func (s *site) routes() http.Handler {
	router := chi.NewRouter()
	router.Use(middleware.GetHead)
	router.NotFound(s.handle("other", noRoute))
	router.MethodNotAllowed(withAllow(s.handle("other", wrongMethod)))

	tiles := s.handle("tile", s.atHandFirst(s.tile))
	router.Get(tilePattern, tiles)
	router.Post("/styles", s.handle("style", s.postStyle))

	compressed := router.With(compressText)
	compressed.Get("/metrics", s.metrics.handler.ServeHTTP)
	for _, route := range s.documentRoutes() {
		compressed.Get(route.pattern, s.handle(route.label, route.handler))
	}
	compressed.Get("/", s.viewer.ServeHTTP)
	compressed.Get("/assets/*", s.viewer.ServeHTTP)

	return allowOrigins(s.options.CORS, tilesFirst(tiles, router))
}

// routeRoots has the first part of the path of every route.
var routeRoots = []string{
	"", "assets", "catalog.json", "datasets", "health", "metrics", "style.schema.json", "styles", "tiles", "wmts",
}

// startsRoute reports whether a path begins as some route does.
func startsRoute(path string) bool {
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	return slices.Contains(routeRoots, first)
}

// tilesFirst takes plain requests for tiles past the router, which is a good part of what a cached tile costs.
// pathParam then reads their parameters straight from the path.
func tilesFirst(tiles, router http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if isPlainTileRequest(r) {
			tiles.ServeHTTP(w, r)
			return
		}
		router.ServeHTTP(w, r)
	})
}

// isPlainTileRequest reports whether a request is a GET of tilePattern that needs nothing of the router.
func isPlainTileRequest(r *http.Request) bool {
	oddlyEscaped := r.URL.RawPath != ""
	underAnotherRouter := chi.RouteContext(r.Context()) != nil
	if r.Method != http.MethodGet || oddlyEscaped || underAnotherRouter {
		return false
	}
	return strings.HasPrefix(r.URL.Path, "/tiles/") && strings.Count(r.URL.Path, "/") == len(tilePathParts)-1
}

// withAllow tells a client that used the wrong method the right one.
func withAllow(next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		allowed := "GET, HEAD"
		if r.URL.Path == "/styles" {
			allowed = http.MethodPost
		}
		w.Header().Set("Allow", allowed)
		next(w, r)
	}
}

// allowOrigins lets pages from some origins read the answers to GET and HEAD.
func allowOrigins(origins []string, next http.Handler) http.Handler {
	if len(origins) == 0 {
		return next
	}
	const secondsInDay = 86400
	withCORS := cors.Handler(cors.Options{
		AllowedOrigins: origins,
		AllowedMethods: []string{http.MethodGet, http.MethodHead},
		AllowedHeaders: []string{"*"},
		MaxAge:         secondsInDay,
	})
	byOrigin := withCORS(next)
	if !slices.Contains(origins, "*") {
		return byOrigin
	}

	// One answer for every origin needs no Vary, so a shared cache keeps one copy.
	// The library always adds Vary, so it is left only the preflight requests.
	anyOrigin := []string{"*"}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodOptions {
			byOrigin.ServeHTTP(w, r)
			return
		}
		if r.Method != http.MethodPost {
			w.Header()["Access-Control-Allow-Origin"] = anyOrigin
		}
		next.ServeHTTP(w, r)
	})
}
