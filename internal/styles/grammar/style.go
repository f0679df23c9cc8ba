// Package grammar parses and checks the JSON that says how a dataset is drawn.
// docs/styles.md is its reference, and package styles is its public face.
package grammar

import (
	"cmp"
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
	values    int                  // in the JSON, apart from inline documents
	documents map[string]*Document // by url
}

// Load reads a style, which is named after its file, and the boundary files that
// it names. If admit is not nil it is asked about each just before it is read,
// so that the caller may refuse it, and knows what to watch even if loading fails.
func Load(path string, admit func(file string) error) (*Style, error) {
	source, err := textfile.Read(path, maxStyleSize+textfile.MaxBoundaries)
	if err != nil {
		return nil, err
	}
	s, err := parse(path, source, func(url string) (*Document, error) {
		if strings.Contains(url, "://") {
			return nil, errors.New("nothing is fetched; download the file and give its path")
		}
		file := textfile.Beside(path, url)
		if admit != nil {
			if err := admit(file); err != nil {
				return nil, err
			}
		}
		text, err := textfile.Read(file, textfile.MaxBoundaries)
		return newDocument(file, text), err
	})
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
	return parse(name, source, func(url string) (*Document, error) {
		var urls []string
		for _, lender := range lenders {
			if document := lender.documents[url]; document != nil {
				return document, nil
			}
			urls = append(urls, lender.URLs()...)
		}
		slices.Sort(urls)
		return nil, fmt.Errorf("this style cannot read files; put the boundaries inline, under \"topojson\", or name some that are served: %s", words.Choices(url, slices.Compact(urls)))
	})
}

// URLs lists the boundary files of the style, as it names them.
func (s *Style) URLs() []string { return slices.Sorted(maps.Keys(s.documents)) }

// Boundaries lists the distinct boundaries that the style rebins by or strokes, at any zoom.
func (s *Style) Boundaries() (all []Boundaries) {
	for _, spec := range s.distinctSpecs() {
		for _, b := range []Boundaries{spec.Rebin.Boundaries, cmp.Or(spec.Stroke, new(Stroke)).Boundaries} {
			same := func(other Boundaries) bool { return other.Document.Sum == b.Document.Sum && other.Feature == b.Feature }
			if b.Document != nil && !slices.ContainsFunc(all, same) {
				all = append(all, b)
			}
		}
	}
	return all
}

// Name returns what the style is called in URLs.
func (s *Style) Name() string { return s.name }

// At returns the style as it holds at a zoom. Zooms between which nothing
// changes share a Spec. The caller must not change it.
func (s *Style) At(zoom int) *Spec { return s.specs[max(0, min(zoom, MaxZoom))] }

func (s *Style) distinctSpecs() []*Spec { return slices.Compact(slices.Clone(s.specs[:])) }

// Footprint returns about the most bytes that the style holds, apart from its boundary files.
func (s *Style) Footprint() int {
	const perSpec, perValue = 2 << 10, 32 // Each Spec has its own copy of every list.
	return 2*len(s.source) + len(s.distinctSpecs())*(perSpec+perValue*s.values)
}

// Source returns the JSON that the style was read from, with its comments blanked. The
// caller must not change it.
func (s *Style) Source() []byte { return s.source }

// Hash changes whenever the style or one of its boundary files does.
func (s *Style) Hash() string { return s.hash }
