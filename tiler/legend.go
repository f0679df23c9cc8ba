package tiler

import (
	"net/http"
	"path"

	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode/png"
)

func (s *site) legend(r *http.Request) (any, error) {
	legend, _, err := s.legendOf(r)
	return legend, err
}

// legendPicture answers with SVG or PNG.
func (s *site) legendPicture(w *reply, r *http.Request) error {
	legend, scale, err := s.legendOf(r)
	switch {
	case err != nil:
	case path.Ext(r.URL.Path) == ".svg":
		w.tagged(r, "image/svg+xml", legend.SVG())
	default:
		w.tagged(r, "image/png", png.Encode(legend.Picture(scale)))
	}
	return err
}

func (s *site) legendOf(r *http.Request) (_ *pipeline.Legend, scale int, err error) {
	l, values, err := s.layer(r, param(r, "style"))
	if err != nil {
		return nil, 0, err
	}
	q := numbers{values: values}
	zoom, scale := q.zoom(), q.scale()
	if q.err != nil {
		return nil, 0, q.err
	}
	legend, err := l.Legend(r.Context(), zoom)
	return legend, scale, err
}
