package tiler

import (
	"encoding/json"
	"net/http"

	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/styles/grammar"
)

func health(*http.Request) (any, error) {
	return map[string]string{"status": "ok"}, nil
}

func styleSchema(*http.Request) (any, error) {
	return json.RawMessage(grammar.Schema()), nil
}

// catalogJSON is the body of /catalog.json.
type catalogJSON struct {
	Datasets []datasetEntry `json:"datasets"`
	Styles   []styleEntry   `json:"styles"`
	Edit     bool           `json:"edit"`
	// Opening is the fragment that the viewer opens with.
	Opening string `json:"opening,omitempty"`
	// Boundaries lists the files that a posted style may name.
	Boundaries []string `json:"boundaries"`
	// Regions lists the values of regions=.
	Regions []string `json:"regions"`
	// Properties lists, for each of Regions, what value=per: can divide by.
	Properties map[string][]string `json:"properties"`
}

type datasetEntry struct {
	Name string `json:"name"`
	*query.Info
}

type styleEntry struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

func (s *site) listCatalog(*http.Request) (any, error) {
	list := catalogJSON{
		Datasets:   []datasetEntry{}, // If every file has gone, this is [] and not null.
		Edit:       s.options.Edit,
		Opening:    s.options.Opening,
		Boundaries: s.catalog.BoundaryURLs(),
		Regions:    s.catalog.RegionNames(),
		Properties: s.catalog.RegionProperties(),
	}
	for _, dataset := range s.catalog.Datasets() {
		list.Datasets = append(list.Datasets, datasetEntry{Name: dataset.Name, Info: dataset.Info})
	}
	for _, style := range s.catalog.Styles() {
		list.Styles = append(list.Styles, styleEntry{Name: style.Name(), Description: style.At(0).Description})
	}
	return list, nil
}

func (s *site) datasetInfo(r *http.Request) (any, error) {
	name, err := jsonStem(r)
	if err != nil {
		return nil, err
	}
	dataset, err := s.findDataset(name)
	if err != nil {
		return nil, err
	}
	return dataset.Info, nil
}

// styleSource answers with a style's text as its author laid it out.
func (s *site) styleSource(w *reply, r *http.Request) error {
	name, err := jsonStem(r)
	if err != nil {
		return err
	}
	style, err := s.findStyle(name)
	if err != nil {
		return err
	}
	w.setDocument(r, jsonType, style.Source())
	return nil
}
