package grammar

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/densitile/densitile/internal/text/textfile"
)

const (
	maxStyleSize = 1 << 20 // not counting inline documents
	maxNesting   = 100
)

// A treeReader parses JSON into nodes.
type treeReader struct {
	*jsontext.Decoder
	name   string
	source []byte
	inline int64 // bytes in inline documents so far
	// The line of the byte at counted.
	line    int
	counted int64
}

func readTree(name string, source []byte) (*node, error) {
	r := &treeReader{Decoder: jsontext.NewDecoder(bytes.NewBuffer(source)), name: name, source: source, line: 1}
	root, err := r.value("", nil)
	if err == nil {
		if _, err = r.ReadToken(); errors.Is(err, io.EOF) {
			return root, nil
		}
		return nil, fmt.Errorf("line %d: there is more text after the style's closing brace", r.currentLine())
	}
	return nil, textfile.JSONError(source, err)
}

func (r *treeReader) currentLine() int {
	r.line += bytes.Count(r.source[r.counted:r.InputOffset()], []byte("\n"))
	r.counted = r.InputOffset()
	return r.line
}

func (r *treeReader) value(key string, at *step) (*node, error) {
	n := &node{key: key, path: at}
	if (key == "topojson" || key == "dataSpec") && r.PeekKind() == '{' {
		n.line = r.currentLine()
		raw, err := r.ReadValue()
		n.kind, n.document = verbatim, newDocument(r.name, raw.Clone())
		r.inline += int64(len(raw))
		return n, err
	}
	token, err := r.ReadToken()
	if err != nil {
		return nil, err
	}
	n.line, n.text = r.currentLine(), token.String()
	n.kind = kindOfToken[token.Kind()]
	switch {
	case r.InputOffset()-r.inline > maxStyleSize:
		return nil, errors.New("the style is over the limit of 1 MiB, not counting inline boundaries")
	case r.StackDepth() > maxNesting:
		return nil, fmt.Errorf("line %d: the nesting is over the limit of %d", n.line, maxNesting)
	case n.kind == list || n.kind == object:
		return n, r.children(n)
	}
	return n, nil
}

var kindOfToken = map[jsontext.Kind]kind{'n': null, 't': boolean, 'f': boolean, '0': number, '"': text, '[': list, '{': object}

func (r *treeReader) children(n *node) error {
	for r.PeekKind() != ']' && r.PeekKind() != '}' {
		at := &step{parent: n.path, index: len(n.children)}
		if n.kind == object {
			name, err := r.ReadToken()
			if err != nil {
				return err
			}
			at.key, at.index = name.String(), -1
		}
		child, err := r.value(at.key, at)
		if err != nil {
			return err
		}
		n.children = append(n.children, child)
	}
	_, err := r.ReadToken()
	return err
}
