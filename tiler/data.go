package tiler

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"

	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/internal/grammar"
	"github.com/densitile/densitile/internal/query"
)

// dataset returns the path's dataset, and the request's query.
func (s *site) dataset(r *http.Request) (*dataset, url.Values, error) {
	d, err := s.catalog.dataset(param(r, "dataset"))
	if err != nil {
		return nil, nil, err
	}
	values, err := parseQuery(r)
	return d, values, err
}

func health(*http.Request) (any, error) { return map[string]string{"status": "ok"}, nil }

func schema(*http.Request) (any, error) { return json.RawMessage(grammar.Schema()), nil }

func (s *site) list(*http.Request) (any, error) {
	type datasetEntry struct {
		Name string `json:"name"`
		*query.Info
	}
	type styleEntry struct {
		Name        string `json:"name"`
		Description string `json:"description"`
	}
	var list struct {
		Datasets   []datasetEntry `json:"datasets"`
		Styles     []styleEntry   `json:"styles"`
		Edit       bool           `json:"edit"`
		Boundaries []string       `json:"boundaries"`
	}
	list.Datasets, list.Edit, list.Boundaries = []datasetEntry{}, s.options.Edit, s.catalog.boundaries()
	for _, name := range s.catalog.datasetNames() {
		list.Datasets = append(list.Datasets, datasetEntry{name, s.catalog.datasets[name].info})
	}
	for _, style := range s.catalog.styles {
		list.Styles = append(list.Styles, styleEntry{style.Name(), style.At(0).Description})
	}
	return list, nil
}

func (s *site) info(r *http.Request) (any, error) {
	name, err := stem(r, ".json")
	if err != nil {
		return nil, err
	}
	d, err := s.catalog.dataset(name)
	if err != nil {
		return nil, err
	}
	return d.info, nil
}

// style keeps the author's layout.
func (s *site) style(w *reply, r *http.Request) error {
	name, err := stem(r, ".json")
	if err != nil {
		return err
	}
	style, err := s.findStyle(name)
	if err == nil {
		w.tagged(r, "application/json", style.Source())
	}
	return err
}

func (s *site) counts(r *http.Request) (any, error) {
	d, values, err := s.dataset(r)
	if err != nil {
		return nil, err
	}
	given := numbers{values: values}
	q := query.CountQuery{By: values["by"], Box: given.box()}
	if q.Filter, err = d.filter(values); cmp.Or(given.err, err) != nil {
		return nil, cmp.Or(given.err, err)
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

// blame puts an error down to the request, unless the dataset is at fault.
func blame(err error) error {
	if err == nil || errors.Is(err, dtile.ErrDamaged) {
		return err
	}
	return badRequest(err)
}
