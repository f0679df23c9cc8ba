// Package tiler serves layers as z/x/y tiles over HTTP, and exports them as
// files. docs/server.md lists the routes.
package tiler

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/viewer"
)

// DefaultMaxQueue is how many requests may wait for their turn to render.
const DefaultMaxQueue = 256

// Options are the flags of `densitile serve`. The zero value serves the
// built-in styles with no cache and no CORS.
type Options struct {
	// Styles is a folder in which each NAME.json is a style. The boundary files
	// that they name must be inside it.
	Styles string
	// PublicURL is where clients reach the server. By default it is taken from each request.
	PublicURL string
	// CORS lists the origins whose pages may read the answers; "*" is all.
	CORS []string
	// CacheSize bounds the bytes of tiles that are kept.
	CacheSize uint64
	// Edit lets the viewer post styles.
	Edit bool
	// MaxRenders is how many requests may compute at once, by default one for
	// each core. MaxQueue more may wait, and the rest are answered 503.
	MaxRenders, MaxQueue int
	// Logger is told of reloads and failures, and at debug level of requests; nil means slog.Default.
	Logger *slog.Logger
}

// A Server is an http.Handler for a set of datasets. It follows their files as they change.
type Server struct {
	options Options
	log     *slog.Logger
	prefix  string // the path of PublicURL
	tiles   *cache
	gate    *gate
	metrics *metrics
	posted  *otter.Cache[string, *grammar.Style]
	page    http.Handler

	loader   *loader
	watching sync.WaitGroup
	retiring sync.WaitGroup
	stop     context.CancelFunc

	mu      sync.RWMutex
	current *site // nil once closed
}

// A site is the server with one catalog. A request stays with the site that it
// began on, so a reload changes nothing under it.
type site struct {
	*Server
	catalog  *catalog
	router   http.Handler
	requests sync.WaitGroup
}

// Open serves the .dtile files at paths, and those in any folders among them.
// Each dataset is named after its file.
func Open(paths []string, o Options) (*Server, error) {
	public, err := parsePublicURL(o.PublicURL)
	if err != nil {
		return nil, err
	}
	o.PublicURL = strings.TrimRight(o.PublicURL, "/")
	s := &Server{options: o, log: cmp.Or(o.Logger, slog.Default()), prefix: strings.TrimRight(public.Path, "/"), page: viewer.Handler()}
	s.loader = &loader{paths: slices.Clone(paths), stylesDir: o.Styles, log: s.log}
	first, err := s.loader.first(context.Background())
	if err != nil {
		return nil, err
	}
	s.tiles, s.posted = newCache(o.CacheSize), newPostedStyles()
	s.gate = newGate(cmp.Or(max(o.MaxRenders, 0), runtime.GOMAXPROCS(0)), cmp.Or(max(o.MaxQueue, 0), DefaultMaxQueue))
	s.metrics = newMetrics(s)
	s.publish(first)
	ctx, stop := context.WithCancel(context.Background())
	s.stop = stop
	s.watching.Go(func() { s.loader.watch(ctx, s.publish) })
	return s, nil
}

// publish serves a catalog from now on, or with nil nothing. The one before is
// released when its last request has ended.
func (s *Server) publish(c *catalog) {
	var next *site
	if c != nil {
		next = &site{Server: s, catalog: c}
		next.router = next.routes()
	}
	s.mu.Lock()
	previous := s.current
	s.current = next
	s.mu.Unlock()
	if previous != nil {
		s.retiring.Go(func() {
			previous.requests.Wait()
			previous.catalog.release(s.log)
		})
	}
}

// enter returns the current site, or nil. The caller must then call requests.Done.
func (s *Server) enter() *site {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.current != nil {
		s.current.requests.Add(1)
	}
	return s.current
}

// ServeHTTP implements http.Handler.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	at := s.enter()
	if at == nil {
		http.Error(w, "the server is closed", http.StatusServiceUnavailable)
		return
	}
	defer at.requests.Done()
	switch {
	case !hasPrefix(r.URL.Path, s.prefix): // A proxy may pass the public path on, or strip it.
		at.router.ServeHTTP(w, r)
	case r.URL.Path == s.prefix:
		http.Redirect(w, r, s.prefix+"/", http.StatusMovedPermanently)
	default:
		http.StripPrefix(s.prefix, at.router).ServeHTTP(w, r)
	}
}

// Datasets returns the names of the datasets, sorted.
func (s *Server) Datasets() []string {
	at := s.enter()
	if at == nil {
		return nil
	}
	defer at.requests.Done()
	return at.catalog.datasetNames()
}

// Close waits for the requests in progress, and closes the datasets.
func (s *Server) Close() error {
	s.stop()
	s.watching.Wait()
	s.publish(nil)
	s.retiring.Wait()
	s.tiles.close()
	s.posted.StopAllGoroutines()
	return nil
}
