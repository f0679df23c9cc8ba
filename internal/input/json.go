package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/densitile/densitile/internal/text/words"
)

const (
	maxNesting = 100
	maxColumns = 10_000
)

// A jsonTable streams objects: the features of GeoJSON, the members of a list,
// or one after another. Nested keys are joined with dots, and a feature's
// properties are columns beside its geometry.
type jsonTable struct {
	*jsontext.Decoder
	header  *header
	columns map[string]int
	met     map[int]bool // the columns that some record has had
	fixed   bool         // whether the columns are settled

	count     int64
	recordEnd int64
	fields    [][]byte
	yield     func(record, error) bool
}

var errStopped = errors.New("stopped")

func openJSON(text io.Reader) (table, error) {
	j := &jsonTable{header: &header{named: true, unit: "record", open: true}, columns: map[string]int{}, met: map[int]bool{}}
	j.Decoder = jsontext.NewDecoder(&jsonReader{r: text, table: j}, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))
	t, err := newSequential(j.header, j.records)
	if errors.Is(err, errNoRows) { // JSON has no header.
		return nil, errEmpty
	}
	j.fixed = true
	return t, err
}

// A jsonReader holds records to their limit, and blanks the separators of JSON text sequences.
type jsonReader struct {
	r     io.Reader
	table *jsonTable
	read  int64
}

func (r *jsonReader) Read(p []byte) (int, error) {
	if r.read-r.table.recordEnd > maxRecord {
		return 0, errors.New("the record is over the limit of 64 MiB")
	}
	n, err := r.r.Read(p[:min(len(p), chunkSize)])
	for rest := p[:n]; ; {
		i := bytes.IndexByte(rest, 0x1e)
		if i < 0 {
			break
		}
		rest[i], rest = ' ', rest[i:]
	}
	r.read += int64(n)
	return n, err
}

func (j *jsonTable) records(yield func(record, error) bool) {
	j.yield = yield
	var err error
	for err == nil {
		if j.PeekKind() == '[' {
			err = j.list()
		} else {
			err = j.record()
		}
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok && !errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("not valid JSON at byte %d: %w", syntax.ByteOffset, syntax.Err)
	}
	if errors.Is(err, io.EOF) {
		for i, name := range j.header.names {
			if !j.met[i] {
				yield(record{}, fmt.Errorf("no record has %q; %s", name, words.Choices(name, slices.Delete(slices.Clone(j.header.names), i, i+1))))
				return
			}
		}
	} else if !errors.Is(err, errStopped) {
		yield(record{}, fmt.Errorf("record %d: %w", j.count+1, readError(err)))
	}
}

func (j *jsonTable) list() error {
	_, err := j.ReadToken()
	for err == nil && j.PeekKind() != ']' {
		err = j.record()
	}
	if err == nil {
		_, err = j.ReadToken()
	}
	return err
}

func (j *jsonTable) record() error {
	if kind := j.PeekKind(); kind != '{' {
		_, err := j.ReadToken()
		return cmp.Or(err, errors.New("it is not a JSON object; rows must be objects, with a key for each column"))
	}
	before := j.count
	j.fields = make([][]byte, len(j.header.names))
	if collection, err := j.object("", j.StackDepth() == 0); err != nil || collection || j.count > before {
		return err
	}
	j.count, j.recordEnd = j.count+1, j.InputOffset()
	if !j.yield(record{j.count, j.fields}, nil) {
		return errStopped
	}
	return nil
}

// object reads the members of an object as fields. One at the top that has
// "features" is a collection of records instead.
func (j *jsonTable) object(prefix string, top bool) (collection bool, err error) {
	if _, err = j.ReadToken(); j.StackDepth() > maxNesting {
		return false, fmt.Errorf("the nesting is over the limit of %d", maxNesting)
	}
	for err == nil && j.PeekKind() != '}' {
		var token jsontext.Token
		if token, err = j.ReadToken(); err != nil {
			break
		}
		switch key, kind := token.String(), j.PeekKind(); {
		case top && key == "features" && kind == '[':
			if collection = true; j.count == 0 { // What came before it were no columns.
				j.header.names, j.columns, j.met = nil, map[string]int{}, map[int]bool{}
			}
			err = j.list()
		case top && key == "crs" && kind == '{':
			err = j.readCRS()
		case collection:
			err = j.SkipValue()
		case key == "properties" && prefix == "" && kind == '{':
			_, err = j.object("", false)
		case kind == '{' && key != "geometry" && key != "geom":
			_, err = j.object(prefix+key+".", false)
		default:
			err = j.field(prefix + key)
		}
	}
	if err == nil {
		_, err = j.ReadToken()
	}
	return collection, err
}

func (j *jsonTable) readCRS() error {
	var crs struct {
		Properties struct {
			Name string `json:"name"`
		} `json:"properties"`
	}
	if err := json.UnmarshalDecode(j.Decoder, &crs); err != nil {
		return err
	}
	if j.fixed && crs.Properties.Name != j.header.crs && !isDegrees(crs.Properties.Name) {
		return fmt.Errorf("the coordinate system %s is declared only after the features; convert the file with `%s`", crs.Properties.Name, ogr2ogr("FILE"))
	}
	j.header.crs = crs.Properties.Name
	return nil
}

func (j *jsonTable) field(name string) error {
	raw, err := j.ReadValue()
	if err != nil || isFeatureSyntax(name, raw) {
		return err
	}
	column, ok := j.columns[name]
	if !ok {
		if column = slices.Index(j.header.names, name); column < 0 {
			if j.fixed || len(j.header.names) >= maxColumns {
				return nil
			}
			column, j.header.names = len(j.header.names), append(j.header.names, name)
		}
		j.columns[name], j.met[column] = column, true
	}
	if raw.Kind() == '{' && !j.fixed {
		j.header.geometry = name
	}
	j.fields = append(j.fields, make([][]byte, max(column+1-len(j.fields), 0))...)
	switch raw.Kind() {
	case 'n':
	case '"':
		if bytes.IndexByte(raw, '\\') < 0 {
			j.fields[column] = bytes.Clone(raw[1 : len(raw)-1])
		} else {
			j.fields[column], _ = jsontext.AppendUnquote(nil, raw) // Bytes that are not UTF-8 are judged later.
		}
	case '0': // 3.0 is the class 3.
		j.fields[column] = bytes.Clone(bytes.TrimSuffix(raw, []byte(".0")))
	default:
		j.fields[column] = bytes.Clone(raw)
	}
	return nil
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
