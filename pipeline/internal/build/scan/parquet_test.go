package scan

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A parquetFile has one row, with a value for each column in order of name.
type parquetFile struct {
	schema parquet.Group
	row    []any
	// footer edits the metadata, to say what other writers do and this one cannot.
	footer func(*format.FileMetaData)
}

func (f parquetFile) write(t *testing.T, name string) string {
	t.Helper()
	var out bytes.Buffer
	var row parquet.Row
	for i, value := range f.row {
		row = append(row, parquet.ValueOf(value).Level(0, 0, i))
	}
	w := parquet.NewWriter(&out, parquet.NewSchema("test", f.schema))
	_, err := w.WriteRows([]parquet.Row{row})
	check(t, err)
	check(t, w.Close())
	data := out.Bytes()
	if f.footer != nil {
		end := len(data) - 8
		start := end - int(binary.LittleEndian.Uint32(data[end:]))
		var meta format.FileMetaData
		check(t, thrift.Unmarshal(new(thrift.CompactProtocol), data[start:end], &meta))
		f.footer(&meta)
		footer, err := thrift.Marshal(new(thrift.CompactProtocol), &meta)
		check(t, err)
		data = slices.Concat(data[:start], footer, binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), []byte("PAR1"))
	}
	path := filepath.Join(t.TempDir(), name)
	check(t, os.MkdirAll(filepath.Dir(path), 0o700))
	check(t, os.WriteFile(path, data, 0o600))
	return path
}

// read returns the file's one point, its units and its classes.
func (f parquetFile) read(t *testing.T, name string, flags columns.Flags) (got parquetPoint, err error) {
	t.Helper()
	r, err := newReader(f.write(t, name), nil, flags)
	check(t, err)
	defer r.Files.Close()
	result, err := r.Scan(t.Context(), "", []point.Sink{&got}, io.Discard)
	if err != nil {
		return got, err
	}
	for _, a := range result.Attributes {
		got.classes = append(got.classes, a.Values...)
	}
	return got, nil
}

type parquetPoint struct {
	point.Point
	units   point.Units
	classes []string
}

func (p *parquetPoint) Add(batch point.Batch) error {
	p.Point, p.units = batch.Points[0], batch.Units
	return nil
}

var double = parquet.Leaf(parquet.DoubleType)

func TestParquetTypesReadAsTheFormatDefinesThem(t *testing.T) {
	fixed := func(n int) parquet.Node { return parquet.Leaf(parquet.FixedLenByteArrayType(n)) }
	half := func(m *format.FileMetaData) { m.Schema[1].LogicalType.Value = new(format.Float16Type) }
	legacy := func(m *format.FileMetaData) { m.Schema[1].LogicalType.Value = nil }
	for _, c := range []struct {
		want   string
		node   parquet.Node
		value  any
		footer func(*format.FileMetaData)
	}{
		{"0.1622314453125", fixed(2), []byte("11"), half},
		{"-65504", fixed(2), []byte{0xff, 0xfb}, half},
		{"0.00000005960464477539063", fixed(2), []byte{1, 0}, half},
		{"-Inf", fixed(2), []byte{0, 0xfc}, half},
		{"NaN", fixed(2), []byte{0, 0x7e}, half},
		{"ab", fixed(2), []byte("ab"), nil},
		{"00010203-0405-0607-0809-0a0b0c0d0eff", parquet.UUID(), []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 255}, nil},
		{"P1M2DT1.5S", parquet.IntervalNode(), []byte{1, 0, 0, 0, 2, 0, 0, 0, 0xdc, 5, 0, 0}, nil},
		{"oak", parquet.Enum(), "oak", nil},
		{"(missing)", parquet.Optional(double), nil, nil},
		{"0.1", parquet.Leaf(parquet.FloatType), float32(0.1), nil},
		{"4294967295", parquet.Uint(32), int32(-1), legacy},
		{"18446744073709551615", parquet.Uint(64), int64(-1), nil},
		{"-0.05", parquet.Decimal(2, 9, parquet.Int32Type), int32(-5), legacy},
		{"-2.56", parquet.Decimal(2, 4, parquet.FixedLenByteArrayType(2)), []byte{0xff, 0}, nil},
		{"1969-12-31", parquet.Date(), int32(-1), legacy},
		{"13:00:00", parquet.Time(parquet.Millisecond), int32(13 * 3600e3), legacy},
		{"1969-12-31 23:59:59.999999", parquet.Timestamp(parquet.Microsecond), int64(-1), legacy},
		{"1970-01-02 00:00:00", parquet.TimestampAdjusted(parquet.Nanosecond, false), int64(86400e9), nil},
		{"1970-01-02 00:00:02", parquet.Leaf(parquet.Int96Type), deprecated.Int96{2e9, 0, 2440589}, nil},
	} {
		file := parquetFile{parquet.Group{"class": c.node, "x": double, "y": double}, []any{c.value, 1.0, 2.0}, c.footer}
		if got, err := file.read(t, "a.parquet", columns.Flags{}); err != nil || !slices.Equal(got.classes, []string{c.want}) {
			t.Errorf("got %q, %v; want %s", got.classes, err, c.want)
		}
	}
}

