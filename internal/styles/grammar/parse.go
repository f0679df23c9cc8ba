package grammar

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"slices"
)

// hashBytes is how much of a SHA-256 sum a style's hash keeps.
const hashBytes = 16

// A parser builds one Style.
type parser struct {
	open      func(url string) (*Document, error)
	documents map[string]*Document // those opened so far, by url
	hash      hash.Hash            // of the source, and then of each document as it is opened
	warnings  []string
}

// parse reads a style, and calls open once for each boundary file that it names. The steps are:
//
//  1. blank the comments (comments.go);
//  2. read the JSON into a tree of nodes (read.go, tree.go);
//  3. replace aliases (aliases.go), and merge the overrides of each zoom (zooms.go);
//  4. decode each merged tree into a Spec (decode.go, values.go), and check it (check.go).
func parse(name string, source []byte, open func(url string) (*Document, error)) (*Style, error) {
	p := parser{open: open, documents: map[string]*Document{}, hash: sha256.New()}
	style, err := p.style(name, source)
	if err != nil {
		if isData(source) {
			err = ErrNotStyle
		}
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return style, nil
}

func (p *parser) style(name string, source []byte) (*Style, error) {
	p.hash.Write(source)
	plain := standardize(source)
	root, err := readTree(name, plain)
	if err != nil {
		return nil, err
	}
	values := root.count() // Making the specs changes the tree.
	specs, err := p.specs(root)
	if err != nil {
		return nil, err
	}
	return &Style{
		name:      name,
		source:    plain,
		specs:     specs,
		hash:      hex.EncodeToString(p.hash.Sum(nil)[:hashBytes]),
		values:    values,
		documents: p.documents,
		warnings:  p.warnings,
	}, nil
}

// spec decodes and checks the tree of one zoom, and loads the boundaries that it uses.
func (p *parser) spec(tree *node) (*Spec, error) {
	p.dropIgnored(tree)
	spec := new(Spec)
	if err := decodeInto(tree, spec, ""); err != nil {
		return nil, err
	}
	if err := spec.check(tree); err != nil {
		return nil, err
	}
	spec.complete(tree)
	p.warnOfBlankBand(spec, tree)
	p.warnOfIdlePerClass(spec, tree)
	if spec.Rebin.usesBoundaries() {
		if err := p.load(&spec.Rebin.Boundaries, tree.get("rebin")); err != nil {
			return nil, err
		}
	}
	if spec.Stroke != nil {
		if err := p.load(&spec.Stroke.Boundaries, tree.get("stroke")); err != nil {
			return nil, err
		}
	}
	if spec.Landmarks != nil {
		if err := p.loadLandmarks(spec.Landmarks, tree.get("landmarks")); err != nil {
			return nil, err
		}
	}
	return spec, nil
}

// load makes sure that boundaries have their Document. block is where they were written.
func (p *parser) load(boundaries *Boundaries, block *node) error {
	isInline := boundaries.Document != nil
	hasURL := boundaries.URL != ""
	if isInline == hasURL {
		return block.errorf(`give either "url" or an inline "topojson"`)
	}
	if isInline {
		return nil
	}
	document, err := p.document(boundaries.URL)
	if err != nil {
		return block.get("url").errorf("%v", err)
	}
	boundaries.Document = document
	return nil
}

// document returns the file at a url, which is opened only the first time.
func (p *parser) document(url string) (*Document, error) {
	if document := p.documents[url]; document != nil {
		return document, nil
	}
	document, err := p.open(url)
	if err != nil {
		return nil, err
	}
	p.documents[url] = document
	p.hash.Write(document.Sum[:])
	return document, nil
}

// boundaryTypes are the values of "type" at the top of a TopoJSON or GeoJSON file of regions.
var boundaryTypes = []string{
	"Topology", "FeatureCollection", "Feature", "GeometryCollection", "Polygon", "MultiPolygon",
}

// isData reports whether source looks like boundaries or data buffers, which are easily given in place of a style.
func isData(source []byte) bool {
	const headLength = 64
	head := source[:min(len(source), headLength)]
	head = bytes.Join(bytes.Fields(head), nil)
	if bytes.HasPrefix(head, []byte("[[")) {
		// One buffer is a list of rows of numbers, and so is exactly two lists deep.
		return !bytes.HasPrefix(head, []byte("[[["))
	}
	var root struct {
		Type    string
		Buffers []struct{}
	}
	_ = json.Unmarshal(source, &root) // What cannot be read has neither field.
	return root.Buffers != nil || slices.Contains(boundaryTypes, root.Type)
}
