package parquet

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
)

// A field describes a column of the table, or a coordinate of a native geometry.
type field struct {
	name     string
	index    int // among the columns of a row group
	logical  format.LogicalTypeValue
	interval bool           // INTERVAL has no logical type
	int96    bool           // nor has this old form of timestamp
	repeated bool           // true of a coordinate, which has many values in a row
	constant *parquet.Value // the value of a column that is not stored
	native   *native        // the columns that a geometry of lists is stored in
}

// fieldsUnder lists the fields under a node of the schema, without maps, and without lists that are not geometries.
// It walks the schema, since looking up a name that two columns share finds the last for both.
func fieldsUnder(node *parquet.Column, geo columnar.Geo) []field {
	name := strings.Join(node.Path(), ".")
	if native := findNative(node, geo.Columns[name].Encoding); native != nil {
		return []field{{name: name, native: native}}
	}
	if !node.Leaf() {
		var fields []field
		for _, child := range node.Columns() {
			fields = append(fields, fieldsUnder(child, geo)...)
		}
		return fields
	}
	if node.MaxRepetitionLevel() > 0 {
		return nil
	}
	f := field{name: name, index: node.Index(), int96: node.Type().Kind() == parquet.Int96}
	if logical := node.Type().LogicalType(); logical != nil {
		f.logical = logical.Value
	} else if converted := node.Type().ConvertedType(); converted != nil {
		f.interval = *converted == deprecated.Interval
	}
	return []field{f}
}

// withPartitions adds the fields that are written in the names of a file's folders.
func withPartitions(fields []field, fileName string) []field {
	var own []string
	for _, f := range fields {
		own = append(own, f.name)
	}
	for _, partition := range columnar.Partitions(fileName, own) {
		fields = append(fields, field{name: partition.Name, constant: new(parquet.ValueOf(partition.Value))})
	}
	return fields
}

// newHeader names the fields, and declares what their types say of geometries and times.
func newHeader(file *parquet.File, fields []field) *table.Header {
	header := columnar.NewHeader()
	// An INT96 does not say whether it is an instant. Spark's are, while Impala's are wall-clock times.
	_, fromSpark := file.Lookup("org.apache.spark.sql.parquet.row.metadata")
	for _, f := range fields {
		header.Names = append(header.Names, f.name)
		timestamp, isTimestamp := f.logical.(*format.TimestampType)
		if isTimestamp && timestamp.IsAdjustedToUTC || f.int96 && fromSpark {
			header.InUTC[f.name] = true
		}
		if system, isGeometry := f.system(file); isGeometry {
			header.Geometry = cmp.Or(header.Geometry, f.name)
			header.Systems[f.name] = system
		}
	}
	declareZones(file, header)
	return header
}

// declareZones takes the zones of the timestamps from the note that pandas leaves. Parquet's own types have none.
func declareZones(file *parquet.File, header *table.Header) {
	var note struct {
		Columns []struct {
			Name     string `json:"field_name"`
			Metadata struct{ Timezone string }
		}
	}
	text, _ := file.Lookup("pandas")
	_ = json.Unmarshal([]byte(text), &note) // The zones serve only for a hint.
	for _, column := range note.Columns {
		if header.InUTC[column.Name] {
			header.Zones[column.Name] = column.Metadata.Timezone
		}
	}
}

// system returns the coordinate system in the type of a geometry field.
func (f *field) system(file *parquet.File) (system string, isGeometry bool) {
	switch logical := f.logical.(type) {
	case *format.GeometryType:
		system = logical.CRS
	case *format.GeographyType:
		system = logical.CRS
	default:
		return "", false
	}
	if key, ok := strings.CutPrefix(system, "projjson:"); ok {
		stored, _ := file.Lookup(key)
		system = cmp.Or(stored, system)
	}
	return columnar.System([]byte(system)), true
}