func TestAFloat32IsTheSamePlaceOnEveryPath(t *testing.T) {
	single := parquet.Leaf(parquet.FloatType)
	file := parquetFile{schema: parquet.Group{"x": single, "y": single}, row: []any{float32(170.1), float32(2)}}
	for _, flags := range []columns.Flags{{}, {Measures: []string{"y"}}} {
		if got, err := file.read(t, "a.parquet", flags); err != nil || got.X != float64(float32(170.1)) {
			t.Errorf("with %v: got %v, %v", flags.Measures, got, err)
		}
	}
}

func TestOddParquetFooters(t *testing.T) {
	for name, footer := range map[string]func(*format.FileMetaData){
		"no count of rows": func(m *format.FileMetaData) { m.NumRows = 0 },
		"a name twice":     func(m *format.FileMetaData) { m.Schema[3].Name = "a" },
		"an empty first group": func(m *format.FileMetaData) {
			m.RowGroups = append(m.RowGroups, m.RowGroups[0])
			m.RowGroups[0].NumRows, m.RowGroups[1].Ordinal = 0, 1
		},
	} {
		file := parquetFile{parquet.Group{"a": double, "b": double, "c": double, "d": parquet.String()}, []any{1.0, 2.0, 3.0, "oak"}, footer}
		got, err := file.read(t, "a.parquet", columns.Flags{X: "1", Y: "2", Weight: "3"})
		if err != nil || got.Point != (point.Point{X: 1, Y: 2, Weight: 3}) || !slices.Equal(got.classes, []string{"oak"}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

var wkbPoint = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64([]byte{1, 1, 0, 0, 0}, math.Float64bits(1)), math.Float64bits(2))

func withMetadata(key, value string) func(*format.FileMetaData) {
	return func(m *format.FileMetaData) {
		m.KeyValueMetadata = append(m.KeyValueMetadata, format.KeyValue{Key: key, Value: value})
	}
}

func TestEachParquetGeometryHasItsOwnCRS(t *testing.T) {
	file := parquetFile{
		parquet.Group{"a": parquet.Geometry("EPSG:3857"), "b": parquet.Geometry(""), "c": parquet.Group{"x": double, "y": double}},
		[]any{wkbPoint, wkbPoint, 1.0, 2.0},
		withMetadata("geo", `{"primary_column": "b", "columns": {"c": {"encoding": "point", "crs": "EPSG:3857"}, "d": {"encoding": "polygon"}}}`),
	}
	for flags, want := range map[*columns.Flags]point.Units{{}: point.Degrees, {Geometry: "A"}: point.Metres, {Geometry: "2"}: point.Degrees, {X: "c.x", Y: "c.y"}: point.Metres} {
		if got, err := file.read(t, "a.parquet", *flags); err != nil || got.units != want {
			t.Errorf("with %+v: got %+v, %v", flags, got, err)
		}
	}
	if _, err := file.read(t, "a.parquet", columns.Flags{Geometry: "d"}); err == nil || !strings.Contains(err.Error(), `encoding "polygon"`) {
		t.Errorf("got %v", err)
	}
}

func TestPartitionFoldersAreColumns(t *testing.T) {
	file := parquetFile{schema: parquet.Group{"x": double, "y": double}, row: []any{1.0, 2.0}}
	const name = "run=1/export/kind=a%2Fb+c/x=9/size=__HIVE_DEFAULT_PARTITION__/part-0.parquet"
	got, err := file.read(t, name, columns.Flags{Classes: []string{"kind", "size"}})
	if err != nil || got.X != 1 || !slices.Equal(got.classes, []string{"a/b+c", "(missing)"}) {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := file.read(t, name, columns.Flags{Classes: []string{"run"}}); err == nil {
		t.Error("a folder above the export became a column")
	}
}
