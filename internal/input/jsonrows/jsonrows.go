// Package jsonrows reads JSON as rows: GeoJSON, ESRI JSON, one object after another, the answers of web services, and
// the tables of pandas. Nested keys are joined with dots, and a feature's properties are columns beside its geometry.
//
// A file is read in three steps:
//
//  1. A sketch of it, of bounded size, is made in memory (sketch.go).
//  2. The tables in the sketch are listed (search.go), and one is chosen (choose.go). Its layout says where it lies.
//  3. The file is streamed by that layout (reader.go), and each record is flattened into fields (record.go).
package jsonrows

import (
	"errors"
	"regexp"

	"github.com/densitile/densitile/internal/input/table"
)

// Format is JSON and GeoJSON.
var Format = &table.Format{
	Name:    "json",
	Aliases: []string{"geojson", "jsonl", "ndjson", "geojsonl", "esrijson"},
	Title:   "GeoJSON, JSON",
	Endings: []string{
		"json", "jsonl", "jsons", "ndjson", "ndjsonl", "ndjsons", "geojson", "geojsonl", "geojsons", "esrijson",
	},
	Matches: func(s *table.Source) bool { return startsJSON.Match(s.TextStart()) },
	Open:    open,
}

// startsJSON matches an object with a key, or a list of lists or objects. A CSV header may start with a bracket too.
var startsJSON = regexp.MustCompile(`^[\s\x1e]*(\{\s*["}]|\[\s*[\[{\]])`)

const (
	maxNesting = 100
	maxColumns = 10_000
)

func open(source *table.Source) (table.Table, error) {
	text := newText(source)
	chosen, err := findTable(text)
	if err != nil {
		return nil, errors.Join(err, text.Close())
	}
	r := newReader(chosen)
	opened, err := table.Sequential(r.header, func(emit table.Emit) error { return r.readAll(text, emit) }, text.Close)
	if errors.Is(err, table.ErrNoRows) { // JSON has no header for rows to be below.
		return nil, table.ErrEmpty
	}
	if err != nil {
		return nil, err
	}
	r.settle(chosen.sample, source.Options)
	return opened, nil
}

// findTable returns the layout of the table to read. It sketches the whole text unless the head leaves no doubt.
func findTable(text *text) (*layout, error) {
	documents, sketchErr := sketch(text.head())
	found, err := search(documents, text)
	if err == nil && !text.isAllHead {
		if plain := found.plainTable(); plain != nil {
			return found.accept(plain)
		}
	}
	if !text.isAllHead {
		if err := text.keep(); err != nil {
			return nil, err
		}
		documents, sketchErr = sketch(text.counted())
		found, err = search(documents, text)
	}

	var chosen *layout
	if err == nil {
		chosen, err = found.choose()
	}
	// A reader of whole records meets a fault again, and can say in which record it lies.
	meetsFault := err == nil && chosen.shape == objects &&
		(chosen.isPositioned || len(chosen.path) == 0 && text.isAllHead)
	if sketchErr != nil && !meetsFault {
		return nil, reword(sketchErr)
	}
	return chosen, err
}
