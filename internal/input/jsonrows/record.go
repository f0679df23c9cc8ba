package jsonrows

import (
	"bytes"
	"errors"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
)

// errCollection says that what began as a record was a FeatureCollection, whose features have been emitted.
var errCollection = errors.New("a collection")

// wrappers are the keys under which ESRI, Elasticsearch and OpenDataSoft put a record's own fields, in an answer.
var wrappers = []string{"attributes", "_source", "fields"}

// readObject reads the members of an object as fields, whose names start with prefix.name.
func (r *reader) readObject(d *decoder, prefix field) error {
	isDocument := d.outerDepth+d.StackDepth() == 0
	isCollection := false
	err := d.eachChild(func(key string) error {
		switch {
		case isCollection:
			return r.followMember(d, key, []string{"features"})
		case isDocument && key == "crs" && d.PeekKind() == '{':
			return r.readSystem(d)
		case isDocument && key == "type" && d.PeekKind() == '"':
			value, err := d.ReadValue()
			if isCollection = string(value) == `"FeatureCollection"`; isCollection {
				d.recordStart = noRecord
			} else {
				r.set(field{name: key}, value)
			}
			return err
		}
		return r.readMember(d, prefix, key)
	})
	if err == nil && isCollection {
		return errCollection
	}
	return err
}

// readMember reads the value of a key as one field, or as several if it is an object.
func (r *reader) readMember(d *decoder, prefix field, key string) error {
	whole := field{name: prefix.name + key, isProperty: prefix.isProperty}
	if d.PeekKind() != '{' {
		value, err := d.ReadValue()
		r.set(whole, value)
		return err
	}

	parts := field{name: whole.name + ".", isProperty: prefix.isProperty}
	isWrapper := !prefix.isProperty && len(r.layout.path) > 0 && slices.Contains(wrappers, key)
	switch {
	case key == "properties" && prefix.name == "", isWrapper && (prefix.name == "" || prefix.name == "record."):
		return r.readObject(d, field{isProperty: true})
	case key == geometryKey || key == "geom":
		return r.readGeometry(d, whole, parts)
	case r.layout.keepsShapes:
		return r.readShapeOrObject(d, whole, parts)
	}
	return r.readObject(d, parts)
}

// flatten is readObject for a value that the decoder has just read.
func (r *reader) flatten(d *decoder, object jsontext.Value, prefix field) error {
	inner := &decoder{
		Decoder:    jsontext.NewDecoder(bytes.NewBuffer(object), lenient...),
		outerDepth: d.outerDepth + d.StackDepth(),
	}
	return r.readObject(inner, prefix)
}

// set gives a field of the current record a value.
func (r *reader) set(f field, value jsontext.Value) {
	if len(value) > 0 && !isFeatureSyntax(f, value) {
		r.setText(f, fieldText(value))
	}
}

func (r *reader) setText(f field, text []byte) {
	column, ok := r.placeOf(f)
	if !ok {
		return
	}
	for len(r.fields) <= column {
		r.fields = append(r.fields, nil)
	}
	if text != nil {
		r.fields[column] = text
	}
}

// setKey makes the key of a record, such as pandas' index, its field "id", unless it has an id of its own.
func (r *reader) setKey(key string) {
	id := field{name: "id"}
	column, known := r.places[id]
	if key != "" && (!known || column >= len(r.fields) || r.fields[column] == nil) {
		r.setText(id, []byte(key))
	}
}

// fieldText returns a copy of a value as a CSV file would have it, or nil for null.
func fieldText(value jsontext.Value) []byte {
	kind := value.Kind()
	switch {
	case kind == 'n':
		return nil
	case kind == '0' && bytes.HasSuffix(value, []byte(infinity)):
		return bytes.Replace(value, []byte(infinity), []byte("inf"), 1)
	case kind == '0':
		return bytes.Clone(bytes.TrimSuffix(value, []byte(".0"))) // 3.0 is the class 3.
	case kind != '"':
		return bytes.Clone(value)
	case bytes.IndexByte(value, '\\') < 0:
		return bytes.Clone(value[1 : len(value)-1])
	}
	text, _ := jsontext.AppendUnquote(nil, value) // Bytes that are not UTF-8 are dealt with as in any format.
	return text
}

// isFeatureSyntax reports whether a member is part of GeoJSON's wrapping, and so no column.
func isFeatureSyntax(f field, value jsontext.Value) bool {
	switch f.name {
	case "type":
		return !f.isProperty && string(value) == `"Feature"`
	case "properties":
		return value.Kind() == 'n' || string(value) == "[]" // PHP writes an empty object as a list.
	case "bbox":
		return value.Kind() == '['
	}
	return false
}
