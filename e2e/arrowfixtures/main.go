// Arrowfixtures writes the test files of internal/input/arrow with Apache's own
// library, into the folder that is its argument.
package main

import (
	"bytes"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

var (
	double = arrow.PrimitiveTypes.Float64
	single = arrow.PrimitiveTypes.Float32
	whole  = arrow.PrimitiveTypes.Int32
	text   = arrow.BinaryTypes.String

	category    = &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: text}
	separated   = arrow.StructOf(field("x", double), field("y", double))
	interleaved = arrow.FixedSizeListOfField(3, field("xyz", double))
	union       = arrow.DenseUnionOf([]arrow.Field{field("n", whole)}, []arrow.UnionTypeCode{0})
)

// A column has its values in JSON.
type column struct {
	field  arrow.Field
	values string
}

// types starts with the columns that are not read, whose buffers the others must be found after.
var types = []column{
	{field("map", arrow.MapOf(text, whole)), `[[{"key": "a", "value": 1}], null, []]`},
	{field("union", union), `[[0, 1], [0, 2], [0, 3]]`},
	{field("tags", arrow.ListOf(arrow.BinaryTypes.StringView)), `[["a tag that is not inline"], [], null]`},
	{field("list view", arrow.ListViewOf(whole)), `[[1], [], null]`},
	{field("wide", arrow.FixedSizeListOf(4, single)), `[[1, 2, 3, 4], null, [1, 2, 3, 4]]`},

	{field("nothing", arrow.Null), `[null, null, null]`},
	{field("bool", arrow.FixedWidthTypes.Boolean), `[true, null, false]`},
	{field("int8", arrow.PrimitiveTypes.Int8), `[-128, null, 127]`},
	{field("uint32", arrow.PrimitiveTypes.Uint32), `[4294967295, null, 0]`},
	{field("half", arrow.FixedWidthTypes.Float16), `[-65504, null, 0.5]`},
	{field("single", single), `[0.1, null, 2]`},
	{field("double", double), `[0.1, null, 1e21]`},
	{field("decimal", &arrow.Decimal128Type{Precision: 9, Scale: 2}), `["-0.05", null, "1200.50"]`},
	{field("decimal256", &arrow.Decimal256Type{Precision: 50, Scale: 1}), `["-2.5", null, "3"]`},
	{field("text", text), `["café", null, "007"]`},
	{field("large", arrow.BinaryTypes.LargeString), `["café", null, "007"]`},
	{field("view", arrow.BinaryTypes.StringView), `["twelve bytes", null, "thirteen bytes"]`},
	{field("category", category), `["oak", null, "elm"]`},
	{field("runs", arrow.RunEndEncodedOf(whole, text)), `["oak", "oak", "elm"]`},
	{field("date32", arrow.FixedWidthTypes.Date32), `["1969-12-31", null, "2024-02-29"]`},
	{field("date64", arrow.FixedWidthTypes.Date64), `["1969-12-31", null, "2024-02-29"]`},
	{field("time32", arrow.FixedWidthTypes.Time32s), `["13:00:00", null, "00:00:01"]`},
	{field("time64", arrow.FixedWidthTypes.Time64ns), `["13:00:00", null, "00:00:01"]`},
	{field("naive", &arrow.TimestampType{Unit: arrow.Microsecond}), `[-1, null, 86400000000]`},
	{field("zoned", &arrow.TimestampType{Unit: arrow.Second, TimeZone: "Asia/Tokyo"}), `[-1, null, 86400]`},
	{field("interval", arrow.FixedWidthTypes.DayTimeInterval), `[{"days": 2, "milliseconds": 1500}, null, {}]`},
	{field("place", separated), `[{"x": 1, "y": 2}, null, {"x": 3}]`},
	{field("umap", arrow.FixedSizeListOf(2, single)), `[[1, 2], null, [3, 4]]`},
	{field("pca", arrow.LargeListOf(double)), `[[1, 2, 3], [9], [4, 5, 6]]`},
}

const (
	separatedLine   = `[{"x": 0, "y": 0}, {"x": 4, "y": 0}, {"x": 0, "y": 4}, {"x": 0, "y": 0}]`
	interleavedLine = `[[1, 1, 9], [2, 1, 9], [1, 2, 9], [1, 1, 9]]`
	twoRings        = `[` + interleavedLine + `, ` + interleavedLine + `]`
	wkbInBase64     = `"AQEAAAAAAAAAAADwPwAAAAAAAABA"`
)

