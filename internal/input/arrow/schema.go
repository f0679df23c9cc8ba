package arrow

import (
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/flatbuf"
)

// The fields of a schema may point to one another many times over, so a few bytes could stand for any number.
const (
	maxFields  = 1 << 16
	maxNesting = 64
	// maxSchemaText bounds the dotted names of all the fields together with their metadata.
	maxSchemaText = 16 << 20
)

var errLargeSchema = fmt.Errorf("its schema is beyond the limits of %d fields, %d deep, and %d MiB of text",
	maxFields, maxNesting, maxSchemaText>>20)

// The slots of a schema, a field, a field's dictionary encoding and an entry of metadata.
const (
	schemaBigEndian = 0
	schemaFields    = 1
	schemaMetadata  = 2

	fieldName     = 0
	fieldKind     = 2
	fieldType     = 3
	fieldEncoding = 4
	fieldChildren = 5
	fieldMetadata = 6

	encodingID    = 0
	encodingIndex = 1

	entryKey   = 0
	entryValue = 1
)

// A field is a node in the tree of a schema.
type field struct {
	// name is dotted, as in "place.lon".
	name string
	dataType
	children []*field
	// extension names a further meaning, such as "geoarrow.wkb". Its metadata is JSON.
	extension         string
	extensionMetadata []byte

	// A field that is a dictionary holds indices into values, which are laid out in messages of their own.
	dictionaryID int64
	values       *field

	// before counts what a batch has for the fields that precede this one.
	before counts
}

// counts are of what a batch lists: a node for every field, depth first, and the
// buffers of each. A field of views has further buffers, as many as each batch says.
type counts struct {
	nodes, buffers, views int
}

// A layout is the fields of one kind of batch.
type layout struct {
	fields []*field
	total  counts
}

type schema struct {
	layout
	dictionaries map[int64]*layout
	geo          columnar.Geo
}

// A schemaParser remembers a failure, so that its caller need check only at the end.
type schemaParser struct {
	version      int64
	dictionaries map[int64]*layout
	fields, text int // spent of the limits
	err          error
}

func parseSchema(m message) (*schema, error) {
	p := &schemaParser{version: m.version, dictionaries: map[int64]*layout{}}
	s := &schema{dictionaries: p.dictionaries}
	s.fields = p.parseFields(m.header.Tables(schemaFields), "", &s.total, 0)
	s.geo = columnar.ParseGeo(p.lookUp(m.header.Tables(schemaMetadata), "geo"))
	switch {
	case m.header.Damaged() || !m.header.Exists():
		return nil, errDamaged
	case m.version < version4:
		return nil, errors.New("it was written before Arrow 0.8, in a form that is not read")
	case m.header.Uint16(schemaBigEndian, 0) != 0:
		return nil, errors.New("it is big-endian Arrow, which is not read; write it again as Parquet")
	}
	return s, p.err
}

// parseFields reads a list of fields, and adds them to the total of their layout.
func (p *schemaParser) parseFields(list flatbuf.Tables, prefix string, total *counts, depth int) []*field {
	var fields []*field
	for i := 0; i < list.Len && p.err == nil; i++ {
		described := list.At(i)
		name := prefix + string(described.Bytes(fieldName))
		p.fields++
		p.spend(len(name))
		if p.fields > maxFields || depth > maxNesting {
			p.err = errLargeSchema
		}
		if described.Table(fieldEncoding).Exists() {
			fields = append(fields, p.parseDictionary(described, name, total, depth))
		} else {
			fields = append(fields, p.parseField(described, name, total, depth))
		}
	}
	return fields
}

func (p *schemaParser) parseField(described flatbuf.Table, name string, total *counts, depth int) *field {
	metadata := described.Tables(fieldMetadata)
	f := &field{
		name:              name,
		dataType:          parseType(kind(described.Byte(fieldKind)), described.Table(fieldType), p.version),
		extension:         string(p.lookUp(metadata, "ARROW:extension:name")),
		extensionMetadata: p.lookUp(metadata, "ARROW:extension:metadata"),
	}
	if f.kind == 0 || f.kind > lastKind {
		p.err = fmt.Errorf("%w, or has a type of column that is too new", errDamaged)
	}
	total.add(f)
	f.children = p.parseFields(described.Tables(fieldChildren), name+".", total, depth+1)
	return f
}

func (p *schemaParser) parseDictionary(described flatbuf.Table, name string, total *counts, depth int) *field {
	encoding := described.Table(fieldEncoding)
	values := new(layout)
	f := &field{
		name:         name,
		dataType:     indexType(encoding.Table(encodingIndex)),
		dictionaryID: encoding.Int64(encodingID),
		values:       p.parseField(described, name, &values.total, depth),
	}
	values.fields = []*field{f.values}
	p.dictionaries[f.dictionaryID] = values
	total.add(f)
	return f
}

// add gives a field the next place in a layout.
func (c *counts) add(f *field) {
	f.before = *c
	c.nodes++
	c.buffers += f.buffers
	if f.kind == binaryViewKind || f.kind == textViewKind {
		c.views++
	}
}

// lookUp returns the value of a key in some metadata, or nil.
func (p *schemaParser) lookUp(metadata flatbuf.Tables, key string) []byte {
	for i := 0; i < metadata.Len && p.err == nil; i++ {
		p.spend(1)
		if entry := metadata.At(i); string(entry.Bytes(entryKey)) == key {
			value := entry.Bytes(entryValue)
			p.spend(len(value))
			return value
		}
	}
	return nil
}

func (p *schemaParser) spend(text int) {
	p.text += text
	if p.text > maxSchemaText {
		p.err = errLargeSchema
	}
}
