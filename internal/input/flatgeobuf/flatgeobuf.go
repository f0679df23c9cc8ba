// Package flatgeobuf reads FlatGeobuf as a stream. A file is a signature, a header,
// perhaps a spatial index, and the features. The header and each feature are a
// FlatBuffer after its length.
package flatgeobuf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/flatbuf"
	"github.com/densitile/densitile/internal/input/table"
)

// Format is FlatGeobuf.
var Format = &table.Format{
	Name:    "fgb",
	Aliases: []string{"flatgeobuf"},
	Title:   "FlatGeobuf",
	Endings: []string{"fgb"},
	Matches: columnar.Signature("fgb"),
	Open:    open,
}

// The signature is "fgb", the version, "fgb" again, and the version's patch.
const (
	signatureSize = 8
	version       = 3
)

// The slots of a feature.
const (
	featureGeometry = iota
	featureProperties
	featureColumns
)

var errDamaged = errors.New("the FlatGeobuf data is damaged")

func open(source *table.Source) (table.Table, error) {
	r := &reader{stream: columnar.NewStream(source.Stream, math.MaxInt64)}
	if err := r.readStart(); err != nil {
		return nil, err
	}
	header := &table.Header{Named: true, Unit: "record", System: r.system}
	opened, err := table.Sequential(header, r.readFeatures)
	if err != nil {
		return nil, err
	}

	for _, c := range r.columns {
		header.Names = append(header.Names, c.name)
	}
	geometry := header.AddGeometry()
	// A layer of no type and no shapes is a plain table, whose position may be in its columns.
	if r.geometryType != unknown || len(header.Values(len(r.columns))) > 0 {
		header.Geometry = geometry
	}
	return opened, nil
}

// A reader makes a record of each feature: its properties, and then its geometry.
type reader struct {
	stream *columnar.Stream
	layer
	// scratch holds the WKB of the current feature.
	scratch []byte
}

// readStart reads as far as the first feature.
func (r *reader) readStart() error {
	signature, err := r.stream.Take(signatureSize)
	switch {
	case err != nil:
		return err
	case string(signature[:3]) != "fgb" || string(signature[4:7]) != "fgb":
		return errors.New("it is not a FlatGeobuf file")
	case signature[3] != version:
		return fmt.Errorf("it is FlatGeobuf version %d, and only version %d is read", signature[3], version)
	}
	data, err := r.takeBuffer()
	if err != nil {
		return fmt.Errorf("the FlatGeobuf header: %w", err)
	}
	if r.layer, err = parseHeader(data); err != nil {
		return err
	}
	return r.stream.Skip(r.indexSize)
}

// takeBuffer returns the next FlatBuffer, valid until the stream is read again.
func (r *reader) takeBuffer() ([]byte, error) {
	size, err := r.stream.Take(4)
	if err != nil {
		return nil, err
	}
	return r.stream.Take(int64(binary.LittleEndian.Uint32(size)))
}

func (r *reader) readFeatures(emit table.Emit) error {
	for line := int64(1); line <= r.count || !r.stream.AtEnd(); line++ {
		fields, err := r.readFeature(line == 1)
		if err != nil {
			return fmt.Errorf("record %d: %w", line, err)
		}
		if err := emit(table.Record{Line: line, Fields: fields}); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readFeature(isFirst bool) ([][]byte, error) {
	data, err := r.takeBuffer()
	if err != nil {
		return nil, err
	}
	feature := flatbuf.Root(data)
	columns, err := parseColumns(feature.Tables(featureColumns), len(data))
	if err != nil {
		return nil, err
	}
	if isFirst && r.columns == nil {
		r.columns = columns
	}

	fields := make([][]byte, len(r.columns)+1)
	if err := r.readProperties(fields, feature.Bytes(featureProperties), columns); err != nil {
		return nil, err
	}
	shape := shapeWriter{wkb: r.scratch[:0], limit: maxGrowth * len(data)}
	if geometry := feature.Table(featureGeometry); geometry.Exists() {
		shape.write(geometry, r.geometryType, 0)
	}
	if shape.damaged || feature.Damaged() {
		return nil, errDamaged
	}
	r.scratch = shape.wkb
	fields[len(r.columns)] = slices.Clone(shape.wkb)
	return fields, nil
}

// readProperties fills in fields from a list of values, each after the number of its column.
// If the feature has columns of its own, they are matched to the layer's by name.
func (r *reader) readProperties(fields [][]byte, properties []byte, own []column) error {
	const keySize = 2
	columns := r.columns
	if own != nil {
		columns = own
	}
	// Some writers leave one byte of padding.
	for len(properties) >= keySize {
		number := int(binary.LittleEndian.Uint16(properties))
		if number >= len(columns) {
			return errDamaged
		}
		c := columns[number]
		text, rest, ok := c.cutValue(properties[keySize:])
		if !ok {
			return errDamaged
		}
		if own != nil {
			number = slices.IndexFunc(r.columns, func(known column) bool { return known.name == c.name })
		}
		if number >= 0 {
			fields[number] = text
		}
		properties = rest
	}
	return nil
}
