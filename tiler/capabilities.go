package tiler

import (
	"net/http"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/tiler/internal/catalog"
	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/tilejson"
	"github.com/densitile/densitile/tiler/internal/wmts"
)

// capabilities describes the server to WMTS clients.
func (s *site) capabilities(w *reply, r *http.Request) error {
	p, err := parseParams(r)
	if err != nil {
		return err
	}
	layers, err := s.wmtsLayers(r, p)
	if err != nil {
		return err
	}
	ownURL := s.baseURL(r) + r.URL.Path
	if len(p.Values) > 0 {
		ownURL += "?" + p.Encode()
	}
	document, err := wmts.Capabilities(ownURL, layers)
	if err != nil {
		return err
	}
	w.setDocument(r, "application/xml", document)
	return nil
}

// wmtsLayers offers every map under every style that fits it and the request's by=, filter= and regions=.
// If none fits, the error says why the first did not. Planes are left out, since they are nowhere on the earth.
func (s *site) wmtsLayers(r *http.Request, p params) ([]wmts.Layer, error) {
	regions, err := s.catalog.Regions(p.Values)
	if err != nil {
		return nil, badRequest(err)
	}
	var layers []wmts.Layer
	var firstMisfit error
	for _, dataset := range s.catalog.Datasets() {
		if dataset.File.Meta().Grid.Plane {
			continue
		}
		for _, style := range s.catalog.Styles() {
			if err := r.Context().Err(); err != nil {
				return nil, err
			}
			layer, err := dataset.Layer(catalog.Look{Style: style, Regions: regions}, p.Values)
			if err != nil {
				if firstMisfit == nil {
					firstMisfit = err
				}
				continue
			}
			layers = append(layers, s.wmtsLayer(r, layer))
		}
	}
	if len(layers) == 0 && firstMisfit != nil {
		return nil, badRequest(firstMisfit)
	}
	return layers, nil
}

func (s *site) wmtsLayer(r *http.Request, layer *catalog.Layer) wmts.Layer {
	dataset := layer.Source
	style := layer.Style()
	var resources []wmts.Resource
	for _, encoding := range encode.Encodings {
		if encoding.WMTSFormat == "" {
			continue
		}
		resources = append(resources, wmts.Resource{
			Format:   encoding.WMTSFormat,
			Template: s.tileURL(r, layer, style.Name(), wmts.Placeholders+encoding.Ending),
		})
	}
	bounds := tilejson.BoundsOf(dataset.File.Meta().Grid, layer.Bounds())
	return wmts.Layer{
		Name:      dataset.Name + "/" + style.Name(),
		Title:     dataset.Name + ": " + style.Name(),
		Abstract:  style.Description(),
		Bounds:    dtile.Box(bounds.Padded()),
		Resources: resources,
	}
}
