package jsonrows

import (
	"errors"
	"io"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
)

const (
	// sketchBudget is about the most nodes in a sketch. A long string costs a node for each bytesPerNode.
	sketchBudget = 100_000
	bytesPerNode = 128
	// A sketch has the first denseElements of a list. After those each gap is 1/gapShare of the way so far, so that
	// records of a kind that starts late are still seen.
	denseElements = 64
	gapShare      = 8
	// sketchedDocuments is how many top-level values tell that the text is lines of JSON.
	sketchedDocuments = 1000
)

// A node is a value in a sketch.
type node struct {
	key  string // if it is in an object
	kind jsontext.Kind
	// text is the JSON of a value that is no list or object.
	text []byte

	// A list or an object starts at offset and holds length values, of which children are a sample.
	offset   int64
	length   int
	children []*node
}

var errEnough = errors.New("the sketch is complete")

// sketch returns the top-level values of a text, thinned out. With an error it returns those that came before it.
func sketch(text io.Reader) ([]*node, error) {
	d := newDecoder(text)
	var documents []*node
	budget := sketchBudget
	err := d.eachDocument(func() error {
		if len(documents) == sketchedDocuments {
			return errEnough
		}
		document := new(node)
		documents = append(documents, document)
		cost, err := document.read(d, shareOf(budget), false)
		budget -= cost
		return err
	})
	if errors.Is(err, errEnough) {
		return documents, nil
	}
	return documents, err
}

// shareOf returns how much of a budget one value may spend, so that some is left for those after it.
func shareOf(budget int) int { return budget * 3 / 4 }

// read fills in the node from the decoder's next value, and returns its cost. A list that is in a list may be a row,
// whose values are known by their places, so it is not thinned out.
func (n *node) read(d *decoder, budget int, isInList bool) (cost int, err error) {
	n.kind = d.PeekKind()
	if !n.isContainer() {
		value, err := d.ReadValue()
		cost = 1 + len(value)/bytesPerNode
		if err != nil || cost > max(budget, 1) {
			n.text = []byte("null")
			return 1, err
		}
		n.text = value.Clone()
		return cost, nil
	}

	unread := d.UnreadBuffer() // It starts with any space, comma or colon before the value.
	n.offset = d.InputOffset() + int64(slices.Index(unread, byte(n.kind)))
	cost = 1
	nextKept := 0
	err = d.eachChild(func(key string) error {
		index := n.length
		n.length++
		isKept := index == nextKept && cost < budget
		if n.kind == '{' { // An object lists all that may be columns, if only by their offsets.
			isKept = budget > 0 && index < maxColumns
		}
		if !isKept {
			return skip(d, n.kind)
		}
		nextKept++
		if index >= denseElements && !isInList {
			nextKept += index / gapShare
		}
		child := &node{key: key}
		n.children = append(n.children, child)
		childCost, err := child.read(d, shareOf(budget-cost), n.kind == '[')
		cost += childCost + len(key)/bytesPerNode
		return err
	})
	return cost, err
}

// skip passes over a value. An element of a list is small enough to be read whole, which is quicker.
func skip(d *decoder, within jsontext.Kind) error {
	if within == '{' {
		return d.SkipValue()
	}
	_, err := d.ReadValue()
	return err
}

func (n *node) isContainer() bool { return n.kind == '{' || n.kind == '[' }

// member returns the value that an object has for a key. It is nil if there is none, or if n is nil.
func (n *node) member(key string) *node {
	if n == nil {
		return nil
	}
	for _, child := range n.children {
		if child.key == key {
			return child
		}
	}
	return nil
}

// string returns the text of a string, or "" for any other value and for nil.
func (n *node) string() string {
	if n == nil || n.kind != '"' {
		return ""
	}
	text, _ := jsontext.AppendUnquote(nil, n.text)
	return string(text)
}

// appendJSON appends as much of the value as was sketched.
func (n *node) appendJSON(dst []byte) []byte {
	if !n.isContainer() {
		return append(dst, n.text...)
	}
	dst = append(dst, byte(n.kind))
	for i, child := range n.children {
		if i > 0 {
			dst = append(dst, ',')
		}
		if n.kind == '{' {
			dst, _ = jsontext.AppendQuote(dst, child.key) // Bytes that are not UTF-8 are replaced.
			dst = append(dst, ':')
		}
		dst = child.appendJSON(dst)
	}
	if n.kind == '{' {
		return append(dst, '}')
	}
	return append(dst, ']')
}

// ofKind returns the nodes that are of a kind.
func ofKind(nodes []*node, kind jsontext.Kind) []*node {
	return slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return n.kind != kind })
}

// groupBy parts nodes by a property, and keeps the groups in the order of their first nodes.
func groupBy[K comparable](nodes []*node, property func(*node) K) [][]*node {
	var groups [][]*node
	places := map[K]int{}
	for _, n := range nodes {
		place, known := places[property(n)]
		if !known {
			place = len(groups)
			places[property(n)] = place
			groups = append(groups, nil)
		}
		groups[place] = append(groups[place], n)
	}
	return groups
}

// childrenOf returns the children of all the nodes.
func childrenOf(nodes []*node) []*node {
	var children []*node
	for _, n := range nodes {
		children = append(children, n.children...)
	}
	return children
}
