package arrow

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input/columnar/columnartest"
)

var (
	typeFixtures = []string{"types.arrow", "types-lz4.arrow", "types-zstd.arrows"}
	allFixtures  = append([]string{"geometries.arrows", "deltas.arrows", "polars.arrow"}, typeFixtures...)
)

const endOfStream = continuation + "\x00\x00\x00\x00"

func readFixture(t *testing.T, name string) *columnartest.Table {
	t.Helper()
	return columnartest.MustRead(t, Format, columnartest.Fixture(t, name))
}

func TestEveryTypeHasTheTextThatParquetGivesIt(t *testing.T) {
	want := map[string][]string{
		"nothing":    {"", "", ""},
		"bool":       {"true", "", "false"},
		"int8":       {"-128", "", "127"},
		"uint32":     {"4294967295", "", "0"},
		"half":       {"-65504", "", "0.5"},
		"single":     {"0.1", "", "2"},
		"double":     {"0.1", "", "1000000000000000000000"},
		"decimal":    {"-0.05", "", "1200.5"},
		"decimal256": {"-2.5", "", "3"},
		"text":       {"café", "", "007"},
		"large":      {"café", "", "007"},
		"view":       {"twelve bytes", "", "thirteen bytes"},
		"category":   {"oak", "", "elm"},
		"runs":       {"oak", "oak", "elm"},
		"date32":     {"1969-12-31", "", "2024-02-29"},
		"date64":     {"1969-12-31", "", "2024-02-29"},
		"time32":     {"13:00:00", "", "00:00:01"},
		"time64":     {"13:00:00", "", "00:00:01"},
		"naive":      {"1969-12-31 23:59:59.999999", "", "1970-01-02 00:00:00"},
		"zoned":      {"1969-12-31 23:59:59", "", "1970-01-02 00:00:00"},
		"interval":   {"P0M2DT1.5S", "", "P0M0DT0S"},
		"place.x":    {"1", "", "3"},
		"place.y":    {"2", "", ""},
		"umap.x":     {"1", "", "3"},
		"umap.y":     {"2", "", "4"},
		"pca.x":      {"1", "", "4"},
		"pca.y":      {"2", "", "5"},
		"pca.z":      {"3", "", "6"},
	}
	for _, fixture := range typeFixtures {
		t.Run(fixture, func(t *testing.T) {
			read := readFixture(t, fixture)
			for name, values := range want {
				read.Has(t, name, values...)
			}
			if len(read.Names) != len(want) || !slices.EqualFunc(read.Preview, read.Rows, slices.Equal) {
				t.Errorf("the columns are %q, and the preview is %q", read.Names, read.Preview)
			}
		})
	}
}

func TestTheHeaderSaysWhatTheTextCannot(t *testing.T) {
	read := readFixture(t, "types.arrow")
	if !maps.Equal(read.InUTC, map[string]bool{"zoned": true}) {
		t.Errorf("the instants are %v", read.InUTC)
	}
	if !maps.Equal(read.Systems, map[string]string{"umap": "plane", "pca": "plane"}) {
		t.Errorf("the systems are %v", read.Systems)
	}
	if _, err := read.Find("--x", "wide"); err == nil || !strings.Contains(err.Error(), "4 numbers; reduce it") {
		t.Errorf("a wide list gives %v", err)
	}
}

func TestEveryGeoArrowEncoding(t *testing.T) {
	const (
		large = "(0 0, 4 0, 0 4, 0 0)"
		small = "(1 1, 2 1, 1 2, 1 1)"
	)
	read := readFixture(t, "geometries.arrows")
	read.Has(t, "wkt", "POINT (1 2)", "")
	read.Has(t, "wkb", "POINT (1 2)", "")
	read.Has(t, "separated.y", "2", "")
	read.Has(t, "interleaved.y", "", "2")
	read.Has(t, "interleaved.z", "", "3")
	read.Has(t, "line", "", "LINESTRING "+large)
	read.Has(t, "points", "MULTIPOINT (1 2, 3 4)", "MULTIPOINT EMPTY")
	read.Has(t, "lines", "MULTILINESTRING ("+large+")", "")
	read.Has(t, "polygon", "POLYGON ("+small+", "+small+")", "POLYGON EMPTY")
	read.Has(t, "polygons", "", "MULTIPOLYGON (("+large+"), ("+large+"))")

	systems := map[string]string{
		"wkt":         "EPSG:3857",
		"wkb":         `{"name": "m"}`,
		"separated":   "EPSG:27700",
		"interleaved": "",
		"polygons":    "EPSG:2056",
	}
	for name, want := range systems {
		if read.Systems[name] != want {
			t.Errorf("%s is in %q; want %q", name, read.Systems[name], want)
		}
	}
	if read.Geometry != "polygons" {
		t.Errorf("the main geometry is %q", read.Geometry)
	}
	if _, err := read.Find("--geometry", "mixed"); err == nil || !strings.Contains(err.Error(), "write it as WKB") {
		t.Errorf("a union gives %v", err)
	}
}

func TestEachBatchHasTheDictionaryOfItsTime(t *testing.T) {
	readFixture(t, "deltas.arrows").Has(t, "kind", "oak", "oak", "elm", "ash")
}

func TestAStreamFromBeforeTheContinuation(t *testing.T) {
	old := bytes.ReplaceAll(columnartest.Fixture(t, "deltas.arrows"), []byte(continuation), nil)
	columnartest.MustRead(t, Format, old).Has(t, "kind", "oak", "oak", "elm", "ash")
}

func TestDataThatIsCutAnywhereNeverPassesInSilence(t *testing.T) {
	for _, name := range []string{"deltas.arrows", "polars.arrow"} {
		whole := columnartest.Fixture(t, name)
		for size := range whole {
			if read, err := columnartest.Read(t, Format, whole[:size]); err == nil && len(read.Hints.All()) == 0 {
				t.Errorf("%d bytes of %s give %d rows", size, name, len(read.Rows))
			}
		}
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	stream := columnartest.Fixture(t, "deltas.arrows")
	schemaEnd := 2*lengthSize + binary.LittleEndian.Uint32(stream[lengthSize:])
	for phrase, data := range map[string]string{
		"Feather version 1":  "FEA1\x00\x00\x00\x00",
		"cut short":          string(columnartest.Fixture(t, "types.arrow")[:5000]),
		"more data follows":  string(stream) + string(stream),
		"is empty":           string(stream[:schemaEnd]) + endOfStream,
		"not an Arrow":       string(stream[schemaEnd:]),
		"larger than 64 MiB": continuation + "\xff\xff\xff\x7f",
	} {
		columnartest.Refuses(t, Format, []byte(data), phrase)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range allFixtures {
		f.Add(columnartest.Fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = columnartest.Read(t, Format, data) // It must only come back.
	})
}
