// Package jsonrows reads JSON objects as rows: the features of GeoJSON, the
// members of a list, or one object after another. Nested keys are joined with
// dots, and a feature's properties are columns beside its geometry.
package jsonrows

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// Format is JSON and GeoJSON.
var Format = &table.Format{
	Name:    "json",
	Aliases: []string{"geojson", "jsonl", "ndjson", "geojsonl"},
	Title:   "GeoJSON, JSON",
	Endings: []string{
		"json", "jsonl", "jsons", "ndjson", "ndjsonl", "ndjsons", "geojson", "geojsonl", "geojsons",
	},
	Matches: func(s *table.Source) bool { return startsJSON.Match(s.TextStart()) },
	Open:    open,
}

// startsJSON matches an object with a key, or a list of lists or objects. A CSV header may start with a bracket too.
var startsJSON = regexp.MustCompile(`^[\s\x1e]*(\{\s*["}]|\[\s*[\[{\]])`)

const (
	maxNesting = 100
	maxColumns = 10_000
	// mostRead bounds one read, so that the limit on a record is checked often.
	mostRead = 512 << 10
)

// errStopped unwinds the reading when the table is closed before its end.
var errStopped = errors.New("stopped")

// A reader streams the records of a JSON document.
type reader struct {
	*jsontext.Decoder
	text   *limitedText
	header *table.Header
	// columns has the place in the header of each key that some record has had.
	columns map[string]int
	// settled is true once the preview is read. From then on new keys add no columns.
	settled bool

	records int64    // how many have been yielded
	fields  [][]byte // of the current record
	yield   func(table.Record, error) bool
}

func open(source *table.Source) (table.Table, error) {
	text := &limitedText{r: source.Text()}
	r := &reader{
		Decoder: jsontext.NewDecoder(text, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)),
		text:    text,
		header:  &table.Header{Named: true, Unit: "record", Open: true},
		columns: map[string]int{},
	}
	opened, err := table.Sequential(r.header, r.all)
	if errors.Is(err, table.ErrNoRows) { // JSON has no header for rows to be below.
		return nil, table.ErrEmpty
	}
	r.settled = true
	return opened, err
}

// A limitedText holds records to their limit, and blanks the separators of JSON text sequences.
type limitedText struct {
	r         io.Reader
	read      int64
	recordEnd int64 // the offset at which the last whole record ended
}

func (t *limitedText) Read(p []byte) (int, error) {
	const recordSeparator = 0x1e
	if t.read-t.recordEnd > table.MaxRecord {
		return 0, errors.New("the record is over the limit of 64 MiB")
	}
	n, err := t.r.Read(p[:min(len(p), mostRead)])
	t.read += int64(n)
	for rest := p[:n]; ; {
		i := bytes.IndexByte(rest, recordSeparator)
		if i < 0 {
			return n, err
		}
		rest[i] = ' '
		rest = rest[i:]
	}
}

// all yields every record, and then any error.
func (r *reader) all(yield func(table.Record, error) bool) {
	r.yield = yield
	err := r.readDocuments()
	switch {
	case errors.Is(err, errStopped):
		return
	case errors.Is(err, io.EOF):
		err = r.checkColumnsCame()
	default:
		err = fmt.Errorf("record %d: %w", r.records+1, reword(err))
	}
	if err != nil {
		yield(table.Record{}, err)
	}
}

// readDocuments reads one top-level value after another, until io.EOF or a fault.
func (r *reader) readDocuments() error {
	for {
		read := r.readRecord
		if r.PeekKind() == '[' {
			read = r.readList
		}
		if err := read(); err != nil {
			return err
		}
	}
}

func reword(err error) error {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok && !errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("not valid JSON at byte %d: %w", syntax.ByteOffset, syntax.Err)
	}
	return table.ReadError(err)
}

// checkColumnsCame refuses a column that a flag has added to the header and no record has had.
func (r *reader) checkColumnsCame() error {
	for i, name := range r.header.Names {
		if _, came := r.columns[name]; !came {
			others := slices.Delete(slices.Clone(r.header.Names), i, i+1)
			return fmt.Errorf("no record has %q; %s", name, words.Choices(name, others))
		}
	}
	return nil
}

func (r *reader) readList() error {
	if _, err := r.ReadToken(); err != nil {
		return err
	}
	for r.PeekKind() != ']' {
		if err := r.readRecord(); err != nil {
			return err
		}
	}
	_, err := r.ReadToken()
	return err
}

