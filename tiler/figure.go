package tiler

import (
	"context"
	"net/http"
	"path"

	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode/gif"
	"github.com/densitile/densitile/tiler/internal/encode/png"
)

// figureLimit is the most pixels along a side of a figure over HTTP.
const figureLimit = 4096

// Figure draws a finished figure: a GIF if the options animate it, and otherwise a PNG.
func Figure(ctx context.Context, layer *pipeline.Layer, options pipeline.FigureOptions) ([]byte, error) {
	figure, err := layer.Figure(ctx, options)
	if err != nil {
		return nil, err
	}
	if options.Animate {
		return gif.Encode(ctx, figure.Frames, figure.Interval)
	}
	return png.Encode(figure.Frames[0]), nil
}

func (s *site) figure(w *reply, r *http.Request) error {
	l, values, err := s.layer(r, param(r, "style"))
	if err != nil {
		return err
	}
	format := path.Ext(r.URL.Path)[1:]
	q := numbers{values: values}
	options := pipeline.FigureOptions{Width: q.whole("width", 0), Scale: q.scale(), Box: q.box(), Animate: format == "gif", Limit: figureLimit}
	if values.Has("z") {
		options.Zoom = new(q.zoom())
	}
	if q.err != nil || w.unchanged(r, `"`+digest(l.tag, format, values.Encode())+`"`, revalidate) {
		return q.err
	}
	w.contentType = "image/" + format
	w.body, err = Figure(r.Context(), l.Layer, options)
	return blame(err)
}
