// Package grammar parses and checks the JSON that says how a dataset is drawn.
// docs/styles.md is its reference, and package styles is its public face.
package grammar

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

// ErrNotStyle is in the chain of the error for boundaries or data buffers given as a style.
var ErrNotStyle = errors.New("this is boundaries or data buffers, not a style; a style names such a file in a url")

// A Style is a checked style, with the boundary files that it names. It never
// changes, and is safe for concurrent use.
type Style struct {
	name      string
	source    []byte
	specs     [MaxZoom + 1]*Spec
	hash      string
	values    int                  // how many the JSON has, apart from its inline documents
	documents map[string]*Document // the boundary files, by url
	warnings  []string
}

// Load reads a style, which is named after its file, and the boundary files that
// it names. If admit is not nil it is asked about each just before it is read,
// so that the caller may refuse it, and knows what to watch even if loading fails.
// It is asked about sidecars too, even absent ones, for which it may return fs.ErrNotExist.
func Load(path string, admit func(file string) error) (*Style, error) {
	source, err := textfile.Read(path, maxStyleSize+textfile.MaxBoundaries)
	if err != nil {
		return nil, err
	}
	open := func(url string) (*Document, error) { return readBeside(path, url, admit) }
	s, err := parse(path, source, open)
	if err != nil {
		return nil, err
	}
	for _, spec := range s.distinctSpecs() {
		if spec.Data != nil && spec.Data.URL != "" {
			spec.Data.URL = textfile.Beside(path, spec.Data.URL)
		}
	}
	s.name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return s, nil
}

// Parse reads a style from JSON. It opens no file: its boundaries are inline,
// or have the url that one of the lenders has for them.
func Parse(name string, source []byte, lenders ...*Style) (*Style, error) {
	open := func(url string) (*Document, error) { return borrow(lenders, url) }
	return parse(name, source, open)
}

// borrow returns the boundary file that the first of some styles has for a url.
func borrow(lenders []*Style, url string) (*Document, error) {
	var offered []string
	for _, lender := range lenders {
		if document := lender.documents[url]; document != nil {
			return document, nil
		}
		offered = append(offered, lender.URLs()...)
	}
	slices.Sort(offered)
	return nil, fmt.Errorf(`this style cannot read files; put the boundaries inline, under "topojson", `+
		"or name some that are served: %s", words.Choices(url, slices.Compact(offered)))
}

// URLs lists the boundary files of the style, as it names them.
func (s *Style) URLs() []string { return slices.Sorted(maps.Keys(s.documents)) }

// Boundaries lists the distinct boundaries that the style rebins by or strokes, at any zoom.
func (s *Style) Boundaries() []Boundaries {
	var all []Boundaries
	add := func(b Boundaries) {
		if b.Document != nil && !slices.ContainsFunc(all, b.sameRegions) {
			all = append(all, b)
		}
	}
	for _, spec := range s.distinctSpecs() {
		add(spec.Rebin.Boundaries)
		if spec.Stroke != nil {
			add(spec.Stroke.Boundaries)
		}
	}
	return all
}

// sameRegions reports whether b and other, which both have documents, are the same object of equal documents.
func (b Boundaries) sameRegions(other Boundaries) bool {
	return b.Document.Sum == other.Document.Sum && b.Feature == other.Feature
}

// Name returns what the style is called in URLs.
func (s *Style) Name() string { return s.name }

// At returns the style as it holds at a zoom. Zooms between which nothing
// changes share a Spec. The caller must not change it.
func (s *Style) At(zoom int) *Spec { return s.specs[max(0, min(zoom, MaxZoom))] }

// distinctSpecs returns each Spec once. The zooms that share one are neighbours.
func (s *Style) distinctSpecs() []*Spec { return slices.Compact(slices.Clone(s.specs[:])) }

// Footprint returns about the most bytes that the style holds, apart from its boundary files.
func (s *Style) Footprint() int {
	const (
		bytesPerSpec  = 2 << 10
		bytesPerValue = 32
	)
	oneSpec := bytesPerSpec + bytesPerValue*s.values // Each Spec has its own copy of every list.
	return 2*len(s.source) + len(s.distinctSpecs())*oneSpec
}

// Source returns the JSON that the style was read from, with its comments blanked. The
// caller must not change it.
func (s *Style) Source() []byte { return s.source }

// Hash changes whenever the style or one of its boundary files does.
func (s *Style) Hash() string { return s.hash }
