package parquet

import (
	"bytes"
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/densitile/densitile/internal/input/columnar/columnartest"
)

func written[Row any](t testing.TB, rows []Row, options ...parquet.WriterOption) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := parquet.Write(&out, rows, options...); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

type vertex struct {
	X float64 `parquet:"x"`
	Y float64 `parquet:"y"`
	Z float64 `parquet:"z"`
}

// nativeFile has a geometry column of lists of vertices, in many small pages.
func nativeFile[Lists any](t testing.TB, encoding string, shapes ...Lists) []byte {
	type row struct {
		Shape Lists `parquet:"shape,list"`
	}
	var rows []row
	for _, shape := range shapes {
		rows = append(rows, row{shape})
	}
	geo := fmt.Sprintf(`{"primary_column": "shape", "columns": {"shape": {"encoding": %q}}}`, encoding)
	return written(t, rows, parquet.KeyValueMetadata("geo", geo), parquet.PageBufferSize(64))
}

func TestEveryNativeEncodingComesOutWhole(t *testing.T) {
	const (
		shellText = "(0 0, 9 0, 0 9, 0 0)"
		holeText  = "(1 1, 1 2, 2 1, 1 1)"
		bothText  = "(" + shellText + ", " + holeText + ")"
	)
	shell := []vertex{{0, 0, 5}, {9, 0, 5}, {0, 9, 5}, {0, 0, 5}}
	hole := []vertex{{1, 1, 5}, {1, 2, 5}, {2, 1, 5}, {1, 1, 5}}
	both := [][]vertex{shell, hole}
	long := make([]vertex, 2*batchRows+1)
	longText := "LINESTRING (" + strings.Repeat("0 0, ", len(long)-1) + "0 0)"

	for _, c := range []struct {
		file []byte
		want []string
	}{
		{nativeFile(t, "linestring", shell, nil, long), []string{"LINESTRING " + shellText, "", longText}},
		{nativeFile(t, "multipoint", nil, hole), []string{"", "MULTIPOINT " + holeText}},
		{nativeFile(t, "multilinestring", both, nil), []string{"MULTILINESTRING " + bothText, ""}},
		{nativeFile(t, "polygon", both, both[:1]), []string{"POLYGON " + bothText, "POLYGON (" + shellText + ")"}},
		{
			nativeFile(t, "multipolygon", [][][]vertex{nil, both, {nil, hole}}, nil, [][][]vertex{both}),
			[]string{"MULTIPOLYGON (" + bothText + ", (" + holeText + "))", "", "MULTIPOLYGON (" + bothText + ")"},
		},
	} {
		columnartest.MustRead(t, Format, c.file).Has(t, "shape", c.want...)
	}
}

func TestTheDeclaredSystemIsPassedOnWhole(t *testing.T) {
	const projJSON = `{"name": "no id", "base_crs": {"id": {"authority": "EPSG", "code": 4326}}}`
	file := func(node parquet.Node, key, value string) []byte {
		rows := []map[string]any{{"at": []byte("POINT (1 2)")}}
		schema := parquet.NewSchema("test", parquet.Group{"at": node})
		return written(t, rows, schema, parquet.KeyValueMetadata(key, value))
	}
	typed := func(node parquet.Node) []byte { return file(node, "stored", projJSON) }
	described := func(crs string) []byte {
		return file(parquet.String(), "geo", `{"primary_column": "at", "columns": {"at": {`+crs+`}}}`)
	}
	for i, c := range []struct {
		file []byte
		want string
	}{
		{typed(parquet.Geometry("")), ""},
		{typed(parquet.Geometry("srid:0")), ""},
		{typed(parquet.Geometry("srid:3857")), "EPSG:3857"},
		{typed(parquet.Geometry(projJSON)), projJSON},
		{typed(parquet.Geometry("projjson:stored")), projJSON},
		{typed(parquet.Geography("", format.Spherical)), ""},
		{typed(parquet.Geography("EPSG:4267", format.Spherical)), "EPSG:4267"},
		{described(``), ""},
		{described(`"crs": null`), ""},
		{described(`"crs": ` + projJSON), projJSON},
		{described(`"crs": "PROJCRS[\"local\"]"`), `PROJCRS["local"]`},
	} {
		if read := columnartest.MustRead(t, Format, c.file); read.Geometry != "at" || read.Systems["at"] != c.want {
			t.Errorf("case %d: %q is in %q; want %q", i, read.Geometry, read.Systems["at"], c.want)
		}
	}
}

func TestInstantsAreToldFromWallClockTimes(t *testing.T) {
	type row struct {
		Instant time.Time        `parquet:"instant,timestamp(millisecond:utc)"`
		Naive   time.Time        `parquet:"naive,timestamp(millisecond:local)"`
		Old     deprecated.Int96 `parquet:"old"`
	}
	for writerKey, want := range map[string]map[string]bool{
		"other": {"instant": true},
		"org.apache.spark.sql.parquet.row.metadata": {"instant": true, "old": true},
	} {
		read := columnartest.MustRead(t, Format, written(t, []row{{}}, parquet.KeyValueMetadata(writerKey, "{}")))
		if !maps.Equal(read.InUTC, want) {
			t.Errorf("with %s, the instants are %v", writerKey, read.InUTC)
		}
	}
}

// A leavesEmpty writes nothing as no bytes, as parquet-java does.
type leavesEmpty struct{ compress.Codec }

func (c leavesEmpty) Encode(dst, src []byte) ([]byte, error) {
	if len(src) == 0 {
		return dst[:0], nil
	}
	return c.Codec.Encode(dst, src)
}

func TestAPageOfOnlyNullsMayHaveNoBytes(t *testing.T) {
	type row struct{ Value *float32 }
	for _, codec := range []compress.Codec{&parquet.Snappy, &parquet.Gzip, &parquet.Brotli, &parquet.Zstd} {
		file := written(t, []row{{}}, parquet.Compression(leavesEmpty{codec}), parquet.DataPageVersion(2))
		columnartest.MustRead(t, Format, file).Has(t, "Value", "")
	}
}
