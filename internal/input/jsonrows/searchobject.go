package jsonrows

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// searchObject returns the table that an object is, or nil. One with a position comes before any other.
func (f *finding) searchObject(at place, object *node) *layout {
	if isGeometryNode(object) || object.member("type").string() == "Feature" {
		return nil
	}
	containers := slices.DeleteFunc(slices.Clone(object.children), func(n *node) bool { return !n.isContainer() })
	type extent struct {
		kind   byte
		length int
	}
	groups := groupBy(containers, func(n *node) extent { return extent{byte(n.kind), n.length} })
	for _, group := range groups {
		if !f.areColumns(group) {
			continue
		}
		found := &layout{place: at, shape: byColumn, size: group[0].length, cursors: group}
		f.add(found, transpose(group))
		if found.isPositioned {
			return found
		}
	}
	if areKeyedRecords(object) {
		found := &layout{place: at, shape: keyedObjects, size: object.length}
		f.add(found, object.children[:min(len(object.children), denseElements)])
		return found
	}
	if len(groups) > 1 && f.keysNamePosition(containers) && !slices.ContainsFunc(groups, f.keysNamePosition) {
		f.unevenColumns = errors.New("its columns are of different lengths: " + words.List(describeLengths(containers)))
	}
	return nil
}

func describeLengths(columns []*node) []string {
	lengths := make([]string, len(columns))
	for i, column := range columns {
		lengths[i] = fmt.Sprintf("%s has %d", column.key, column.length)
	}
	return lengths
}

// areColumns reports whether lists or objects of one length are the columns of a table. Objects of objects may be
// columns or records. The names of the position tell which, or else the numbers that pandas gives its rows.
func (f *finding) areColumns(group []*node) bool {
	first := group[0]
	switch {
	case len(first.children) == 0:
		return false
	case len(group) == 1:
		return first.kind == '[' && !first.children[0].isContainer() && f.keysNamePosition(group)
	case f.keysNamePosition(group):
		return true
	case first.kind == '[': // Lists of records may be of one length by chance.
		return len(ofKind(childrenOf(group), '{')) == 0
	}
	return isIndex(first.children[0].key) && (!isIndex(first.key) || first.length > len(group))
}

// areKeyedRecords reports whether an object holds only objects, and the first two have much the same keys.
func areKeyedRecords(object *node) bool {
	records := ofKind(object.children, '{')
	if len(records) == 0 || len(records)+len(ofKind(object.children, 'n')) < len(object.children) {
		return false
	}
	if len(records) == 1 {
		return isIndex(records[0].key)
	}
	shared := 0
	for _, field := range records[0].children {
		if records[1].member(field.key) != nil {
			shared++
		}
	}
	return shared > 0 && 2*shared >= min(records[0].length, records[1].length)
}

func isIndex(key string) bool { return key != "" && strings.Trim(key, "0123456789") == "" }

// keysNamePosition reports whether the keys of some members, whatever their values, name a position.
func (f *finding) keysNamePosition(members []*node) bool {
	keys := newColumns()
	for _, member := range members {
		keys.header.Names = append(keys.header.Names, member.key)
	}
	return keys.namesPosition(f.options)
}

// transpose returns the first records of a table, given its columns.
func transpose(columns []*node) []*node {
	records := make([]*node, min(len(columns[0].children), denseElements))
	for i := range records {
		records[i] = &node{kind: '{'}
		for _, column := range columns {
			field := node{text: []byte("null")}
			if i < len(column.children) {
				field = *column.children[i]
			}
			field.key = column.key
			records[i].children = append(records[i].children, &field)
		}
	}
	return records
}
