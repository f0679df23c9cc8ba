package tiler

import (
	"cmp"
	"net/http"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/credit"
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

// wmtsLayers offers every map under every style that fits it and the request's parameters.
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
			if err := gate.Pause(r.Context()); err != nil {
				return nil, err
			}
			layer, err := s.wmtsLayer(r, p, dataset, catalog.Look{Style: style, Regions: regions})
			if err != nil {
				firstMisfit = cmp.Or(firstMisfit, err)
				continue
			}
			layers = append(layers, layer)
		}
	}
	if len(layers) == 0 && firstMisfit != nil {
		return nil, badRequest(firstMisfit)
	}
	return layers, nil
}

// wmtsLayer describes a dataset under a look. An error means that the request's parameters do not fit them.
func (s *site) wmtsLayer(r *http.Request, p params, dataset *catalog.Dataset, look catalog.Look) (wmts.Layer, error) {
	layer, err := dataset.Layer(look, p.Values)
	if err != nil {
		return wmts.Layer{}, err
	}
	frame, err := p.frame(layer.Frames())
	if err != nil {
		return wmts.Layer{}, err
	}
	style := layer.Style()
	var resources []wmts.Resource
	for _, encoding := range encode.Encodings {
		if encoding.WMTSFormat == "" {
			continue
		}
		resources = append(resources, wmts.Resource{
			Format:   encoding.WMTSFormat,
			Template: s.tileURL(r, layer, style.Name(), wmts.Placeholders+encoding.Ending, frame),
		})
	}
	bounds := tilejson.BoundsOf(dataset.File.Meta().Grid, layer.Bounds())
	return wmts.Layer{
		Name:      dataset.Name + "/" + style.Name(),
		Title:     dataset.Name + ": " + style.Name(),
		Abstract:  style.Description(),
		Bounds:    dtile.Box(bounds.Padded()),
		Credit:    credit.Text(layer.Attribution()),
		Resources: resources,
	}, nil
}
