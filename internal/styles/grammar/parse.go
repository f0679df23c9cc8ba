package grammar

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"reflect"
	"slices"
)

// A parser builds one Style.
type parser struct {
	open      func(url string) (*Document, error)
	documents map[string]*Document
	hash      hash.Hash
}

func parse(name string, source []byte, open func(url string) (*Document, error)) (*Style, error) {
	s := &Style{name: name, source: standardize(source)}
	p := parser{open: open, documents: map[string]*Document{}, hash: sha256.New()}
	p.hash.Write(source)
	root, err := readTree(name, s.source)
	if err == nil {
		s.values = root.count()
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

// isData reports whether source looks like boundaries or data buffers.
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

func (p *parser) spec(tree *node) (*Spec, error) {
	s := new(Spec)
	if err := decode(tree, reflect.ValueOf(s).Elem(), ""); err != nil {
		return nil, err
	}
	if err := s.check(tree); err != nil {
		return nil, err
	}
	s.complete()
	if s.Rebin.usesBoundaries() {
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
