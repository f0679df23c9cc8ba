package grammar

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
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

	path *step // nil at the top
	line int
}

// A step is the last of those on the way to a value. Steps are shared, since to
// spell each path out would copy a long key once for every value under it.
type step struct {
	parent *step
	key    string
	index  int // in a list; -1 in an object
}

func (p *step) String() string {
	switch {
	case p == nil:
		return ""
	case p.index >= 0:
		return fmt.Sprintf("%s[%d]", p.parent, p.index)
	case p.parent == nil:
		return p.key
	}
	return p.parent.String() + "." + p.key
}

func (n *node) errorf(format string, args ...any) error {
	if n.path == nil {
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

// count returns the number of values in n, itself among them.
func (n *node) count() int {
	total := 1
	for _, child := range n.children {
		total += child.count()
	}
	return total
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

// at is get with a dotted path.
func (n *node) at(path string) *node {
	return n.get(strings.FieldsFunc(path, func(r rune) bool { return r == '.' })...)
}

// with returns a new value that errors place where n is.
func (n *node) with(k kind, text string) *node {
	return &node{kind: k, text: text, path: n.path, line: n.line}
}

// put sets the value at a dotted path, making the objects on the way.
func (n *node) put(path string, value *node) {
	key, rest, deeper := strings.Cut(path, ".")
	if !deeper {
		value.key = key
		n.children = append(n.children, value)
		return
	}
	if block := n.get(key); block == nil || block.kind == null {
		n.take(key)
		n.put(key, value.with(object, ""))
	}
	n.get(key).put(rest, value)
}

func (n *node) move(from, to string) error {
	value := n.at(from)
	if value == nil {
		return nil
	}
	if n.at(to) != nil {
		return value.errorf("this is another spelling of %s, which is given too", to)
	}
	n.at(strings.TrimSuffix(from, value.key)).take(value.key)
	n.put(to, value)
	return nil
}
