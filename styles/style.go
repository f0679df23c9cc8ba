// Package styles reads the JSON that says how a dataset is drawn, and holds the
// built-in styles. docs/styles.md is the reference of the grammar.
package styles

import "github.com/densitile/densitile/internal/styles/grammar"

// A Style is a checked style, with the boundary files that it names. It never
// changes, and is safe for concurrent use.
type Style grammar.Style

// Load reads a style and the boundary files that it names. The style is named
// after its file.
func Load(path string) (*Style, error) {
	style, err := grammar.Load(path, nil)
	return (*Style)(style), err
}

// Parse reads a style from JSON. It opens no file, so any boundaries must be inline.
func Parse(name string, source []byte) (*Style, error) {
	style, err := grammar.Parse(name, source)
	return (*Style)(style), err
}

// parsed returns the same style with the methods that are not part of the public API. It copies nothing.
func (s *Style) parsed() *grammar.Style { return (*grammar.Style)(s) }

// Name returns what the style is called in URLs.
func (s *Style) Name() string { return s.parsed().Name() }

// Description returns what the style says that it shows.
func (s *Style) Description() string { return s.parsed().At(0).Description }

// Source returns the JSON that the style was read from, with its comments blanked.
// The caller must not change it.
func (s *Style) Source() []byte { return s.parsed().Source() }
