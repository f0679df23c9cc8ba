package shapefile

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/input/formattest"
	"github.com/densitile/densitile/internal/input/table"
)

var kindField = []field{{"kind", textType, 10}}

func TestEveryTypeOfShape(t *testing.T) {
	line := []orb.Point{{1, 2}, {3, 4}}
	corners := []orb.Point{{0, 0}, {0, 1}, {1, 0}, {1, 1}}
	heights := packed([4]float64{})
	for _, c := range []struct{ content, want string }{
		{packed(nullShape), ""},
		{pointAt(1, 2), "POINT(1 2)"},
		{pointAt(-math.MaxFloat64, -math.MaxFloat64), ""},
		{packed(pointZ, 1.0, 2.0, 3.0, 4.0), "POINT(1 2)"},
		{packed(pointM, 1.0, 2.0, 3.0), "POINT(1 2)"},
		{packed(multipointZ, box, 2, line) + heights, "MULTIPOINT((1 2),(3 4))"},
		{withParts(polylineM, nil, line, line) + heights, "MULTILINESTRING((1 2,3 4),(1 2,3 4))"},
		{withParts(polygonZ, nil, corners[:3], nil) + heights, "POLYGON((0 0,0 1,1 0,0 0))"},
		{
			withParts(multipatch, []int32{triangleStrip}, corners),
			"MULTIPOLYGON(((0 0,0 1,1 0,0 0)),((0 1,1 0,1 1,0 1)))",
		},
		{
			withParts(multipatch, []int32{triangleFan}, corners),
			"MULTIPOLYGON(((0 0,0 1,1 0,0 0)),((0 0,1 0,1 1,0 0)))",
		},
		{
			withParts(multipatch, []int32{outerRing, innerRing}, square(0, 0, 3), square(1, 1, 1)),
			"POLYGON((0 0,0 3,3 3,3 0,0 0),(1 1,1 2,2 2,2 1,1 1))",
		},
	} {
		shapes("", c.content).MustRead(t, Format).HasRows(t, "geometry", c.want)
	}
}

func TestRingsAreNestedWhateverTheirWinding(t *testing.T) {
	horseshoe := []orb.Point{{0, 0}, {0, 9}, {3, 9}, {3, 3}, {6, 3}, {6, 9}, {9, 9}, {9, 0}}
	diamond := []orb.Point{{0, 2}, {2, 0}, {4, 2}, {2, 4}}
	for name, c := range map[string]struct {
		rings []orb.LineString
		areas []float64 // of each polygon, less its holes
	}{
		"a hole":                  {[]orb.LineString{square(0, 0, 4), reversed(square(1, 1, 1))}, []float64{15}},
		"a clockwise hole, first": {[]orb.LineString{square(1, 1, 1), square(0, 0, 4)}, []float64{15}},
		"an anticlockwise island": {[]orb.LineString{square(0, 0, 4), reversed(square(5, 1, 1))}, []float64{16, 1}},
		"an island in a bay":      {[]orb.LineString{horseshoe, reversed(square(4, 5, 1))}, []float64{63, 1}},
		"a hole that touches":     {[]orb.LineString{square(0, 0, 4), diamond}, []float64{8}},
		"outlines that overlap":   {[]orb.LineString{square(0, 0, 4), square(2, 2, 3)}, []float64{16, 9}},
		"a pond on an island in a lake": {
			[]orb.LineString{square(0, 0, 7), square(3, 3, 1), square(2, 2, 3), square(1, 1, 5)},
			[]float64{49 - 25, 9 - 1},
		},
	} {
		polygons, err := nest(c.rings)
		var areas []float64
		for _, polygon := range polygons {
			areas = append(areas, planar.Area(polygon))
		}
		if err != nil || !slices.Equal(areas, c.areas) {
			t.Errorf("%s: the areas are %v, %v; want %v", name, areas, err, c.areas)
		}
	}
}

func TestALakeWithManyIslands(t *testing.T) {
	const side = 200
	rings := []orb.LineString{square(-1, -1, 2*side+1)}
	for i := range side * side {
		rings = append(rings, square(float64(i%side*2), float64(i/side*2), 1))
	}
	polygons, err := nest(rings)
	if err != nil || len(polygons) != 1 || len(polygons[0]) != len(rings) {
		t.Errorf("there are %d polygons, %v", len(polygons), err)
	}
}