// readRecord yields an object as a record, or the records in it if it is a collection.
func (r *reader) readRecord() error {
	if r.PeekKind() != '{' {
		_, err := r.ReadToken()
		return cmp.Or(err, errors.New("it is not a JSON object; rows must be objects, with a key for each column"))
	}
	r.fields = make([][]byte, len(r.header.Names))
	isCollection, err := r.readObject("", r.StackDepth() == 0)
	if err != nil || isCollection {
		return err
	}
	r.records++
	r.text.recordEnd = r.InputOffset()
	if !r.yield(table.Record{Line: r.records, Fields: r.fields}, nil) {
		return errStopped
	}
	return nil
}

// readObject reads the members of an object as fields, whose names start with
// prefix. An object at the top that has "features" is a collection of records instead.
func (r *reader) readObject(prefix string, top bool) (isCollection bool, err error) {
	if _, err := r.ReadToken(); err != nil {
		return false, err
	}
	if r.StackDepth() > maxNesting {
		return false, fmt.Errorf("the nesting is over the limit of %d", maxNesting)
	}
	for r.PeekKind() != '}' {
		token, err := r.ReadToken()
		if err != nil {
			return false, err
		}
		key := token.String()
		kind := r.PeekKind()
		switch {
		case top && key == "features" && kind == '[':
			isCollection = true
			err = r.readFeatures()
		case top && key == "crs" && kind == '{':
			err = r.readSystem()
		case isCollection:
			err = r.SkipValue()
		case key == "properties" && prefix == "" && kind == '{':
			_, err = r.readObject("", false)
		case kind == '{' && key != "geometry" && key != "geom":
			_, err = r.readObject(prefix+key+".", false)
		default:
			err = r.readField(prefix + key)
		}
		if err != nil {
			return false, err
		}
	}
	_, err = r.ReadToken()
	return isCollection, err
}

func (r *reader) readFeatures() error {
	if r.records == 0 { // The members before them describe the collection, and are no columns.
		r.header.Names = nil
		clear(r.columns)
	}
	return r.readList()
}

// readSystem reads the "crs" of GeoJSON as it was before RFC 7946.
func (r *reader) readSystem() error {
	var crs struct {
		Properties struct {
			Name string `json:"name"`
		} `json:"properties"`
	}
	if err := json.UnmarshalDecode(r.Decoder, &crs); err != nil {
		return err
	}
	name := crs.Properties.Name
	if r.settled && name != r.header.System && !table.IsWGS84(name) {
		return fmt.Errorf("the coordinate system %s is declared only after the features; convert the file with `%s`",
			name, table.Ogr2ogr("FILE"))
	}
	r.header.System = name
	return nil
}

func (r *reader) readField(name string) error {
	value, err := r.ReadValue()
	if err != nil || isFeatureSyntax(name, value) {
		return err
	}
	column, ok := r.columnOf(name)
	if !ok {
		return nil
	}
	if value.Kind() == '{' && !r.settled {
		r.header.Geometry = name
	}
	for len(r.fields) <= column {
		r.fields = append(r.fields, nil)
	}
	if value.Kind() != 'n' {
		r.fields[column] = fieldText(value)
	}
	return nil
}

// columnOf returns the place of a key in the header, adding it while that is allowed.
func (r *reader) columnOf(name string) (column int, ok bool) {
	if column, ok := r.columns[name]; ok {
		return column, true
	}
	column = slices.Index(r.header.Names, name)
	if column < 0 {
		if r.settled || len(r.header.Names) >= maxColumns {
			return 0, false
		}
		column = len(r.header.Names)
		r.header.Names = append(r.header.Names, name)
	}
	r.columns[name] = column
	return column, true
}

// fieldText returns a copy of a value, as a CSV file would have it.
func fieldText(value jsontext.Value) []byte {
	switch {
	case value.Kind() == '0':
		return bytes.Clone(bytes.TrimSuffix(value, []byte(".0"))) // 3.0 is the class 3.
	case value.Kind() != '"':
		return bytes.Clone(value)
	case bytes.IndexByte(value, '\\') < 0:
		return bytes.Clone(value[1 : len(value)-1])
	}
	text, _ := jsontext.AppendUnquote(nil, value) // Bytes that are not UTF-8 are dealt with as in any format.
	return text
}

// isFeatureSyntax reports whether a member is part of GeoJSON's wrapping, and so no column.
func isFeatureSyntax(name string, value jsontext.Value) bool {
	switch name {
	case "type":
		return string(value) == `"Feature"`
	case "properties":
		return value.Kind() == 'n'
	case "bbox":
		return value.Kind() == '['
	}
	return false
}
