package tiler

import (
	"context"
	"image"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode/png"
)

// PNG draws a window of a layer. For a tile, the bytes are those that a Server sends.
func PNG(ctx context.Context, layer *pipeline.Layer, window pipeline.Window) ([]byte, error) {
	picture := pictures.Get()
	if window.Pixels.Dx()*window.Pixels.Dy() <= dtile.TileSize*dtile.TileSize {
		defer pictures.Put(picture)
	}
	if err := layer.Draw(ctx, picture, window); err != nil {
		return nil, err
	}
	return png.Encode(picture), nil
}

var pictures = pool.New[image.NRGBA]()

func (s *site) tile(w *reply, r *http.Request) error {
	y, err := stem(r, ".png")
	if err != nil {
		return err
	}
	l, values, err := s.layer(r, param(r, "style"))
	if err != nil {
		return err
	}
	y, fine := strings.CutSuffix(y, "@2x")
	window, err := tileAt(r, y)
	if err != nil {
		return err
	}
	if window.Scale = 1; fine {
		window.Scale = 2
	}
	if q := (numbers{values: values}); values.Has("frame") {
		if window.Frame = q.within("frame", 0, l.Frames()-1); q.err != nil {
			return q.err
		}
	}
	etag, cacheControl := l.etag(window), revalidate
	if values.Get("v") == l.version {
		cacheControl = immutable
	}
	if w.unchanged(r, etag, cacheControl) {
		return nil
	}
	w.contentType = "image/png"
	w.body, err = s.tiles.get(r.Context(), etag, func(ctx context.Context) (tile []byte, err error) {
		err = s.gate.do(ctx, func() error {
			defer prometheus.NewTimer(s.metrics.renders).ObserveDuration()
			tile, err = PNG(ctx, l.Layer, window)
			return err
		})
		return tile, err
	})
	return err
}

// layer returns the path's dataset under a style, and the request's query.
func (s *site) layer(r *http.Request, styleName string) (*layer, url.Values, error) {
	d, values, err := s.dataset(r)
	if err != nil {
		return nil, nil, err
	}
	style, err := s.findStyle(styleName)
	if err != nil {
		return nil, nil, err
	}
	l, err := d.layer(style, values)
	return l, values, err
}

// etag names the bytes of a tile without rendering it.
func (l *layer) etag(w pipeline.Window) string {
	tag := append(append(make([]byte, 0, 64), '"'), l.tag...)
	for _, n := range [...]int{w.Zoom, w.Pixels.Min.X / dtile.TileSize, w.Pixels.Min.Y / dtile.TileSize, w.Scale, w.Frame} {
		tag = strconv.AppendInt(append(tag, '-'), int64(n), 10)
	}
	return string(append(tag, '"'))
}