func TestValuesAreAsInCSV(t *testing.T) {
	fields := []field{
		{"note", textType, 300}, {"n", numberType, 24}, {"day", dateType, 8}, {"ok", logicalType, 1}, {"memo", 'M', 10},
	}
	got := withTable(0, fields,
		"007|  40.700000000000003|20240301|T|1",
		"deleted|1|20240301|T|2",
		"a\x00junk|1.20000000000e+003|00000000|n|3",
		"|************|        |?|4",
		"*|9007199254740993.000|0| |5",
		"|-2,50||F|6",
	).MustRead(t, Format)
	got.HasRows(t, "note|n|day|ok|geometry",
		"007|40.7|2024-03-01|true|POINT(0 0)",
		"a|1200||false|POINT(2 0)",
		"||||POINT(3 0)",
		"*|9007199254740993|||POINT(4 0)",
		"|-2.5||false|POINT(5 0)")
	if got.Unreadable["memo"] == nil {
		t.Error("nothing says why the memo is left out")
	}
}

func TestEncodings(t *testing.T) {
	const cyrillic = "\xcc\xe8\xf0"
	for name, c := range map[string]struct {
		flag, cpg    string
		language     byte
		stored, want string
	}{
		"the flag before the .cpg":   {flag: "windows-1251", cpg: "1252", stored: cyrillic, want: "Мир"},
		"the .cpg before the byte":   {cpg: "ANSI 1251\r\n", language: 0x03, stored: cyrillic, want: "Мир"},
		"an ISO code page":           {cpg: "88592", stored: "\xa3\xf3d\xbc", want: "Łódź"},
		"a DOS code page":            {cpg: "OEM 850", stored: "caf\x82", want: "café"},
		"a .cpg that says nothing":   {cpg: "System", language: 0xc9, stored: cyrillic, want: "Мир"},
		"Chinese":                    {language: 0x4d, stored: "\xb1\xb1\xbe\xa9", want: "北京"},
		"ANSI that is Western":       {language: ansiLanguage, stored: "caf\xe9", want: "café"},
		"ANSI that is not":           {language: ansiLanguage, stored: cyrillic, want: cyrillic},
		"UTF-8 called Latin-1":       {cpg: "ISO-8859-1", stored: "café", want: "café"},
		"UTF-8 called Windows-1251":  {language: 0xc9, stored: "Київ", want: "Київ"},
		"Latin-1 called UTF-8":       {cpg: "UTF-8", stored: "caf\xe9", want: "caf\xe9"},
		"a character that's cut off": {cpg: "65001", stored: "北京天安门", want: "北京天"},
		"nothing declared":           {stored: "caf\xe9", want: "caf\xe9"},
	} {
		t.Run(name, func(t *testing.T) {
			file := withTable(c.language, kindField, c.stored)
			file.Sidecars["cpg"] = c.cpg
			file.Options.Encoding = c.flag
			file.MustRead(t, Format).HasRows(t, "kind", c.want)
		})
	}
	for codePage, values := range languages {
		if encodingOfLanguage(values[0]) == nil {
			t.Errorf("code page %d has no encoding", codePage)
		}
	}
}

func TestTheIndexKnowsWhereRecordsAre(t *testing.T) {
	file := shapes("left by an editor!", pointAt(1, 2), pointAt(3, 4))
	file.MustRead(t, Format).HasRows(t, "geometry", "POINT(1 2)", "POINT(3 4)")

	entries := file.Sidecars["shx"][fileHeaderSize:]
	file.Sidecars["shx"] = withFileHeader(entries[indexEntrySize:] + entries[:indexEntrySize])
	file.MustRead(t, Format).HasRows(t, "geometry", "POINT(3 4)", "POINT(1 2)")

	file.Sidecars = nil
	file.IsRefused(t, Format, "record 2: it does not follow the one before; put the .shx file")
}

func TestSidecarsMayBeMissing(t *testing.T) {
	file := withTable(0, []field{{"geometry", textType, 5}}, "round")
	file.Sidecars["prj"] = "\ufeffGEOGCS[]\r\n"
	got := file.MustRead(t, Format)
	if got.System != "GEOGCS[]" || got.Geometry != "geometry_" || len(got.Hints) > 0 {
		t.Errorf("the geometry is %q in %q, with the hints %q", got.Geometry, got.System, got.Hints)
	}

	file.Sidecars = nil
	got = file.MustRead(t, Format)
	got.HasRows(t, "geometry", "POINT(0 0)")
	if got.System != "" || len(got.Hints) != 1 || !strings.Contains(got.Hints[0], "no .dbf") {
		t.Errorf("the system is %q, with the hints %q", got.System, got.Hints)
	}
}

