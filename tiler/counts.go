package tiler

import (
	"cmp"
	"net/http"

	"github.com/densitile/densitile/internal/store/query"
)

func (s *site) counts(r *http.Request) (any, error) {
	d, values, err := s.dataset(r)
	if err != nil {
		return nil, err
	}
	given := numbers{values: values}
	q := query.CountQuery{By: values["by"], Box: given.box()}
	q.Filter, err = d.filter(values)
	if err = cmp.Or(given.err, err); err != nil {
		return nil, err
	}
	counts, err := query.CountSets(r.Context(), d.File, q)
	return counts, blame(err)
}

func (s *site) stats(r *http.Request) (any, error) {
	d, values, err := s.dataset(r)
	if err != nil {
		return nil, err
	}
	given := numbers{values: values}
	box := given.box()
	q, err := d.query(values)
	if err = cmp.Or(given.err, err); err != nil {
		return nil, err
	}
	stats, err := query.Summarize(d.File, query.StatsQuery{By: q.By, Measure: values.Get("measure"), Filter: q.Filter, Box: box})
	return stats, blame(err)
}

func (s *site) histogram(r *http.Request) (any, error) {
	y, err := stem(r, ".json")
	if err != nil {
		return nil, err
	}
	d, values, err := s.dataset(r)
	if err != nil {
		return nil, err
	}
	window, err := tileAt(r, y)
	if err != nil {
		return nil, err
	}
	q, err := d.query(values)
	if err != nil {
		return nil, err
	}
	histogram, err := query.CountTile(d.File, window.Zoom, window.Pixels, q.By, q.Filter)
	return histogram, blame(err)
}
