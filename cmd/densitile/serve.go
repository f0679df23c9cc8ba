package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/tiler"
)

type serveCmd struct {
	Paths  []string `arg:"" name:"path" help:".dtile files, or folders of them."`
	Styles string   `env:"DENSITILE_STYLES" placeholder:"DIR" help:"A folder in which each NAME.json is a style."`
	serverFlags
}

// serverFlags are shared with demo.
type serverFlags struct {
	Listen    string   `env:"DENSITILE_LISTEN" default:"127.0.0.1:8080" help:"The address to listen on."`
	PublicURL string   `env:"DENSITILE_PUBLIC_URL" placeholder:"URL" help:"Where clients reach the server. Default: from each request."`
	CORS      []string `env:"DENSITILE_CORS" default:"*" help:"The origins whose pages may read tiles: *, a list, or none."`
	CacheSize byteSize `env:"DENSITILE_CACHE_SIZE" default:"256MiB" help:"Memory for rendered tiles; 0 turns the cache off."`
}

type byteSize uint64

func (b *byteSize) UnmarshalText(text []byte) error {
	n, err := humanize.ParseBytes(string(text))
	if *b = byteSize(n); err != nil {
		return fmt.Errorf("%q is not a size such as 256MiB", text)
	}
	return nil
}

// shutdownGrace is how long requests in progress have to finish.
const shutdownGrace = 15 * time.Second

func (c *serveCmd) Run(ctx context.Context, con console) error {
	logger := slog.New(slog.NewTextHandler(con.log, nil))
	handler, err := tiler.Open(c.Paths, tiler.Options{
		Styles: c.Styles, PublicURL: c.PublicURL, CacheSize: uint64(c.CacheSize), Logger: logger,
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
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      60 * time.Second,
		IdleTimeout:       120 * time.Second,
		ErrorLog:          slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}
	base := "http://" + listener.Addr().String()
	con.logf("Viewer  %s/\n", base)
	for _, name := range handler.Datasets() {
		con.logf("Tiles   %s/tiles/%s/default/{z}/{x}/{y}.png\n", base, url.PathEscape(name))
	}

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
