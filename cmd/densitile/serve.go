package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/densitile/densitile/tiler"
)

type serveCmd struct {
	Paths   []string `arg:"" name:"path" help:".dtile files, or folders of them."`
	Styles  string   `env:"DENSITILE_STYLES" placeholder:"DIR" help:"A folder in which each NAME.json is a style."`
	Regions []string `env:"DENSITILE_REGIONS" placeholder:"PATH#OBJECT" sep:"none" help:"A boundary file that any style can be rebinned by, as regions=NAME; repeat for more."`
	Edit    bool     `env:"DENSITILE_EDIT" help:"Let the viewer edit styles, which the server then keeps in memory."`
	serverFlags

	opening string // The demo's tiler.Options.Opening.
}

// serverFlags are shared with demo.
type serverFlags struct {
	Listen     string        `env:"DENSITILE_LISTEN" default:"127.0.0.1:8080" help:"The address to listen on."`
	PublicURL  string        `env:"DENSITILE_PUBLIC_URL" placeholder:"URL" help:"Where clients reach the server. Default: from each request."`
	CORS       []string      `env:"DENSITILE_CORS" default:"*" help:"The origins whose pages may read tiles: *, a list, or none."`
	CacheSize  byteSize      `env:"DENSITILE_CACHE_SIZE" default:"256MiB" help:"Memory for rendered tiles; 0 turns the cache off."`
	MaxRenders int           `env:"DENSITILE_MAX_RENDERS" placeholder:"N" help:"How many requests may compute at once. Default: one for each core."`
	MaxQueue   int           `env:"DENSITILE_MAX_QUEUE" default:"${queue}" help:"How many more may wait; the rest get 503."`
	Timeout    time.Duration `env:"DENSITILE_TIMEOUT" default:"60s" help:"How long a request may wait and compute; it then gets 504."`
	LogFormat  string        `env:"DENSITILE_LOG_FORMAT" default:"text" enum:"text,json" help:"text or json."`
	LogLevel   slog.Level    `env:"DENSITILE_LOG_LEVEL" default:"info" placeholder:"LEVEL" help:"debug logs every request; info, warn and error less and less."`
	Pprof      string        `env:"DENSITILE_PPROF" placeholder:"ADDRESS" help:"Serve Go's profiles here, apart from the tiles."`
}

// Validate refuses the numbers that tiler.Options would take for its defaults.
func (f *serverFlags) Validate() error {
	if f.MaxRenders < 0 || f.MaxQueue < 1 {
		return errors.New("--max-renders and --max-queue must be at least 1")
	}
	if f.Timeout <= 0 {
		return errors.New("--timeout must be more than 0, such as 60s")
	}
	return nil
}

func (f *serverFlags) logger(out io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: f.LogLevel}
	if f.LogFormat == "json" {
		return slog.New(slog.NewJSONHandler(out, options))
	}
	return slog.New(slog.NewTextHandler(out, options))
}

// Limits that keep slow or idle clients from holding connections for ever.
const (
	readTimeout    = 30 * time.Second
	sendTimeout    = 60 * time.Second // beyond the time that an answer may take to make
	idleTimeout    = 120 * time.Second
	maxHeaderBytes = 64 << 10
	// profileHeaderTimeout is the profile server's only limit, since a profile takes as long as it is asked to.
	profileHeaderTimeout = 10 * time.Second
)

// shutdownGrace is how long requests in progress have to finish.
const shutdownGrace = 15 * time.Second

func (c *serveCmd) Run(ctx context.Context, con console) error {
	lowerHeapFloor := raiseHeapFloor()
	defer lowerHeapFloor()

	// Hangups are caught before the files are opened, so that an early one does not end the server.
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)

	logger := c.logger(con.log)
	tiles, err := tiler.Open(c.Paths, c.options(logger))
	if err != nil {
		return err
	}
	defer tiles.Close()
	go reloadAtEach(ctx, hangups, tiles)

	listener, err := listen(ctx, c.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	if c.Pprof != "" {
		profiles, err := serveProfiles(ctx, c.Pprof, logger)
		if err != nil {
			return errors.Join(err, listener.Close())
		}
		defer profiles.Close()
	}
	c.announce(con, logger, "http://"+listener.Addr().String(), tiles.Datasets())

	return serveUntilDone(ctx, listener, &http.Server{
		Handler:        tiles,
		ReadTimeout:    readTimeout,
		WriteTimeout:   readTimeout + c.Timeout + sendTimeout,
		IdleTimeout:    idleTimeout,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	})
}

func (c *serveCmd) options(logger *slog.Logger) tiler.Options {
	isNone := func(origin string) bool { return strings.TrimSpace(origin) == "none" }
	return tiler.Options{
		Styles:     c.Styles,
		Regions:    c.Regions,
		PublicURL:  c.PublicURL,
		CORS:       slices.DeleteFunc(c.CORS, isNone),
		CacheSize:  uint64(c.CacheSize),
		Edit:       c.Edit,
		Opening:    c.opening,
		MaxRenders: c.MaxRenders,
		MaxQueue:   c.MaxQueue,
		Timeout:    c.Timeout,
		Logger:     logger,
	}
}

// reloadAtEach has the server read its files again at each signal, until ctx ends.
func reloadAtEach(ctx context.Context, signals <-chan os.Signal, tiles *tiler.Server) {
	for {
		select {
		case <-signals:
			tiles.Reload()
		case <-ctx.Done():
			return
		}
	}
}

func listen(ctx context.Context, address string) (net.Listener, error) {
	var config net.ListenConfig
	return config.Listen(ctx, "tcp", address)
}

// serveUntilDone serves until ctx ends, and then gives the requests in progress shutdownGrace to finish.
func serveUntilDone(ctx context.Context, listener net.Listener, server *http.Server) error {
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return shutDown(context.WithoutCancel(ctx), server)
	}
}

func shutDown(ctx context.Context, server *http.Server) error {
	ctx, cancel := context.WithTimeout(ctx, shutdownGrace)
	defer cancel()
	if err := server.Shutdown(ctx); err != nil {
		return errors.Join(fmt.Errorf("requests were still running after %v", shutdownGrace), server.Close())
	}
	return nil
}

// announce says where the server is: as a log record for programs, or as URLs for a person to copy.
func (c *serveCmd) announce(con console, logger *slog.Logger, base string, datasets []string) {
	if c.LogFormat == "json" {
		logger.Info("listening", "url", base+"/", "datasets", datasets)
		return
	}
	con.logf("Viewer  %s/\n", base)
	for _, name := range datasets {
		con.logf("Tiles   %s/tiles/%s/default/{z}/{x}/{y}.png\n", base, url.PathEscape(name))
	}
}

// serveProfiles serves Go's profiles in the background, until the caller closes the server.
func serveProfiles(ctx context.Context, address string, logger *slog.Logger) (*http.Server, error) {
	listener, err := listen(ctx, address)
	if err != nil {
		return nil, fmt.Errorf("--pprof: %w", err)
	}
	router := chi.NewRouter()
	router.Mount("/debug", middleware.Profiler())
	server := &http.Server{Handler: router, ReadHeaderTimeout: profileHeaderTimeout}
	logger.Info("profiling", "url", "http://"+listener.Addr().String()+"/debug/pprof/")
	go server.Serve(listener) //nolint:errcheck // It ends when it is closed.
	return server, nil
}
