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
	maxStyleSize = 1 << 20 // in bytes, not counting inline documents
	maxNesting   = 100
)

// kindOfToken gives the kind of value that a token starts.
var kindOfToken = map[jsontext.Kind]kind{
	'n': null,
	't': boolean,
	'f': boolean,
	'0': number,
	'"': text,
	'[': list,
	'{': object,
}

// A treeReader parses JSON into nodes.
type treeReader struct {
	decoder     *jsontext.Decoder
	name        string // of the style, which its inline documents take too
	source      []byte
	inlineBytes int64 // in the inline documents read so far

	// The byte at offset countedTo is on this line.
	line      int
	countedTo int64
}

// readTree parses standard JSON. Its errors give a line.
func readTree(name string, source []byte) (*node, error) {
	r := &treeReader{
		decoder: jsontext.NewDecoder(bytes.NewBuffer(source)), // It reads a bytes.Buffer without copying.
		name:    name,
		source:  source,
		line:    1,
	}
	root, err := r.readValue("", nil)
	if err != nil {
		return nil, textfile.JSONError(source, err)
	}
	if _, err := r.decoder.ReadToken(); !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("line %d: there is more text after the style's closing brace", r.currentLine())
	}
	return root, nil
}

// currentLine returns the line that the decoder has reached. It counts only the bytes read since its last call.
func (r *treeReader) currentLine() int {
	offset := r.decoder.InputOffset()
	r.line += bytes.Count(r.source[r.countedTo:offset], []byte("\n"))
	r.countedTo = offset
	return r.line
}

// readValue reads the next value, and all that it holds. key is empty unless the value is in an object.
func (r *treeReader) readValue(key string, path *step) (*node, error) {
	takesDocument := key == "topojson" || key == "dataSpec"
	if takesDocument && r.decoder.PeekKind() == '{' {
		return r.readDocument(key, path)
	}
	token, err := r.decoder.ReadToken()
	if err != nil {
		return nil, err
	}
	n := &node{kind: kindOfToken[token.Kind()], key: key, text: token.String(), path: path, line: r.currentLine()}
	if r.decoder.InputOffset()-r.inlineBytes > maxStyleSize {
		return nil, errors.New("the style is over the limit of 1 MiB, not counting inline boundaries")
	}
	if r.decoder.StackDepth() > maxNesting {
		return nil, fmt.Errorf("line %d: the nesting is over the limit of %d", n.line, maxNesting)
	}
	if n.kind == list || n.kind == object {
		if err := r.readChildren(n); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// readDocument keeps inline boundaries or data buffers as text. They can be huge, and have parsers of their own.
func (r *treeReader) readDocument(key string, path *step) (*node, error) {
	line := r.currentLine()
	raw, err := r.decoder.ReadValue()
	if err != nil {
		return nil, err
	}
	r.inlineBytes += int64(len(raw))
	document := newDocument(r.name, raw.Clone())
	return &node{kind: verbatim, key: key, document: document, path: path, line: line}, nil
}

// readChildren reads the rest of a list or an object, up to and with its closing bracket.
func (r *treeReader) readChildren(parent *node) error {
	for r.decoder.PeekKind() != ']' && r.decoder.PeekKind() != '}' {
		path := &step{parent: parent.path, index: len(parent.children)}
		if parent.kind == object {
			name, err := r.decoder.ReadToken()
			if err != nil {
				return err
			}
			path.key = name.String()
			path.index = noIndex
		}
		child, err := r.readValue(path.key, path)
		if err != nil {
			return err
		}
		parent.children = append(parent.children, child)
	}
	_, err := r.decoder.ReadToken()
	return err
}
