// Package grammar parses and checks the JSON that says how a dataset is drawn.
// docs/styles.md is its reference, and package styles is its public face.
package grammar

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/tailscale/hujson"

	"github.com/densitile/densitile/internal/textfile"
	"github.com/densitile/densitile/internal/words"
)

// MaxZoom is the deepest zoom that can be drawn.
const MaxZoom = 24

// MaxScale is the most device pixels to the screen pixel: 2 is @2x.
const MaxScale = 2

// CheckZoom refuses a zoom that cannot be drawn.
func CheckZoom(zoom int) error {
	if zoom < 0 || zoom > MaxZoom {
		return fmt.Errorf("zoom %d is outside 0..%d", zoom, MaxZoom)
	}
	return nil
}

const zoomsKey = "zooms"

// ErrNotStyle is in the chain of the error for boundaries or data buffers given as a style.
var ErrNotStyle = errors.New("this is boundaries or data buffers, not a style; a style names such a file in a url")

// A Style is a checked style, with the boundary files that it names. It never
// changes, and is safe for concurrent use.
type Style struct {
	name      string
	source    []byte
	specs     [MaxZoom + 1]*Spec
	hash      string
	documents map[string]*Document // by url
}

// Load reads a style, which is named after its file, and the boundary files that
// it names. It tells of each just before reading it, so that the caller knows
// what to watch even if loading fails.
func Load(path string, dependsOn func(file string)) (*Style, error) {
	source, err := textfile.Read(path, maxStyleSize+textfile.MaxBoundaries)
	if err != nil {
		return nil, err
	}
	s, err := parse(path, source, func(url string) (*Document, error) {
		if strings.Contains(url, "://") {
			return nil, errors.New("nothing is fetched; download the file and give its path")
		}
		file := textfile.Beside(path, url)
		dependsOn(file)
		text, err := textfile.Read(file, textfile.MaxBoundaries)
		return newDocument(file, text), err
	})
	if err != nil {
		return nil, err
	}
	for _, spec := range slices.Compact(slices.Clone(s.specs[:])) {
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
	return parse(name, slices.Clone(source), func(url string) (*Document, error) {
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
	for _, spec := range s.specs {
		for _, b := range []Boundaries{spec.Rebin.Boundaries, cmp.Or(spec.Stroke, new(Stroke)).Boundaries} {
			if b.Document != nil && !slices.Contains(all, b) {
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

// Source returns the JSON that the style was read from. The caller must not change it.
func (s *Style) Source() []byte { return s.source }

// Hash changes whenever the style or one of its boundary files does.
func (s *Style) Hash() string { return s.hash }

// A parser builds one Style.
type parser struct {
	open      func(url string) (*Document, error)
	documents map[string]*Document
	hash      hash.Hash
}

func parse(name string, source []byte, open func(url string) (*Document, error)) (*Style, error) {
	s := &Style{name: name, source: source}
	p := parser{open: open, documents: map[string]*Document{}, hash: sha256.New()}
	p.hash.Write(source)
	root, err := readTree(name, source)
	if err != nil {
		if plain, ok := standardize(source); ok {
			s.source = plain
			root, err = readTree(name, plain)
		}
	}
	if err == nil {
		s.specs, err = p.specs(root)
	}
	if err != nil && isData(source) {
		err = ErrNotStyle
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	s.documents = p.documents
	s.hash = hex.EncodeToString(p.hash.Sum(nil)[:16])
	return s, nil
}

// standardize blanks out comments and trailing commas, leaving every line where it was.
func standardize(source []byte) ([]byte, bool) {
	// The parser recurses, so it is spared anything that could nest without end.
	if len(source) > 16*maxStyleSize || bytes.Count(source, []byte("["))+bytes.Count(source, []byte("{")) > maxStyleSize {
		return nil, false
	}
	plain, err := hujson.Standardize(append(slices.Clone(source), '\n'))
	return plain, err == nil
}

func isData(source []byte) bool {
	var root struct {
		Type    string
		Buffers []struct{}
	}
	if start := bytes.Join(bytes.Fields(source[:min(len(source), 64)]), nil); bytes.HasPrefix(start, []byte("[[")) {
		return !bytes.HasPrefix(start, []byte("[[[")) // the rows of one buffer
	}
	_ = json.Unmarshal(source, &root) // If it cannot be read it has no type.
	return root.Buffers != nil || slices.Contains([]string{"Topology", "FeatureCollection", "Feature", "GeometryCollection", "Polygon", "MultiPolygon"}, root.Type)
}

// An override is an entry of "zooms".
type override struct {
	from int
	keys *node
}

func (p *parser) specs(root *node) (specs [MaxZoom + 1]*Spec, err error) {
	overrides, err := takeOverrides(root)
	if err != nil {
		return specs, err
	}
	if err := respell(root); err != nil {
		return specs, err
	}
	for zoom := range specs {
		if zoom > 0 && !slices.ContainsFunc(overrides, func(o override) bool { return o.from == zoom }) {
			specs[zoom] = specs[zoom-1]
			continue
		}
		tree := root
		for _, o := range overrides {
			if o.from <= zoom {
				tree = tree.merged(o.keys)
			}
		}
		if specs[zoom], err = p.spec(tree); err != nil {
			return specs, err
		}
	}
	return specs, nil
}

func takeOverrides(root *node) (overrides []override, err error) {
	if root.kind != object {
		return nil, root.expected("an object")
	}
	zooms := root.take(zoomsKey)
	if zooms == nil || zooms.kind == null {
		return nil, nil
	}
	if zooms.kind != list {
		return nil, zooms.expected("a list")
	}
	for _, entry := range zooms.children {
		from := entry.take("from")
		if from == nil {
			return nil, entry.errorf("expected an object with \"from\", the first zoom that it applies to")
		}
		o := override{keys: entry}
		if err := decode(from, reflect.ValueOf(&o.from).Elem(), fromTag); err != nil {
			return nil, err
		}
		if err := respell(entry); err != nil {
			return nil, err
		}
		overrides = append(overrides, o)
	}
	return overrides, nil
}

const fromTag = `min:"0" max:"24"`

func (p *parser) spec(tree *node) (*Spec, error) {
	s := new(Spec)
	if err := decode(tree, reflect.ValueOf(s).Elem(), ""); err != nil {
		return nil, err
	}
	if err := s.check(tree); err != nil {
		return nil, err
	}
	if s.complete(); s.Rebin.usesBoundaries() {
		if err := p.load(&s.Rebin.Boundaries, tree.get("rebin")); err != nil {
			return nil, err
		}
	}
	if s.Stroke != nil {
		return s, p.load(&s.Stroke.Boundaries, tree.get("stroke"))
	}
	return s, nil
}

// load gives b its Document.
func (p *parser) load(b *Boundaries, block *node) (err error) {
	switch {
	case (b.URL == "") == (b.Document == nil):
		return block.errorf("give either \"url\" or an inline \"topojson\"")
	case b.Document != nil:
		return nil
	case p.documents[b.URL] == nil:
		document, err := p.open(b.URL)
		if err != nil {
			return block.get("url").errorf("%v", err)
		}
		p.documents[b.URL] = document
		p.hash.Write(document.Sum[:])
	}
	b.Document = p.documents[b.URL]
	return nil
}
