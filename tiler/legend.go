package tiler

import (
	"net/http"

	"github.com/densitile/densitile/internal/figurefile"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode"
)

func (s *site) legendJSON(r *http.Request) (any, error) {
	legend, _, err := s.requestedLegend(r)
	return legend, err
}

func (s *site) legendSVG(w *reply, r *http.Request) error {
	legend, _, err := s.requestedLegend(r)
	if err != nil {
		return err
	}
	w.setDocument(r, "image/svg+xml", legend.SVG())
	return nil
}

func (s *site) legendPicture(w *reply, r *http.Request) error {
	legend, pixelRatio, err := s.requestedLegend(r)
	if err != nil {
		return err
	}
	picture, err := encode.Still(r.Context(), legend.Picture(pixelRatio))
	if err != nil {
		return err
	}
	w.setDocument(r, figurefile.Still.MediaType, picture)
	return nil
}

// requestedLegend returns the legend of the request's layer, zoom and pixel ratio, and that pixel ratio.
func (s *site) requestedLegend(r *http.Request) (legend *pipeline.Legend, pixelRatio int, err error) {
	layer, p, err := s.requestedLayer(r)
	if err != nil {
		return nil, 0, err
	}
	zoom, err := p.zoom()
	if err != nil {
		return nil, 0, err
	}
	pixelRatio, err = p.pixelRatio()
	if err != nil {
		return nil, 0, err
	}
	legend, err = layer.LegendAt(r.Context(), zoom, pixelRatio)
	return legend, pixelRatio, err
}
