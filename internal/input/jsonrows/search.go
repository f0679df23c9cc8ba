package jsonrows

import (
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
)

// maxTables bounds the work of a search. Past it, only the table that --layer names is looked at.
const maxTables = 1000

// A finding is all the tables in a sketch.
type finding struct {
	text      *text
	options   *table.Options
	documents []*node
	tables    []*layout
	// hasEmptyTable says that there is an empty list under one of the usualKeys.
	hasEmptyTable bool
	// unevenColumns is the error for an object that would be a table if its columns were of one length.
	unevenColumns error
}

// usualKeys are the keys that services put their records under. They serve only to tell an empty answer.
var usualKeys = []string{
	"features", "results", "records", "elements", "data", "hits", "items", "rows", "value", "stations", "locations",
}

func search(documents []*node, text *text) (*finding, error) {
	f := &finding{text: text, options: text.source.Options, documents: documents}
	if len(documents) == 0 {
		return nil, table.ErrEmpty
	}
	if documents[0].member("type").string() == "Topology" {
		return nil, fmt.Errorf("TopoJSON is read as boundaries, by --regions and by styles; "+
			"to build from its shapes, convert it with `%s`", table.Ogr2ogr(text.source.Name))
	}
	if len(documents) > 1 || documents[0].kind == '[' {
		return f, f.searchList(place{}, documents)
	}
	return f, f.searchValues(place{}, documents)
}

// add tests a table by some of its records, and lists it.
func (f *finding) add(l *layout, records []*node) {
	l.test(records, f.options)
	f.tables = append(f.tables, l)
}

// searchValues looks for tables in all the values at a place.
func (f *finding) searchValues(at place, values []*node) error {
	if len(f.tables) >= maxTables && !strings.HasPrefix(f.options.Layer, at.name()) {
		return nil
	}
	if len(ofKind(values, '[')) > 0 {
		return f.searchList(at, values)
	}
	holders := ofKind(values, '{')
	if len(holders) == 1 && !at.isRepeated {
		switch found := f.searchObject(at, holders[0]); {
		case found == nil || !found.isPositioned:
		case found.shape == byColumn: // Other tables may lie beside its columns.
			rest := *holders[0]
			isColumn := func(n *node) bool { return slices.Contains(found.cursors, n) }
			rest.children = slices.DeleteFunc(slices.Clone(rest.children), isColumn)
			holders = []*node{&rest}
		case f.options.Layer == "":
			return nil
		default:
			at.outer = found
		}
	}
	return f.searchMembers(at, holders)
}

// searchMembers looks under each key of some objects. The parts of a record's geometry are no table.
func (f *finding) searchMembers(at place, holders []*node) error {
	for _, values := range groupBy(childrenOf(holders), func(n *node) string { return n.key }) {
		if !slices.ContainsFunc(values, (*node).isContainer) {
			continue
		}
		inner := at.within(holders, values[0].key)
		isPart := inner.lastKey() == "coordinates" || inner.lastKey() == "geometries" && at.outer != nil
		if isPart && isGeometryNode(inner.holders[len(inner.holders)-1]) {
			continue
		}
		if err := f.searchValues(inner, values); err != nil {
			return err
		}
	}
	return nil
}

// searchList takes the lists at a place as one table, and then looks inside its records.
func (f *finding) searchList(at place, values []*node) error {
	size := 0
	for _, list := range ofKind(values, '[') {
		size += list.length
	}
	elements := childrenOf(ofKind(values, '['))
	if rows := ofKind(elements, '['); areRows(rows) {
		return f.addLists(&layout{place: at, shape: lists, size: size}, rows)
	}

	records := objectsIn(values)
	if len(records) == 0 {
		isUsual := len(at.path) == 0 || slices.Contains(usualKeys, at.lastKey())
		f.hasEmptyTable = f.hasEmptyTable || size == 0 && isUsual && !at.isRepeated
		return nil
	}
	found := &layout{place: at, shape: objects, size: max(size, len(records))}
	f.add(found, records)
	if found.isPositioned && at.outer == nil {
		at.outer = found
	}
	at.isRepeated = at.isRepeated || found.size > 1
	return f.searchMembers(at, records)
}

// objectsIn returns the objects among some values, and those in their lists at any depth.
func objectsIn(values []*node) []*node {
	var found []*node
	for _, value := range values {
		switch value.kind {
		case '{':
			found = append(found, value)
		case '[':
			found = append(found, objectsIn(value.children)...)
		}
	}
	return found
}

// areRows reports whether some lists hold plain values, and so are not just pages of records.
func areRows(lists []*node) bool {
	return slices.ContainsFunc(childrenOf(lists), func(n *node) bool { return !n.isContainer() && n.kind != 'n' })
}