var geometries = []column{
	{geometry("wkt", "wkt", text, `{"crs": "EPSG:3857"}`), `["POINT (1 2)", null]`},
	{geometry("wkb", "wkb", arrow.BinaryTypes.Binary, `{"crs": {"name": "m"}}`), `[` + wkbInBase64 + `, null]`},
	{geometry("separated", "point", separated, `{"crs": "27700", "crs_type": "srid"}`), `[{"x": 1, "y": 2}, null]`},
	{geometry("interleaved", "point", interleaved, ``), `[null, [1, 2, 3]]`},
	{geometry("line", "linestring", lists(1, separated), `{}`), `[null, ` + separatedLine + `]`},
	{geometry("points", "multipoint", lists(1, interleaved), `{}`), `[[[1, 2, 9], [3, 4, 9]], []]`},
	{geometry("lines", "multilinestring", lists(2, separated), `{}`), `[[` + separatedLine + `], null]`},
	{geometry("polygon", "polygon", lists(2, interleaved), `{}`), `[` + twoRings + `, []]`},
	{field("polygons", lists(3, separated)), `[null, [[` + separatedLine + `], [` + separatedLine + `]]]`},
	{geometry("mixed", "geometry", union, `{}`), `[[0, 1], [0, 2]]`},
}

const geo = `{"primary_column": "polygons", "columns": {"polygons": {"encoding": "multipolygon", "crs": "EPSG:2056"}}}`

func field(name string, t arrow.DataType) arrow.Field {
	return arrow.Field{Name: name, Type: t, Nullable: true}
}

func geometry(name, encoding string, t arrow.DataType, metadata string) arrow.Field {
	f := field(name, t)
	f.Metadata = arrow.NewMetadata(
		[]string{"ARROW:extension:name", "ARROW:extension:metadata"},
		[]string{"geoarrow." + encoding, metadata},
	)
	return f
}

func lists(depth int, t arrow.DataType) arrow.DataType {
	for range depth {
		t = arrow.ListOf(t)
	}
	return t
}

func kinds(values string) arrow.RecordBatch {
	return newBatch([]column{{field("kind", category), values}}, nil)
}

func main() {
	write("types.arrow", []arrow.RecordBatch{newBatch(types, nil)})
	write("types-lz4.arrow", []arrow.RecordBatch{newBatch(types, nil)}, ipc.WithLZ4())
	write("types-zstd.arrows", []arrow.RecordBatch{newBatch(types, nil)}, ipc.WithZstd())
	write("geometries.arrows", []arrow.RecordBatch{newBatch(geometries, map[string]string{"geo": geo})})
	// The second dictionary adds to the first, and the third replaces both.
	growing := []arrow.RecordBatch{kinds(`["oak"]`), kinds(`["oak", "elm"]`), kinds(`["ash"]`)}
	write("deltas.arrows", growing, ipc.WithDictionaryDeltas(true))
}

func newBatch(columns []column, metadata map[string]string) arrow.RecordBatch {
	var fields []arrow.Field
	var arrays []arrow.Array
	for _, c := range columns {
		values, _, err := array.FromJSON(memory.DefaultAllocator, c.field.Type, strings.NewReader(c.values))
		check(err)
		fields = append(fields, c.field)
		arrays = append(arrays, values)
	}
	return array.NewRecordBatch(arrow.NewSchema(fields, new(arrow.MetadataFrom(metadata))), arrays, -1)
}

// write makes a file, or a stream if the name ends in .arrows.
func write(name string, batches []arrow.RecordBatch, options ...ipc.Option) {
	var out bytes.Buffer
	options = append(options, ipc.WithSchema(batches[0].Schema()))
	var writer interface {
		Write(arrow.RecordBatch) error
		Close() error
	}
	var err error
	if strings.HasSuffix(name, ".arrows") {
		writer = ipc.NewWriter(&out, options...)
	} else {
		writer, err = ipc.NewFileWriter(&out, options...)
	}
	check(err)
	for _, batch := range batches {
		check(writer.Write(batch))
	}
	check(writer.Close())
	check(os.WriteFile(filepath.Join(os.Args[1], name), out.Bytes(), 0o644))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