func TestPartsThatDisagreeAreRefused(t *testing.T) {
	for _, c := range []struct{ ending, data, phrase string }{
		{"dbf", dbf(0, kindField, "a"), "2 shapes, but its .dbf file has 1 rows"},
		{"dbf", dbf(0, kindField, "a", "b", "c"), "2 shapes, but its .dbf file has 3 rows"},
		{"dbf", strings.Repeat("\x00", 100), "its .dbf file is damaged"},
		{"shx", shapes("", packed(nullShape), packed(nullShape)).Sidecars["shx"], "not where the .shx file says"},
		{"prj", strings.Repeat(" ", maxSidecarText+1), "its .prj file is over the limit"},
	} {
		file := withTable(0, kindField, "a", "b")
		file.Sidecars[c.ending] = c.data
		file.IsRefused(t, Format, c.phrase)
	}
	vast := packed(polygon, box, math.MaxInt32, math.MaxInt32)
	shapes("", vast).IsRefused(t, Format, "record 1: the shape is damaged")
}

func TestAPartThatIsCutAnywhereIsRefused(t *testing.T) {
	whole := func() formattest.File { return withTable(0, kindField, "a", "b") }
	for end := range len(whole().Data) {
		file := whole()
		file.Data = file.Data[:end]
		file.IsRefused(t, Format, "cut short")
		delete(file.Sidecars, "shx")
		file.IsRefused(t, Format, "cut short")
	}
	for ending, data := range whole().Sidecars {
		for end := range len(strings.TrimSuffix(data, "\x1a")) {
			file := whole()
			file.Sidecars[ending] = data[:end]
			file.IsRefused(t, Format, "its ."+ending+" file: the data ends early")
		}
	}
}

func TestASidecarGivenByMistakePointsToTheShapes(t *testing.T) {
	whole := withTable(0, kindField, "a")
	for _, data := range whole.Sidecars {
		file := formattest.File{Data: data, Sidecars: map[string]string{"shp": whole.Data}}
		file.IsRefused(t, Format, "give the .shp file")
	}
}

func TestALoneTableIsReadIfItHasPositions(t *testing.T) {
	options := table.Options{NamesPosition: func(h *table.Header) bool { return slices.Contains(h.Names, "x") }}
	positions := dbf(0, []field{{"x", numberType, 5}, {"y", floatType, 5}}, "1.50|2")
	formattest.File{Data: positions, Options: options}.MustRead(t, Format).HasRows(t, "x|y", "1.5|2")
	formattest.File{Data: dbf(0, kindField, "a"), Options: options}.IsRefused(t, Format, "give the .shp file")
}

func FuzzShapefile(f *testing.F) {
	file := shapes("", pointAt(1, 2), withParts(polygon, nil, square(0, 0, 3), square(1, 1, 1)))
	fields := []field{{"a", textType, 4}, {"b", numberType, 4}, {"c", dateType, 8}}
	f.Add(file.Data, file.Sidecars["shx"], dbf(0x4d, fields, "é|1.5|20240301", "deleted||"), "UTF-8")
	f.Fuzz(func(t *testing.T, shp, shx, dbf, cpg string) {
		file := formattest.File{Data: shp, Sidecars: map[string]string{"dbf": dbf, "cpg": cpg}}
		if shx != "" {
			file.Sidecars["shx"] = shx
		}
		_, _ = file.Read(t, Format)
	})
}

func FuzzShape(f *testing.F) {
	f.Add([]byte(withParts(polygon, nil, square(0, 0, 5), square(1, 1, 3), square(2, 2, 1))))
	f.Add([]byte(withParts(multipatch, []int32{triangleFan, firstRing}, square(0, 0, 3), square(1, 1, 1))))
	f.Fuzz(func(t *testing.T, content []byte) {
		const mostGrowth = 6 // A point of a triangle strip becomes a whole polygon.
		if converted, _ := toWKB(content); len(converted) > mostGrowth*len(content) {
			t.Errorf("%d bytes became %d", len(content), len(converted))
		}
	})
}
