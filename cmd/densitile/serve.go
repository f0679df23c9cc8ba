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
	"slices"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/densitile/densitile/tiler"
)

type serveCmd struct {
	Paths  []string `arg:"" name:"path" help:".dtile files, or folders of them."`
	Styles string   `env:"DENSITILE_STYLES" placeholder:"DIR" help:"A folder in which each NAME.json is a style."`
	Edit   bool     `env:"DENSITILE_EDIT" help:"Let the viewer edit styles, which the server then keeps in memory."`
	serverFlags
}

// serverFlags are shared with demo.
type serverFlags struct {
	Listen     string     `env:"DENSITILE_LISTEN" default:"127.0.0.1:8080" help:"The address to listen on."`
	PublicURL  string     `env:"DENSITILE_PUBLIC_URL" placeholder:"URL" help:"Where clients reach the server. Default: from each request."`
	CORS       []string   `env:"DENSITILE_CORS" default:"*" help:"The origins whose pages may read tiles: *, a list, or none."`
	CacheSize  byteSize   `env:"DENSITILE_CACHE_SIZE" default:"256MiB" help:"Memory for rendered tiles; 0 turns the cache off."`
	MaxRenders int        `env:"DENSITILE_MAX_RENDERS" placeholder:"N" help:"How many requests may compute at once. Default: one for each core."`
	MaxQueue   int        `env:"DENSITILE_MAX_QUEUE" default:"${queue}" help:"How many more may wait; the rest get 503."`
	LogFormat  string     `env:"DENSITILE_LOG_FORMAT" default:"text" enum:"text,json" help:"text or json."`
	LogLevel   slog.Level `env:"DENSITILE_LOG_LEVEL" default:"info" placeholder:"LEVEL" help:"debug logs every request; info, warn and error less and less."`
	Pprof      string     `env:"DENSITILE_PPROF" placeholder:"ADDRESS" help:"Serve Go's profiles here, apart from the tiles."`
}

// Validate refuses the numbers that tiler.Options would take for its defaults.
func (f *serverFlags) Validate() error {
	if f.MaxRenders < 0 || f.MaxQueue < 1 {
		return errors.New("--max-renders and --max-queue must be at least 1")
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

// shutdownGrace is how long requests in progress have to finish.
const shutdownGrace = 15 * time.Second

func (c *serveCmd) Run(ctx context.Context, con console) error {
	defer raiseHeapFloor()()
	logger := c.logger(con.log)
	handler, err := tiler.Open(c.Paths, tiler.Options{
		Styles: c.Styles, PublicURL: c.PublicURL, CacheSize: uint64(c.CacheSize), Logger: logger,
		Edit: c.Edit, MaxRenders: c.MaxRenders, MaxQueue: c.MaxQueue,
		CORS: slices.DeleteFunc(c.CORS, func(origin string) bool { return origin == "none" }),
	})
	if err != nil {
		return err
	}
	defer handler.Close()
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", c.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	server := &http.Server{
		Handler:        handler,
		ReadTimeout:    30 * time.Second,
		WriteTimeout:   60 * time.Second,
		MaxHeaderBytes: 64 << 10,
		IdleTimeout:    120 * time.Second,
		ErrorLog:       slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}
	if c.Pprof != "" {
		profiles, err := serveProfiles(ctx, c.Pprof, logger)
		if err != nil {
			return errors.Join(err, listener.Close())
		}
		defer profiles.Close()
	}
	c.announce(con, logger, "http://"+listener.Addr().String(), handler.Datasets())

	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if err := server.Shutdown(grace); err != nil {
		return errors.Join(fmt.Errorf("requests were still running after %v", shutdownGrace), server.Close())
	}
	return nil
}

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

func serveProfiles(ctx context.Context, address string, logger *slog.Logger) (*http.Server, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("--pprof: %w", err)
	}
	router := chi.NewRouter()
	router.Mount("/debug", middleware.Profiler())
	server := &http.Server{Handler: router, ReadHeaderTimeout: 10 * time.Second}
	logger.Info("profiling", "url", "http://"+listener.Addr().String()+"/debug/pprof/")
	go server.Serve(listener) //nolint:errcheck // It ends when it is closed.
	return server, nil
}
