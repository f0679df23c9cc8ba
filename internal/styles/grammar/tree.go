package grammar

import (
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// A kind is a type of JSON value.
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
// point into the user's file even after the value has been merged or moved.
type node struct {
	kind     kind
	key      string    // within its parent, if that is an object
	text     string    // of a scalar; a string has no quotes or escapes
	children []*node   // of a list or an object, in the order written
	document *Document // of a verbatim node

	// Where it was written.
	path *step // nil for the root
	line int
}

// A step is the end of the path to a value, and links back to the steps before it.
// Paths as strings would copy a long key once for every value under it.
type step struct {
	parent *step
	key    string // in an object
	index  int    // in a list, or noIndex
}

const noIndex = -1

// String writes the whole path, such as zooms[1].rebin.size.
func (s *step) String() string {
	switch {
	case s == nil:
		return ""
	case s.index != noIndex:
		return fmt.Sprintf("%s[%d]", s.parent, s.index)
	case s.parent == nil:
		return s.key
	default:
		return s.parent.String() + "." + s.key
	}
}

func (n *node) isRoot() bool { return n.path == nil }

// isUnset reports whether n is absent or null, which mean the same in a style.
func (n *node) isUnset() bool { return n == nil || n.kind == null }

// errorf returns an error that starts with n's line and path.
func (n *node) errorf(format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	if n.isRoot() {
		return fmt.Errorf("line %d: %s", n.line, message)
	}
	return fmt.Errorf("line %d: %s: %s", n.line, n.path, message)
}

// expected returns the error for a value that is not what its key takes, such as "a list".
func (n *node) expected(what string) error {
	return n.errorf("expected %s, not %s", what, n.describe())
}

// describe says what n is, for a message.
func (n *node) describe() string {
	switch n.kind {
	case text:
		return words.Quote(n.text)
	case list:
		return "a list"
	case object, verbatim:
		return "an object"
	default:
		return n.text
	}
}

// unknown returns the error for a string that is not among the valid ones.
func (n *node) unknown(valid []string) error {
	return n.errorf("unknown value %s; %s", words.Quote(n.text), words.Choices(n.text, valid))
}

// get follows keys down from n, and returns nil if one is absent. n may be nil, so calls can be chained.
func (n *node) get(keys ...string) *node {
	for _, key := range keys {
		if n == nil || n.kind != object {
			return nil
		}
		i := slices.IndexFunc(n.children, func(member *node) bool { return member.key == key })
		if i < 0 {
			return nil
		}
		n = n.children[i]
	}
	return n
}

// at is get with a dotted path, such as "rebin.type". The empty path is n itself.
func (n *node) at(path string) *node {
	if path == "" {
		return n
	}
	return n.get(strings.Split(path, ".")...)
}

// splitPath returns the path of the block that holds a key, and the key.
func splitPath(path string) (block, key string) {
	dot := strings.LastIndexByte(path, '.')
	if dot < 0 {
		return "", path
	}
	return path[:dot], path[dot+1:]
}

// count returns the number of values in n, itself among them.
func (n *node) count() int {
	total := 1
	for _, child := range n.children {
		total += child.count()
	}
	return total
}

// substitute returns a new value whose errors point to where n was written.
func (n *node) substitute(k kind, text string) *node {
	return &node{kind: k, text: text, path: n.path, line: n.line}
}

// asList returns n, or a list of just n if it is a scalar.
func (n *node) asList() *node {
	if n.kind == list || n.kind == object {
		return n
	}
	wrapper := n.substitute(list, "")
	wrapper.children = []*node{n}
	return wrapper
}

// merged returns n with an override laid over it. Objects are merged key by key, and any
// other value is replaced. The result shares nodes with both, and neither is changed.
func (n *node) merged(override *node) *node {
	if n == nil || n.kind != object || override.kind != object {
		return override
	}
	result := *override
	result.children = slices.Clone(n.children)
	for _, member := range override.children {
		i := slices.Index(result.children, n.get(member.key))
		if i >= 0 {
			result.children[i] = result.children[i].merged(member)
		} else {
			result.children = append(result.children, member)
		}
	}
	return &result
}

// take removes a member of an object and returns it, or returns nil if there is none. n may be nil.
func (n *node) take(key string) *node {
	member := n.get(key)
	if member != nil {
		n.children = slices.DeleteFunc(n.children, func(child *node) bool { return child == member })
	}
	return member
}

// put adds a value at a dotted path, and makes any objects that are missing on the way.
// If something on the way is not an object the value is dropped, and decoding reports that fault.
func (n *node) put(path string, value *node) {
	if n.kind != object {
		return
	}
	key, rest, isNested := strings.Cut(path, ".")
	if !isNested {
		value.key = key
		n.children = append(n.children, value)
		return
	}
	if n.get(key).isUnset() {
		n.take(key)
		n.put(key, value.substitute(object, ""))
	}
	n.get(key).put(rest, value)
}
