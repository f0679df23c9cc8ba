package tiler

import (
	"net/http"
	"slices"

	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/tiler/internal/catalog"
)

// counts returns a dataset's totals, grouped by any number of attributes, with any number of values.
func (s *site) counts(r *http.Request) (any, error) {
	rows, p, err := s.requestedRows(r)
	if err != nil {
		return nil, err
	}
	box, err := p.box()
	if err != nil {
		return nil, err
	}
	q := query.CountQuery{By: p.Values["by"], Filter: rows.Filter, Box: box}
	if q.Since, err = p.single("since"); err != nil {
		return nil, err
	}
	q.Values = slices.DeleteFunc(p.Values["value"], func(text string) bool { return text == "" })
	if len(q.Values) > 0 { // Clients that send a layer's parameters for plain counts expect them whole.
		if q.Source, err = s.catalog.Regions(p.Values); err != nil {
			return nil, badRequest(err)
		}
	}
	counts, err := query.CountSets(r.Context(), rows.Data, q)
	if err != nil {
		return nil, badRequestUnlessDamaged(err)
	}
	return counts, nil
}

// timeline returns a dataset's counts over time.
func (s *site) timeline(r *http.Request) (any, error) {
	const usualBars, mostBars = 120, 2000
	dataset, p, err := s.requestedDataset(r)
	if err != nil {
		return nil, err
	}
	q := query.TimelineQuery{MostBars: usualBars}
	if q.Terms, err = catalog.ParseTerms(p.Values); err != nil {
		return nil, badRequest(err)
	}
	if q.Box, err = p.box(); err != nil {
		return nil, err
	}
	if p.Has("bars") {
		if q.MostBars, err = p.intWithin("bars", 1, mostBars); err != nil {
			return nil, err
		}
	}
	timeline, err := query.CountOverTime(r.Context(), dataset.File, q)
	if err != nil {
		return nil, badRequestUnlessDamaged(err)
	}
	return timeline, nil
}

// stats returns the statistics of one of a dataset's measures.
func (s *site) stats(r *http.Request) (any, error) {
	rows, p, err := s.requestedRows(r)
	if err != nil {
		return nil, err
	}
	box, err := p.box()
	if err != nil {
		return nil, err
	}
	by, err := p.single("by")
	if err != nil {
		return nil, err
	}
	stats, err := query.Summarize(r.Context(), rows.Data, query.StatsQuery{
		Measure: p.Get("measure"),
		By:      by,
		Filter:  rows.Filter,
		Box:     box,
	})
	if err != nil {
		return nil, badRequestUnlessDamaged(err)
	}
	return stats, nil
}

// histogram returns the counts in each pixel of a tile.
func (s *site) histogram(r *http.Request) (any, error) {
	y, err := jsonStem(r)
	if err != nil {
		return nil, err
	}
	rows, p, err := s.requestedRows(r)
	if err != nil {
		return nil, err
	}
	window, err := tileWindow(r, y)
	if err != nil {
		return nil, err
	}
	by, err := p.single("by")
	if err != nil {
		return nil, err
	}
	histogram, err := query.CountTile(rows.Data, window.Zoom, window.Pixels, by, rows.Filter)
	if err != nil {
		return nil, badRequestUnlessDamaged(err)
	}
	return histogram, nil
}

// inspect returns the counts that a layer shows at a point.
func (s *site) inspect(r *http.Request) (any, error) {
	layer, p, err := s.requestedLayer(r)
	if err != nil {
		return nil, err
	}
	zoom, err := p.zoom()
	if err != nil {
		return nil, err
	}
	x, err := p.coordinate("x")
	if err != nil {
		return nil, err
	}
	y, err := p.coordinate("y")
	if err != nil {
		return nil, err
	}
	found, err := layer.Inspect(r.Context(), zoom, x, y)
	if err != nil {
		return nil, badRequestUnlessDamaged(err)
	}
	return found, nil
}
