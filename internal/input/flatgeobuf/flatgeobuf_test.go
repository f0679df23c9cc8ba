package flatgeobuf

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input/columnar/columnartest"
	"github.com/densitile/densitile/internal/input/parse"
)

func TestEveryGeometryComesOutWhole(t *testing.T) {
	const (
		shell = "(0 0, 9 0, 0 9, 0 0)"
		hole  = "(1 1, 1 2, 2 1, 1 1)"
		other = "(9 9, 8 9, 9 8, 9 9)"
	)
	read := columnartest.MustRead(t, Format, columnartest.Fixture(t, "shapes.fgb"))
	if !strings.Contains(read.System, "Lambert Azimuthal") || read.Geometry != "geometry" {
		t.Errorf("%q is in %q", read.Geometry, read.System)
	}

	var halfDisc parse.Geometry
	last := len(read.Rows) - 1
	if err := halfDisc.Read([]byte(read.Rows[last][1])); err != nil || len(halfDisc.Polygons) != 1 {
		t.Errorf("the curved surface is %v, %v", halfDisc, err)
	}
	read.Rows = read.Rows[:last]
	read.Has(t, "geometry",
		"POINT (1 2)",
		"MULTIPOINT (1 2, 3 4)",
		"LINESTRING (1 2, 3 4)",
		"MULTILINESTRING ((1 2, 3 4), (5 6, 7 8))",
		"POLYGON ("+shell+", "+hole+")",
		"MULTIPOLYGON (("+shell+", "+hole+"), ("+other+"))",
		"GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (1 2, 3 4))",
		"POLYGON ("+shell+")",
		"MULTIPOLYGON (("+shell+"), ("+other+"))",
		"MULTIPOLYGON (("+shell+"))",
	)
}

func TestEveryTypeOfColumn(t *testing.T) {
	read := columnartest.MustRead(t, Format, columnartest.Fixture(t, "types.fgb"))
	for name, want := range map[string]string{
		"bool":     "true",
		"short":    "-32768",
		"int":      "-7",
		"long":     "9007199254740993",
		"single":   "0.1",
		"double":   "0.1",
		"text":     "café",
		"date":     "2024-02-29 00:00:00",
		"time":     "2024-02-29 23:30:00+02:00",
		"geometry": "a",
	} {
		read.Has(t, name, want, "")
	}
	read.Has(t, read.Geometry, "POINT (1 2)", "POINT (3 4)")
	if read.System != "EPSG:27700" {
		t.Errorf("the system is %q", read.System)
	}
}

// withCount changes the count of features in the header of shapes.fgb.
func withCount(t *testing.T, count uint64) []byte {
	const written = 11
	stated := func(n uint64) []byte { return binary.LittleEndian.AppendUint64(nil, n) }
	return bytes.Replace(columnartest.Fixture(t, "shapes.fgb"), stated(written), stated(count), 1)
}

func TestTheCountOfFeaturesMayBeUnknownButNotUntrue(t *testing.T) {
	if read := columnartest.MustRead(t, Format, withCount(t, 0)); len(read.Rows) != 11 {
		t.Errorf("there are %d rows", len(read.Rows))
	}
	columnartest.Refuses(t, Format, withCount(t, 12), "record 12: the data ends early")
	columnartest.Refuses(t, Format, withCount(t, 1<<62), "damaged")
}

func TestTheIndexHasALevelAboveItsLeaves(t *testing.T) {
	for features, nodes := range map[int64]int64{0: 0, 1: 2, 16: 17, 17: 20, 257: 277} {
		if got := indexSize(features, 16); got != 40*nodes {
			t.Errorf("the index of %d features has %d bytes", features, got)
		}
	}
}

func TestAFileThatIsCutAnywhereSaysSo(t *testing.T) {
	whole := columnartest.Fixture(t, "clean.fgb")
	for size := range whole {
		columnartest.Refuses(t, Format, whole[:size], "cut short")
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for phrase, data := range map[string]string{
		"version 2":          "fgb\x02fgb\x00",
		"not a FlatGeobuf":   "lon,lat\n1,2\n",
		"larger than 64 MiB": "fgb\x03fgb\x01\xff\xff\xff\xff",
		"damaged":            "fgb\x03fgb\x01\x04\x00\x00\x00\xff\xff\xff\xff",
	} {
		columnartest.Refuses(t, Format, []byte(data), phrase)
	}
}

func TestAFeatureMayHaveColumnsOfItsOwn(t *testing.T) {
	const unsignedByte = 1
	r := &reader{layer: layer{columns: []column{{name: "a"}, {name: "b"}}}}
	own := []column{{name: "b", kind: unsignedByte}, {name: "new", kind: unsignedByte}}
	fields := make([][]byte, 2)
	err := r.readProperties(fields, []byte{0, 0, 200, 1, 0, 7}, own)
	if err != nil || !slices.EqualFunc(fields, [][]byte{nil, []byte("200")}, bytes.Equal) {
		t.Errorf("got %q, %v", fields, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"clean.fgb", "shapes.fgb", "types.fgb"} {
		f.Add(columnartest.Fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = columnartest.Read(t, Format, data) // It must only come back.
	})
}
