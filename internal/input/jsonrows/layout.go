package jsonrows

import (
	"bytes"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
)

// A shape is a way to write a table in JSON.
type shape int

const (
	// objects are [{"x": 1, "y": 2}, ...], or the same with no list round them.
	objects shape = iota
	// keyedObjects are {"a": {"x": 1, "y": 2}, ...}: pandas' "index".
	keyedObjects
	// lists are [[1, 2], ...]: pandas' "values" and "split".
	lists
	// byColumn is {"x": [1, ...], "y": [2, ...]}, or {"x": {"a": 1, ...}, "y": {"a": 2, ...}}: pandas' "columns".
	byColumn
)

// topName is the name of a table that lies under no key.
const topName = "."

// A layout says where in a text a table lies, and how it is written.
type layout struct {
	place
	shape shape
	// system is the coordinate system that the objects round the table declare, or "".
	system string
	// size is about how many records the table has.
	size int

	// names name the columns of a table of lists, or are nil. With hasHeaderRow they are its first row.
	names        []columnName
	hasHeaderRow bool
	// cursors are the columns of a table that is written byColumn.
	cursors []*node
	// keepsShapes says that a GeoJSON geometry is one field under any key, and is not flattened.
	keepsShapes bool

	// sample has the columns of the sketched records, and isPositioned says that they name a position.
	sample       *columns
	isPositioned bool
}

// A place is where some values of a sketch lie.
type place struct {
	// path has the keys that lead there. Any lists on the way are passed through.
	path []string
	// holders are the objects round the first of the values, the outermost first.
	holders []*node
	// isRepeated says that a list, or several documents, lie on the way.
	isRepeated bool
	// outer is a table with positions whose records hold the place, or nil.
	outer *layout
}

// name returns what --layer calls a table at the place.
func (p place) name() string {
	if len(p.path) == 0 {
		return topName
	}
	return strings.Join(p.path, ".")
}

// lastKey returns the key that the values lie under, or "".
func (p place) lastKey() string {
	if len(p.path) == 0 {
		return ""
	}
	return p.path[len(p.path)-1]
}

// within returns the place of a member of some objects.
func (p place) within(holders []*node, key string) place {
	holder := holders[slices.IndexFunc(holders, func(n *node) bool { return n.member(key) != nil })]
	p.path = append(slices.Clip(p.path), key)
	p.holders = append(slices.Clip(p.holders), holder)
	return p
}

// isFeatures reports whether the table is the features of GeoJSON or of ESRI JSON.
func (l *layout) isFeatures() bool { return l.shape == objects && l.name() == "features" }

// test reads some sketched records as the table's own would be read, to see whether they have a position.
func (l *layout) test(records []*node, options *table.Options) {
	container := node{kind: '[', children: records}
	if l.shape == keyedObjects {
		container.kind = '{'
	}
	text := container.appendJSON(nil)
	read := func() {
		r := newReader(l)
		r.emit = func(record table.Record) error {
			r.header.Preview = append(r.header.Preview, table.Texts(record.Fields))
			return nil
		}
		_ = r.readTable(newDecoder(bytes.NewReader(text))) // A fault is met again if the table is chosen.
		l.sample = r.columns
		l.isPositioned = r.namesPosition(options) || len(r.shapes) > 0 && r.wouldTakeShape(options)
	}

	// A bare point is read well enough as a record with the key "coordinates".
	l.keepsShapes = slices.ContainsFunc(records, func(n *node) bool {
		return isGeometryNode(n) && n.member("type").string() != "Point"
	})
	read()
	if !l.isPositioned && !l.keepsShapes && bytes.Contains(text, []byte(`"coordinates"`)) {
		l.keepsShapes = true
		read()
	}
}

func isGeometryNode(n *node) bool { return slices.Contains(geometryTypes, n.member("type").string()) }
