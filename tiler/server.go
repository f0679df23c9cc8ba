// Package tiler serves layers as z/x/y tiles over HTTP, and exports them as
// files. docs/server.md lists the routes.
package tiler

import (
	"context"
	"log/slog"
	"net/http"
	"net/url"
	"runtime"
	"sync"
	"time"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/tiler/internal/address"
	"github.com/densitile/densitile/tiler/internal/catalog"
	"github.com/densitile/densitile/viewer"
)

// DefaultMaxQueue is how many requests may wait for their turn to render.
const DefaultMaxQueue = 256

// DefaultTimeout is how long a request may wait and compute.
const DefaultTimeout = time.Minute

// Options are the flags of `densitile serve`. The zero value serves the
// built-in styles with no cache and no CORS.
type Options struct {
	// Styles is a folder in which each NAME.json is a style. The boundary files
	// that they name must be inside it.
	Styles string
	// Regions lists boundary files, each as PATH or PATH#OBJECT, that a URL can rebin any
	// style by. Each is named after its object, or else after its file.
	Regions []string
	// PublicURL is where clients reach the server. By default it is taken from each request.
	PublicURL string
	// CORS lists the origins whose pages may read the answers, such as https://example.org; "*" is all.
	CORS []string
	// CacheSize bounds the bytes of tiles that are kept.
	CacheSize uint64
	// Edit lets the viewer post styles.
	Edit bool
	// Opening is what the viewer shows if its URL has no fragment, such as "dataset=trips&value=mean:fare".
	Opening string
	// MaxRenders is how many requests may compute at once, by default one for
	// each core. Long work, such as a figure, never has them all, so 1 is taken as 2.
	// MaxQueue more of each kind of work may wait, and the rest are answered 503.
	MaxRenders, MaxQueue int
	// Timeout is how long a request may wait and compute, by default DefaultTimeout. Its work is then
	// stopped, and it is answered 504. An http.Server's WriteTimeout should be longer.
	Timeout time.Duration
	// Logger is told of reloads and failures, and at debug level of requests; nil means slog.Default.
	Logger *slog.Logger
}

// withDefaults fills in what was left out.
func (o Options) withDefaults() Options {
	if o.MaxRenders <= 0 {
		o.MaxRenders = runtime.GOMAXPROCS(0)
	}
	if o.MaxQueue <= 0 {
		o.MaxQueue = DefaultMaxQueue
	}
	if o.Timeout <= 0 {
		o.Timeout = DefaultTimeout
	}
	if o.Logger == nil {
		o.Logger = slog.Default()
	}
	return o
}

// A Server is an http.Handler for a set of datasets. It follows their files as they change.
type Server struct {
	options Options
	log     *slog.Logger
	public  *url.URL // PublicURL with no final slash, or empty
	posting *http.CrossOriginProtection
	tiles   *cache
	gate    *gate.Gate
	metrics *metrics
	posted  catalog.Posted
	viewer  http.Handler

	loader       *catalog.Loader
	stopWatching context.CancelFunc
	watching     sync.WaitGroup // the goroutine that follows the files
	retiring     sync.WaitGroup // the goroutines that wait to release an earlier catalog

	mu      sync.RWMutex // guards current
	current *site        // nil once closed
}

// A site is the server with one catalog. A request stays with the site that it
// began on, so a reload changes nothing under it.
type site struct {
	*Server
	catalog  *catalog.Catalog
	router   http.Handler
	requests sync.WaitGroup // those in progress
}

// Open serves the .dtile files at paths, and those in any folders among them.
// Each dataset is named after its file.
func Open(paths []string, o Options) (*Server, error) {
	public, err := address.ParsePublic(o.PublicURL)
	if err != nil {
		return nil, err
	}
	o.CORS, err = address.ParseOrigins(o.CORS)
	if err != nil {
		return nil, err
	}
	posting, err := allowPostsFrom(public)
	if err != nil {
		return nil, err
	}
	o = o.withDefaults()
	loader := catalog.NewLoader(paths, o.Styles, o.Regions, o.Logger)
	first, err := loader.First(context.Background())
	if err != nil {
		return nil, err
	}

	ctx, stopWatching := context.WithCancel(context.Background())
	s := &Server{
		options:      o,
		log:          o.Logger,
		public:       public,
		posting:      posting,
		tiles:        newCache(o.CacheSize),
		gate:         gate.New(o.MaxRenders, o.MaxQueue),
		viewer:       viewer.Handler(),
		loader:       loader,
		stopWatching: stopWatching,
	}
	s.metrics = newMetrics(s)
	s.publish(first)
	s.watching.Go(func() { loader.Watch(ctx, s.publish) })
	return s, nil
}

// publish serves a catalog from now on.
func (s *Server) publish(c *catalog.Catalog) {
	next := &site{Server: s, catalog: c}
	next.router = next.routes()
	s.replaceSite(next)
}

// replaceSite sends new requests to next, or refuses them if next is nil. The catalog of the site before is
// released when its last request has ended; replaceSite does not wait for that.
func (s *Server) replaceSite(next *site) {
	s.mu.Lock()
	previous := s.current
	s.current = next
	s.mu.Unlock()

	if previous == nil {
		return
	}
	s.retiring.Go(func() {
		previous.requests.Wait()
		previous.catalog.Release(s.log)
	})
}

// enter returns the current site, whose datasets stay open until the caller calls leave.
// It returns nil if the server is closed.
func (s *Server) enter() *site {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.current != nil {
		s.current.requests.Add(1)
	}
	return s.current
}

func (s *site) leave() {
	s.requests.Done()
}

// ServeHTTP implements http.Handler.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	site := s.enter()
	if site == nil {
		http.Error(w, "the server is closed", http.StatusServiceUnavailable)
		return
	}
	defer site.leave()

	// A proxy may pass the public path on, or strip it.
	switch {
	case !startsWithPublicPath(r.URL.Path, s.public.Path):
		site.router.ServeHTTP(w, r)
	case r.URL.Path == s.public.Path:
		http.Redirect(w, r, s.public.EscapedPath()+"/", http.StatusMovedPermanently)
	default:
		http.StripPrefix(s.public.Path, site.router).ServeHTTP(w, r)
	}
}

// Datasets returns the names of the datasets, sorted.
func (s *Server) Datasets() []string {
	site := s.enter()
	if site == nil {
		return nil
	}
	defer site.leave()
	return site.catalog.DatasetNames()
}

// Reload has every file read again, whether or not it seems to have changed. It does not wait for that.
func (s *Server) Reload() {
	s.loader.Reload()
}

// Close waits for the requests in progress, and closes the datasets.
func (s *Server) Close() error {
	s.stopWatching()
	s.watching.Wait()
	s.replaceSite(nil)
	s.retiring.Wait()
	s.tiles.close()
	return nil
}
