package jsonrows

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/densitile/densitile/internal/input/parse"
)

// A columnName describes one place in the rows of a list of lists.
type columnName struct {
	// name is "" for a column that is left out.
	name string
	// parts name the values of a column that holds lists, as Socrata's locations do.
	parts   []string
	isShape bool
}

var (
	// nameKeys are the keys under which a list of column names may lie.
	nameKeys = []string{"columns", "column_names", "columnNames", "cols", "fields", "header", "headers", "meta"}
	// socrataShapes are the types of Socrata's columns of WKT.
	socrataShapes = []string{"point", "multipoint", "polygon", "multipolygon"}
)

func (l *layout) isUnnamed() bool { return l.shape == lists && l.names == nil }

// addLists lists a table whose rows are lists, with the names that lie near it or in its first row.
func (f *finding) addLists(l *layout, rows []*node) error {
	// Where a table is repeated, each repeat may have names of its own.
	mayHaveNames := !l.isRepeated && f.text.kept != nil
	for _, holder := range slices.Backward(l.holders) {
		if list := findNames(holder, rows[0].length); list != nil && mayHaveNames {
			if err := l.readNames(f.text, list); err != nil {
				return err
			}
			break
		}
	}
	if l.names == nil && !f.options.NoHeader && isHeaderRow(rows[0]) {
		l.hasHeaderRow = true
		for _, name := range rows[0].children {
			l.names = append(l.names, columnName{name: name.string()})
		}
	}
	f.add(l, rows)
	return nil
}

// findNames returns a list of so many names in an object, or in the objects in it; or nil.
func findNames(holder *node, width int) *node {
	for _, list := range ofKind(holder.children, '[') {
		isNames := len(list.children) > 0 && (list.children[0].kind != '[' || list.key == "columns")
		if isNames && list.length == width && slices.Contains(nameKeys, list.key) {
			return list
		}
	}
	for _, object := range ofKind(holder.children, '{') {
		if list := findNames(object, width); list != nil {
			return list
		}
	}
	return nil
}

// isHeaderRow reports whether a row is all words, with no number, position or null among them.
func isHeaderRow(row *node) bool {
	isWhole := row.length > 0 && len(row.children) == row.length
	return isWhole && !slices.ContainsFunc(row.children, func(n *node) bool {
		text := n.string()
		_, _, isAngle := parse.Degrees([]byte(text))
		return n.kind != '"' || isAngle || parse.IsNumber(text) || parse.IsGeometry(text)
	})
}

// readNames reads a list of names from the text, since a sketch has only some of them.
func (l *layout) readNames(text *text, list *node) error {
	d, err := text.at(list.offset)
	if err != nil {
		return err
	}
	d.recordStart = 0
	return d.eachChild(func(string) error {
		value, err := d.ReadValue()
		if err == nil && len(l.names) < maxColumns {
			l.names = append(l.names, nameOf(value))
		}
		return err
	})
}

// nameOf reads a plain name, or an object that describes a column.
func nameOf(value jsontext.Value) columnName {
	if value.Kind() != '{' {
		return columnName{name: string(fieldText(value))}
	}
	var described struct {
		Name  string         `json:"name"`
		Label string         `json:"label"`
		ID    jsontext.Value `json:"id"`
		// Only from Socrata:
		FieldName      string   `json:"fieldName"`
		DataTypeName   string   `json:"dataTypeName"`
		SubColumnTypes []string `json:"subColumnTypes"`
	}
	_ = json.Unmarshal(value, &described, lenient...) // A column that is described otherwise has no name.
	if strings.HasPrefix(described.FieldName, ":") {  // Socrata's own bookkeeping, which its CSV does not have.
		return columnName{}
	}
	return columnName{
		name:    cmp.Or(described.Name, string(fieldText(described.ID)), described.Label),
		parts:   described.SubColumnTypes,
		isShape: slices.Contains(socrataShapes, described.DataTypeName),
	}
}

// readLists reads a list of rows.
func (r *reader) readLists(d *decoder) error {
	if d.PeekKind() != '[' {
		return errNotRow
	}
	isHeader := r.layout.hasHeaderRow
	return d.eachChild(func(string) error {
		if isHeader {
			isHeader = false
			return r.checkHeaderRow(d)
		}
		return r.readRow(d)
	})
}

var errNotRow = errors.New("it is not a list, as the rows before it are")

// checkHeaderRow passes over the first row of a page, which must be that of the first page.
func (r *reader) checkHeaderRow(d *decoder) error {
	var names []string
	if err := json.UnmarshalDecode(d.Decoder, &names); err != nil {
		return err
	}
	if !slices.EqualFunc(names, r.layout.names, func(name string, c columnName) bool { return name == c.name }) {
		return errors.New("a later list has another header than the first")
	}
	return nil
}

func (r *reader) readRow(d *decoder) error {
	r.begin(d)
	if kind := d.PeekKind(); kind != '[' {
		if err := d.SkipValue(); err != nil || kind != 'n' {
			return cmp.Or(err, errNotRow)
		}
		return r.end(d)
	}
	names := r.layout.names
	place := 0
	err := d.eachChild(func(string) error {
		place++
		switch {
		case names == nil:
			return r.readCell(d, columnName{name: strconv.Itoa(place)})
		case place > len(names):
			return fmt.Errorf("it has more values than the %d columns that are named", len(names))
		}
		return r.readCell(d, names[place-1])
	})
	if err != nil {
		return err
	}
	return r.end(d)
}

func (r *reader) readCell(d *decoder, column columnName) error {
	switch {
	case column.name == "":
		return d.SkipValue()
	case column.isShape:
		r.noteShape(field{name: column.name})
	case column.parts != nil && d.PeekKind() == '[':
		parts := column.parts
		return d.eachChild(func(string) error {
			if len(parts) == 0 {
				return d.SkipValue()
			}
			part := parts[0]
			parts = parts[1:]
			return r.readMember(d, field{name: column.name + "."}, part)
		})
	}
	return r.readMember(d, field{}, column.name)
}
