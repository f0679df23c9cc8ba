package tiler

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/densitile/densitile/tiler/internal/wmts"
)

// capabilities offers every map under every style that fits it and the request's by= and filter=.
func (s *site) capabilities(w *reply, r *http.Request) error {
	values, err := parseQuery(r)
	if err != nil {
		return err
	}
	var layers []wmts.Layer
	var misfit error
	for _, name := range s.catalog.datasetNames() {
		d := s.catalog.datasets[name]
		if d.Meta().Grid.Plane {
			continue
		}
		for _, style := range s.catalog.styles {
			if err := r.Context().Err(); err != nil {
				return err
			}
			l, err := d.layer(style, values)
			if err != nil {
				misfit = cmp.Or(misfit, err)
				continue
			}
			layers = append(layers, wmts.Layer{
				Name: name + "/" + style.Name(), Title: name + ": " + style.Name(), Abstract: style.At(0).Description,
				Bounds:   boxOf(roomy(degreesOf(d.Meta().Grid, l.Bounds()))),
				Template: s.tileURL(r, l, style.Name(), "{TileMatrix}/{TileCol}/{TileRow}"),
			})
		}
	}
	if len(layers) == 0 && misfit != nil {
		return misfit
	}
	document, err := wmts.Capabilities(strings.TrimSuffix(s.baseURL(r)+r.URL.Path+"?"+values.Encode(), "?"), layers)
	w.tagged(r, "application/xml", document)
	return err
}
