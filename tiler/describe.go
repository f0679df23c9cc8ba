package tiler

import (
	"encoding/json"
	"net/http"

	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/styles/grammar"
)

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
