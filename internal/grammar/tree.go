package grammar

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/densitile/densitile/internal/textfile"
	"github.com/densitile/densitile/internal/words"
)

const (
	maxStyleSize = 1 << 20 // not counting inline documents
	maxNesting   = 100
)

type kind int

const (
	null kind = iota
	boolean
	number
	text
	list
	object
	verbatim // an inline document, left unparsed
)

// A node is a JSON value that remembers where it was written, so that errors
// point into the user's file even after it has been merged or respelled.
type node struct {
	kind     kind
	key      string // within its parent, if that is an object
	text     string // of a scalar
	children []*node
	document *Document

	path string
	line int
}

func (n *node) errorf(format string, args ...any) error {
	if n.path == "" {
		return fmt.Errorf("line %d: %s", n.line, fmt.Sprintf(format, args...))
	}
	return fmt.Errorf("line %d: %s: %s", n.line, n.path, fmt.Sprintf(format, args...))
}

func (n *node) expected(what string) error {
	found := map[kind]string{text: words.Quote(n.text), list: "a list", object: "an object", verbatim: "an object"}[n.kind]
	return n.errorf("expected %s, not %s", what, cmp.Or(found, n.text))
}

func (n *node) unknown(valid []string) error {
	return n.errorf("unknown value %s; %s", words.Quote(n.text), words.Choices(n.text, valid))
}

// get follows keys down from n, and returns nil if one is absent.
func (n *node) get(keys ...string) *node {
	for _, key := range keys {
		if n == nil || n.kind != object {
			return nil
		}
		i := slices.IndexFunc(n.children, func(c *node) bool { return c.key == key })
		if i < 0 {
			return nil
		}
		n = n.children[i]
	}
	return n
}

// take removes a member of an object and returns it, or nil.
func (n *node) take(key string) *node {
	member := n.get(key)
	if member != nil {
		n.children = slices.DeleteFunc(n.children, func(c *node) bool { return c == member })
	}
	return member
}

// asList returns n, or a list of just n if it is a scalar.
func (n *node) asList() *node {
	if n.kind == list || n.kind == object {
		return n
	}
	return &node{kind: list, children: []*node{n}, path: n.path, line: n.line}
}

// merged returns n with an override laid over it key by key. It changes neither.
func (n *node) merged(override *node) *node {
	if n == nil || n.kind != object || override.kind != object {
		return override
	}
	result := *override
	result.children = slices.Clone(n.children)
	for _, member := range override.children {
		if i := slices.Index(result.children, n.get(member.key)); i >= 0 {
			result.children[i] = result.children[i].merged(member)
		} else {
			result.children = append(result.children, member)
		}
	}
	return &result
}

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
	root, err := r.value("", "")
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

func (r *treeReader) value(key, path string) (*node, error) {
	n := &node{key: key, path: path}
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
		key, path := "", fmt.Sprintf("%s[%d]", n.path, len(n.children))
		if n.kind == object {
			name, err := r.ReadToken()
			if err != nil {
				return err
			}
			key = name.String()
			path = strings.TrimPrefix(n.path+"."+key, ".")
		}
		child, err := r.value(key, path)
		if err != nil {
			return err
		}
		n.children = append(n.children, child)
	}
	_, err := r.ReadToken()
	return err
}
