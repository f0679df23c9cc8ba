package tiler

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/densitile/densitile/internal/figurefile"
	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/catalog"
	"github.com/densitile/densitile/tiler/internal/encode"
)

// figureLimit is the most pixels along a side of a figure over HTTP.
const figureLimit = 4096

// Figure draws a finished figure: a GIF or an SVG if the options ask for one, and otherwise a PNG.
func Figure(ctx context.Context, layer *pipeline.Layer, options pipeline.FigureOptions) ([]byte, error) {
	return encode.Figure(ctx, layer, options)
}

// figureAs returns the handler for figures in a format. Figures are not cached, but a 304 needs no drawing.
func (s *site) figureAs(format figurefile.Format) handler {
	formatName := strings.TrimPrefix(format.Ending, ".")
	return func(w *reply, r *http.Request) error {
		layer, p, err := s.requestedLayer(r)
		if err != nil {
			return err
		}
		options, err := figureOptions(p, format)
		if err != nil {
			return err
		}

		asked, err := json.Marshal(options)
		if err != nil {
			return err
		}
		w.etag = `"` + catalog.Digest(layer.Tag, formatName, string(asked)) + `"`
		if format == figurefile.Drawing {
			w.etag = "W/" + w.etag // Text may be compressed on its way out.
		}
		w.cacheControl = revalidate
		if clientHas(r, w.etag) {
			w.status = http.StatusNotModified
			return nil
		}

		w.contentType = format.MediaType
		err = s.gate.Do(r.Context(), gate.Bulky, func(ctx context.Context) (err error) {
			w.body, err = encode.Figure(ctx, layer.Layer, options)
			return err
		})
		if err != nil {
			return badRequestUnlessDamaged(err)
		}
		return nil
	}
}

func figureOptions(p params, format figurefile.Format) (pipeline.FigureOptions, error) {
	width, err := p.intOr("width", 0)
	if err != nil {
		return pipeline.FigureOptions{}, err
	}
	pixelRatio, err := p.pixelRatio()
	if err != nil {
		return pipeline.FigureOptions{}, err
	}
	box, err := p.box()
	if err != nil {
		return pipeline.FigureOptions{}, err
	}
	zoom, err := p.zoom()
	if err != nil {
		return pipeline.FigureOptions{}, err
	}
	outlines, err := p.flag("outlines")
	if err != nil {
		return pipeline.FigureOptions{}, err
	}

	options := pipeline.FigureOptions{
		Box:      box,
		Width:    width,
		Scale:    pixelRatio,
		Animate:  format.Animated,
		Every:    p.Get("every"),
		Limit:    figureLimit,
		Title:    p.Get("title"),
		Outlines: outlines,
		SVG:      format == figurefile.Drawing,
	}
	if p.Has("z") {
		options.Zoom = &zoom
	}
	return options, nil
}
