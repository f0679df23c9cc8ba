package tiler

import (
	"context"
	"net/http"
	"strconv"
	"strings"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/catalog"
	"github.com/densitile/densitile/tiler/internal/encode"
)

// PNG draws a window of a layer. For a tile, the bytes are those that a Server sends.
func PNG(ctx context.Context, layer *pipeline.Layer, window pipeline.Window) ([]byte, error) {
	return encode.PNG.Encode(ctx, layer, window, encode.KeepBlank)
}

// MVT returns a tile of a layer as a Mapbox Vector Tile, which is not compressed. The window must be one tile.
func MVT(ctx context.Context, layer *pipeline.Layer, window pipeline.Window) ([]byte, error) {
	return encode.MVT.Encode(ctx, layer, window, encode.KeepBlank)
}

// A tileRequest is all that the bytes of a tile depend on.
type tileRequest struct {
	layer    *catalog.Layer
	window   pipeline.Window
	encoding *encode.Encoding
}

// tile answers with 304, or from the cache, or else by rendering.
func (s *site) tile(w *reply, r *http.Request) error {
	tile, p, err := s.requestedTile(r)
	if err != nil {
		return err
	}

	w.etag = tile.etag()
	w.cacheControl = revalidate
	if p.Get("v") == tile.layer.Version { // Any change to the tile would change this URL too.
		w.cacheControl = immutable
	}
	w.negotiated = tile.encoding.Gzipped
	if clientHas(r, w.etag) {
		w.status = http.StatusNotModified
		return nil
	}

	w.contentType = tile.encoding.MediaType
	if mayWork(r) {
		w.body, err = s.tiles.get(r.Context(), w.etag, func(ctx context.Context) ([]byte, error) {
			return s.render(ctx, tile)
		})
	} else {
		err = s.cachedTile(w)
	}
	if err != nil || !w.negotiated {
		return err
	}
	if w.gzipped = acceptsGzip(r); !w.gzipped {
		w.body, err = encode.Gunzip(w.body)
	}
	return err
}

// cachedTile fills in the body that a reply's ETag names, or returns errNeedsWork.
func (s *site) cachedTile(w *reply) error {
	body, ok := s.tiles.hit(w.etag)
	if !ok {
		return errNeedsWork
	}
	w.body = body
	return nil
}

// requestedTile reads a request for tilePattern, whose {file} is y, then perhaps "@2x", then an encoding's ending.
func (s *site) requestedTile(r *http.Request) (tileRequest, params, error) {
	stem, encoding := encode.CutEnding(pathParam(r, "file"))
	if encoding == nil {
		return tileRequest{}, params{}, unknownPath(r)
	}
	layer, p, err := s.requestedLayer(r)
	if err != nil {
		return tileRequest{}, params{}, err
	}

	y, doubled := strings.CutSuffix(stem, "@2x")
	window, err := tileWindow(r, y)
	if err != nil {
		return tileRequest{}, params{}, err
	}
	window.Scale = 1
	if doubled && !encoding.Vector {
		window.Scale = 2
	}
	if p.Has("frame") {
		window.Frame, err = p.frame(layer.Frames())
		if err != nil {
			return tileRequest{}, params{}, err
		}
	}
	return tileRequest{layer: layer, window: window, encoding: encoding}, p, nil
}

// render makes a tile as the cache keeps it, in its turn at the gate.
func (s *site) render(ctx context.Context, tile tileRequest) (data []byte, err error) {
	err = s.gate.Do(ctx, gate.Quick, func(ctx context.Context) error {
		timer := prometheus.NewTimer(s.metrics.renderingTime)
		defer timer.ObserveDuration()
		data, err = tile.encoding.Encode(ctx, tile.layer.Layer, tile.window, encode.KeepBlank)
		if err == nil && tile.encoding.Gzipped {
			data = encode.Gzip(data)
		}
		return err
	})
	return data, err
}

// etag names the bytes of a tile without rendering it, and is its key in the cache too. It reads
// "TAG-z-x-y-pixelRatio-frame", with an ending after that for any encoding but the default.
// It is weak if it names the tile both compressed and not.
func (t tileRequest) etag() string {
	corner := t.window.Pixels.Min.Div(dtile.TileSize)

	tag := make([]byte, 0, 64) // It fits on the stack, so that only the string is allocated.
	if t.encoding.Gzipped {
		tag = append(tag, "W/"...)
	}
	tag = append(tag, '"')
	tag = append(tag, t.layer.Tag...)
	for _, n := range [...]int{t.window.Zoom, corner.X, corner.Y, t.window.Scale, t.window.Frame} {
		tag = append(tag, '-')
		tag = strconv.AppendInt(tag, int64(n), 10)
	}
	if t.encoding != encode.Default {
		tag = append(tag, t.encoding.Ending...)
	}
	tag = append(tag, '"')
	return string(tag)
}
