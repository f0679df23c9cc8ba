package tiler

import (
	"context"
	"fmt"
	"net/http"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/tiler/internal/catalog"
)

// findDataset returns a dataset of the catalog, or a 404.
func (s *site) findDataset(name string) (*catalog.Dataset, error) {
	dataset, err := s.catalog.Dataset(name)
	if err != nil {
		return nil, notFound(err)
	}
	return dataset, nil
}

// findStyle returns a style of the catalog, or one that was posted, or a 404.
func (s *site) findStyle(name string) (*grammar.Style, error) {
	if style, ok := s.catalog.Style(name); ok {
		return style, nil
	}
	if style, ok := s.posted.Style(name); ok {
		return style, nil
	}
	choices := words.Choices(name, s.catalog.StyleNames())
	return nil, notFound(fmt.Errorf("there is no style %s; %s", words.Quote(name), choices))
}

// findLayer returns a dataset under a style and a request's parameters, or a 400 if they do not
// fit it. Making a layer is long work, since it may have boundaries to read.
func (s *site) findLayer(r *http.Request, d *catalog.Dataset, style *grammar.Style, p params) (*catalog.Layer, error) {
	regions, err := s.catalog.Regions(p.Values)
	if err != nil {
		return nil, badRequest(err)
	}
	look := catalog.Look{Style: style, Regions: regions}
	layer, err := d.KeptLayer(look, p.Values)
	if err != nil {
		return nil, badRequest(err)
	}
	if layer != nil {
		return layer, nil
	}
	if !mayWork(r) {
		return nil, errNeedsWork
	}
	err = s.gate.Do(r.Context(), gate.Long, func(context.Context) error {
		layer, err = d.Layer(look, p.Values)
		if err != nil {
			return badRequestUnlessDamaged(err)
		}
		return nil
	})
	return layer, err
}

// requestedDataset returns the path's {dataset}, and the request's parameters.
func (s *site) requestedDataset(r *http.Request) (*catalog.Dataset, params, error) {
	dataset, err := s.findDataset(pathParam(r, "dataset"))
	if err != nil {
		return nil, params{}, err
	}
	p, err := parseParams(r)
	return dataset, p, err
}

// requestedRows returns the rows of the path's {dataset} that filter=, exclude= and time= keep, and the request's
// parameters.
func (s *site) requestedRows(r *http.Request) (query.Rows, params, error) {
	dataset, p, err := s.requestedDataset(r)
	if err != nil {
		return query.Rows{}, params{}, err
	}
	terms, err := catalog.ParseTerms(p.Values)
	if err != nil {
		return query.Rows{}, params{}, badRequest(err)
	}
	rows, err := terms.Select(dataset.File)
	if err != nil {
		return query.Rows{}, params{}, badRequestUnlessDamaged(err)
	}
	return rows, p, nil
}

// requestedLayer returns the path's {dataset} under its {style}, and the request's parameters.
func (s *site) requestedLayer(r *http.Request) (*catalog.Layer, params, error) {
	return s.requestedLayerUnder(r, pathParam(r, "style"))
}

// requestedLayerUnder is requestedLayer for a route that names the style some other way.
func (s *site) requestedLayerUnder(r *http.Request, styleName string) (*catalog.Layer, params, error) {
	dataset, p, err := s.requestedDataset(r)
	if err != nil {
		return nil, params{}, err
	}
	style, err := s.findStyle(styleName)
	if err != nil {
		return nil, params{}, err
	}
	layer, err := s.findLayer(r, dataset, style, p)
	return layer, p, err
}
