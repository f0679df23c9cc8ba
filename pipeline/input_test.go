package pipeline_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/ewkb"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

type options = pipeline.BuildOptions

// A cleanRow is one of testdata/formats/clean.csv.
type cleanRow struct {
	Lon  float64 `parquet:"lon"`
	Lat  float64 `parquet:"lat,optional"`
	Kind string  `parquet:"kind,dict"`
	N    float64 `parquet:"n"`
}

var cleanRows = []cleanRow{{-73.5, 40.25, "café", 1200.5}, {10.125, -20.75, "007", 3}, {151.25, -33.5, "Zürich", 15000}}

// rows writes each clean row in a format whose arguments are lon, lat, kind and n.
func rows(format string) (text string) {
	for _, r := range cleanRows {
		text += fmt.Sprintf(format+"%.0[3]s", r.Lon, r.Lat, r.Kind, r.N)
	}
	return text
}

func eachRow(write func(r cleanRow) string) (text string) {
	for _, r := range cleanRows {
		text += write(r)
	}
	return text
}

func fixture(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("../testdata/formats/" + name)
	kit.Check(t, err)
	return string(data)
}

func encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

func zipped(files ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		member, _ := w.Create(file[0])
		_, _ = io.WriteString(member, file[1])
	}
	_ = w.Close()
	return out.String()
}

func workbook(t *testing.T, sheets ...string) string {
	t.Helper()
	book := excelize.NewFile()
	kit.Check(t, book.SetCellValue("Sheet1", "A1", "Notes on the data"))
	for _, sheet := range sheets {
		_, err := book.NewSheet(sheet)
		kit.Check(t, err)
		kit.Check(t, book.SetCellValue(sheet, "B1", "Survey of 2024"))
		kit.Check(t, book.SetSheetRow(sheet, "B3", &[]string{"Longitude", "Latitude", "Kind", "N"}))
		for i, r := range cleanRows {
			kit.Check(t, book.SetSheetRow(sheet, fmt.Sprint("B", 4+2*i), &[]any{r.Lon, r.Lat, r.Kind, r.N}))
		}
	}
	out, err := book.WriteToBuffer()
	kit.Check(t, err)
	return out.String()
}

func TestEveryFormHasTheCleanFilesID(t *testing.T) {
	t.Parallel()
	const header = "lon,lat,kind,n\n"
	clean, body := fixture(t, "clean.csv"), rows("%v,%v,%s,%v\n")
	lines := strings.SplitAfter(body, "\n")
	european := strings.NewReplacer(",", ";", ".", ",").Replace(clean)
	metres := func(r cleanRow) (x, y float64) {
		return 6378137 * r.Lon * math.Pi / 180, 6378137 * math.Asinh(math.Tan(r.Lat*math.Pi/180))
	}
	dms := func(v float64, letters string) string {
		return fmt.Sprintf(`%d°%02d'%g"%c`, int(math.Abs(v)), int(math.Abs(v)*60)%60, math.Mod(math.Abs(v)*3600, 60), letters[math.Float64bits(v)>>63])
	}
	var columnar bytes.Buffer
	kit.Check(t, parquet.Write(&columnar, cleanRows, parquet.MaxRowsPerRowGroup(1)))
	zstandard, _ := zstd.NewWriter(nil)
	feature := `{"type": "Feature", "id": 1, "geometry": {"type": "Point", "coordinates": [%v, %v, 9]}, "properties": {"kind": %q, "n": %v}}`

	forms := map[string]string{
		"semicolons and decimal commas": european,
		"thousands points":              strings.NewReplacer("1200,5", "1.200,5", "15000", "15.000").Replace(european),
		"thousands commas":              strings.NewReplacer("1200.5", `"1,200.5"`, "15000", `"15,000"`).Replace(clean),
		"quoted decimal commas":         header + strings.ReplaceAll(rows(`"%v","%v",%s,"%v"`+"\n"), ".", ","),
		"tabs":                          strings.ReplaceAll(clean, ",", "\t"),
		"pipes":                         strings.ReplaceAll(clean, ",", "|"),
		"spaces":                        "lon lat   kind n\n" + rows("  %8v %8v %q %v \n"),
		"a byte-order mark and CRLF":    "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"mixed line ends":               "lon,lat,kind,n\r" + strings.Replace(body, "\n", "\r\n", 1),
		"UTF-16 with a mark":            encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16 without":                encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":                  encoded(charmap.Windows1252, clean),
		"decomposed accents":            strings.NewReplacer("é", "e\u0301", "ü", "u\u0308").Replace(clean),
		"titles, comments and sep=":     "sep=;\n\"Places\" of x and y, 2024\n# lon, lat\nRows:;3\n\n" + european + "# end\n",
		"a NumPy header":                "# " + clean,
		"a NumPy header with spaces":    "# lon lat kind n\n" + rows("%v %v %s %v\n"),
		"a column named #":              "# lon lat kind n\n" + rows("1 %v %v %s %v\n"),
		"padding and trailing commas":   "\n Lon , LAT ,Kind ,n,\n\n" + rows(" %v ,%v,\u00a0%s ,%v,\n,,,,\n"),
		"quoted line breaks":            "note," + header + rows("\"a,\n\"\"b\"\"\",%v,%v,%s,%v\n"),
		"longitudes to 360":             strings.Replace(clean, "-73.5", "286.5", 1),
		"GBIF's names":                  "gbifID\tdecimalLatitude\tdecimalLongitude\tkind\tn\n" + rows("1\t%[2]v\t%[1]v\t%[3]s\t%[4]v\n"),
		"ArcGIS's names":                "POINT_X,POINT_Y,kind,n\n" + body,
		"taxi names":                    "pickup_longitude,pickup_latitude,kind,n,dropoff_longitude,dropoff_latitude\n" + rows("%v,%v,%s,%v,0,0\n"),
		"a lat, lon column":             "\"lat, lon\",kind,n\n" + rows("\"%[2]v, %[1]v\",%[3]s,%[4]v\n"),
		"a location column":             "Location,kind,n\n" + rows("\"(%[2]v,%[1]v)\",%[3]s,%[4]v\n"),
		"minutes and seconds": header + eachRow(func(r cleanRow) string {
			return fmt.Sprintf("%s,%s,%s,%v\n", dms(r.Lon, "EW"), dms(r.Lat, "NS"), r.Kind, r.N)
		}),
		"WKT": "WKT,kind,n\n" + rows("point z (%v %v 7),%s,%v\n") + "\"LINESTRING(0 0,1 1)\",road,1\n",
		"a MultiPoint": "geom;kind;n\n" + eachRow(func(r cleanRow) string {
			return fmt.Sprintf("MULTIPOINT(%v %v, %[1]v %[2]v);%[3]s;%[4]v\n", r.Lon, r.Lat, r.Kind, r.N/2)
		}),
		"hex EWKB in metres": "geom,kind,n\n" + eachRow(func(r cleanRow) string {
			x, y := metres(r)
			blob, _ := ewkb.Marshal(geom.NewPointFlat(geom.XYZM, []float64{x, y, 1, 2}).SetSRID(3857), binary.BigEndian)
			return fmt.Sprintf("%s,%s,%v\n", hex.EncodeToString(blob), r.Kind, r.N)
		}),
		"GeoJSON":                      `{"name": "x", "features": [` + strings.TrimSuffix(rows(feature+","), ",") + `], "type": "FeatureCollection"}`,
		"GeoJSON lines":                rows(feature + "\n"),
		"JSON lines":                   rows(`{"lon": %v, "lat": "%v", "kind": %q, "n": %v}` + "\n"),
		"a list of nested JSON":        "\ufeff[" + strings.TrimSuffix(rows(`{"at": {"lng": %v, "lat": %v}, "kind": %q, "tags": [1], "n": %v},`), ",") + "]",
		"Parquet in row groups":        columnar.String(),
		"gzipped Parquet":              gzipped(columnar.String()),
		"xlsx with a title":            workbook(t, "Places"),
		"gzip":                         gzipped(clean),
		"zip of data named like notes": zipped("LICENSE.txt", "Free", "./a.csv", header+lines[0], "citations_2024.csv", header+lines[1], "licenses.csv", header+lines[2]),
		"zstd":                         string(zstandard.EncodeAll([]byte(clean), nil)),
		"zip of several formats":       zipped("README.txt", "Hello", "__MACOSX/._a.csv", "\x00", "a.csv", header+lines[0], "b/c.tsv.gz", gzipped(strings.ReplaceAll(header+lines[1]+lines[2], ",", "\t"))),
	}
	for _, name := range []string{"duckdb.parquet", "duckdb-decimal.parquet", "duckdb-geo.parquet", "gdal.gpkg", "gdal-3857.geojson", "gdal.geojsons", "gdal.xlsx"} {
		forms[name] = fixture(t, name)
	}
	want := mustBuild(t, clean, options{Classes: []string{"kind"}, Weight: "n"}).ID
	same := func(name, text string, o options) {
		if report, err := build(t, text, o); err != nil || report.ID != want {
			t.Errorf("%s: %+v, %v", name, report, err)
		}
		o.Stream = strings.NewReader(text)
		if report, err := pipeline.Build(t.Context(), filepath.Join(t.TempDir(), "out.dtile"), []string{"-"}, o); err != nil || report.ID != want {
			t.Errorf("%s, piped: %+v, %v", name, report, err)
		}
	}
	for name, text := range forms {
		same(name, text, options{Classes: []string{"kind"}, Weight: "n"})
	}
	same("no header", body, options{Classes: []string{"3"}, Weight: "4"})
	same("numbered columns", "a,b,c,d\n"+rows("%[2]v,%[3]s,%[1]v,%[4]v\n"), options{X: "3", Y: "1", Classes: []string{"2"}, Weight: "4"})
	same("a stated encoding", encoded(simplifiedchinese.GB18030, clean), options{Encoding: "gb18030", Weight: "n"})
	same("stated UTF-16", encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "经度,纬度,kind,n\n"+body), options{Encoding: "utf-16le", X: "经度", Y: "纬度", Weight: "n"})
	same("a mark against the stated encoding", "\ufeff"+clean, options{Encoding: "windows-1251", Weight: "n"})
	trips := "lon,lat,end_lon,end_lat,kind,n\n" + rows("0,0,%v,%v,%s,%v\n")
	same("only --x", trips, options{X: "end_lon", Classes: []string{"kind"}, Weight: "n"})
	same("only --y", trips, options{Y: "4", Classes: []string{"kind"}, Weight: "n"})
	same("a first part with no rows", zipped("a.csv", header, "b.csv", clean), options{Weight: "n"})
	same("a stated sheet", workbook(t, "A", "B"), options{Layer: "B", Weight: "n"})
	same("an extent", clean+"0,60,x,1\n", options{Weight: "n", Extent: &dtile.Box{West: -80, South: -40, East: 160, North: 50}})
	same("a wide table", "lon,lat,café,007,Zürich\n-73.5,40.25,1200.5,0,\n10.125,-20.75,,3,0\n151.25,-33.5,0,0,\"15,000\"\n", options{ClassColumns: []string{"Zürich", "café", "007"}})
	same("metres", "x,y,kind,n\n"+eachRow(func(r cleanRow) string {
		x, y := metres(r)
		return fmt.Sprintf("%f,%f,%s,%v\n", x, y, r.Kind, r.N)
	}), options{CRS: "EPSG:3857", Weight: "n"})

	folder := filepath.Dir(kit.File(t, "_SUCCESS", ""))
	for i, line := range append(lines[:3], "") {
		kit.Check(t, os.WriteFile(filepath.Join(folder, fmt.Sprint("part-", i)), []byte(header+line), 0o600))
	}
	if report, err := pipeline.Build(t.Context(), filepath.Join(folder, "out.dtile"), []string{folder}, options{Weight: "n"}); err != nil || report.ID != want {
		t.Errorf("a folder: %+v, %v", report, err)
	}
}

func TestAmbiguousOrForeignInputNamesWhatSettlesIt(t *testing.T) {
	for want, c := range map[string]struct {
		text    string
		options options
	}{
		`n "1,234" has two readings; give --decimal`:                {"x;y;n\n1;2;1,234\n", options{Weight: "n"}},
		"give --date-order dmy or mdy":                              {"x,y,d\n1,2,01/02/2024\n", options{Classes: []string{"d:month"}}},
		"give --encoding":                                           {text: encoded(simplifiedchinese.GBK, "x,y,class\n1,2,北京\n")},
		"are --x and --y swapped?":                                  {text: "x,y\n40 N,70 W\n"},
		"several sheets; give --layer one of: A, B":                 {text: workbook(t, "A", "B")},
		"convert it with `ogr2ogr -t_srs EPSG:4326 converted.gpkg ": {text: "geom\nSRID=4978;POINT(1 2)\n"},
		"the Parquet file is damaged or cut short":                  {text: fixture(t, "duckdb.parquet")[:500]},
		"no columns are named like lon and lat":                     {text: `{"crs": {"properties": {"name": "EPSG:4326"}}, "features": [{}]}`},
		"is not sound WKT, WKB or GeoJSON":                          {text: `{"geometry": {"type": "Point", "coordinates": [1.5, null]}}`},
		"data buffers are already binned":                           {buffers, options{Binning: "random"}},
		"leave out --crs":                                           {buffers, options{CRS: "4326"}},
		"leave out --lines and --track":                             {buffers, options{Track: "id"}},
		"data buffers have no columns":                              {buffers, options{Format: "buffers", Classes: []string{"a:top=1"}}},
		"record 2: not valid JSON":                                  {text: "{\"x\":1,\"y\":2}\n{\"x\":1,y}\n"},
		"nesting is over the limit of 100":                          {text: strings.Repeat(`{"a":`, 200)},
		`no cut "quartiles"; did you mean "quantiles"?`:             {"x,y,n\n1,2,3\n", options{Classes: []string{"n:quartiles=4"}}},
		"line 3: y is empty":                                        {"x,y\n1,2\n1,\n,\n1,q\n", options{Strict: true}},
		"--measure needs a row for each point":                      {"wkt,n\n\"POLYGON((0 0,1 0,1 1,0 0))\",3\n", options{Measures: []string{"n"}}},
	} {
		_, err := build(t, c.text, c.options)
		kit.Fails(t, err, want)
	}
}

const buffers = `{"buffers": [{"value": "a", "binnedPixels": [[1, 2], [3, 4]]}], "encoding": {"x": {"scale": {"domain": [0, 1]}}, "y": {"scale": {"domain": [0, 1]}}}}`

func TestDataBuffersMayBeCompressed(t *testing.T) {
	for _, text := range []string{buffers, gzipped(buffers), zipped("a.json", buffers)} {
		if meta := mustBuild(t, text, options{}).Meta; !slices.Equal(meta.Totals, []uint64{10}) {
			t.Errorf("%q has the totals %v", text, meta.Totals)
		}
	}
}

func TestTopRanksByAllThatARowCounts(t *testing.T) {
	for text, o := range map[string]options{
		"x,y,word,a,b\n1,1,rare,2,0\n1,1,usual,1,5\n":             {ClassColumns: []string{"a", "b"}},
		"wkt;word\nPOINT(1 1);rare\nMULTIPOINT(1 1, 2 2);usual\n": {},
	} {
		o.Classes = []string{"word:top=1"}
		attributes := mustBuild(t, text, o).Meta.Attributes
		if got := attributes[len(attributes)-1].Values; !slices.Equal(got, []string{"other", "usual"}) {
			t.Errorf("%q gives %q", text, got)
		}
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestAnEndlessRecordIsRefusedInBoundedMemory(t *testing.T) {
	for _, start := range []string{"x,y\n1,2\n\"", "x,y\n1,", `[{"x": 1, "y": 2}, {"x": "`} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := pipeline.Build(t.Context(), filepath.Join(t.TempDir(), "out.dtile"), []string{"-"}, options{Stream: io.MultiReader(strings.NewReader(start), endless('1'))})
		kit.Fails(t, err, "limit of 64 MiB")
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 700<<20 {
			t.Errorf("%q: %d MiB were allocated", start, (after.TotalAlloc-before.TotalAlloc)>>20)
		}
	}
}

func TestCutsGiveOrderedValues(t *testing.T) {
	text := "x,y,n,day,word\n1,1,,NA,\n"
	for i := range 12 {
		text += fmt.Sprintf("1,1,%d,%d/%d/2024 %d:30,%s\n", i*i, 2+i, 1+i/4*5, 9+i/6*10, []string{"b", "a", "a", "c", "b", "a"}[i%6])
	}
	for cut, want := range map[string]string{
		"n:quantiles=3":   "under 16=4 16 to 64=4 64 and over=4",
		"n:equal=2":       "under 60.5=8 60.5 and over=4",
		"n:breaks=0/9/10": "0 to 9=3 9 to 10=1 10 and over=8",
		"day:month":       "January=4 June=4 November=4", // Only the last date shows that the day is first.
		"day:weekday":     "Monday=1 Tuesday=2 Wednesday=2 Thursday=2 Friday=2 Saturday=1 Sunday=2",
		"day:hour":        "09=6 19=6",
		"day:year":        "2024=12",
		"word:top=1":      "a=6 other=6",
	} {
		meta := mustBuild(t, text, options{Classes: []string{cut}}).Meta
		var got []string
		for set, total := range meta.Totals {
			got = append(got, fmt.Sprint(meta.Attributes[0].Values[set], "=", total))
		}
		if missing := slices.Index(got, "(missing)=1"); missing < 0 || strings.Join(slices.Delete(got, missing, missing+1), " ") != want {
			t.Errorf("%s gives %q, want %s and one missing", cut, got, want)
		}
	}
}

func TestQuantilesOfManyNumbersIgnoreOrder(t *testing.T) {
	t.Parallel()
	lines := make([]string, 150_000)
	for i := range lines {
		lines[i] = fmt.Sprintf("1,1,%.6f\n", math.Sqrt(float64(i)))
	}
	first := mustBuild(t, "x,y,v\n"+strings.Join(lines, ""), options{Classes: []string{"v:quantiles=4"}}).Meta
	slices.Reverse(lines)
	if second := mustBuild(t, "x,y,v\n"+strings.Join(lines, ""), options{Classes: []string{"v:quantiles=4"}}).Meta; first.ID != second.ID {
		t.Errorf("the cuts are %s and %s", first.Attributes[0].Cut, second.Attributes[0].Cut)
	}
	if len(first.Totals) != 4 || slices.Max(first.Totals)-slices.Min(first.Totals) > 50 {
		t.Errorf("the quarters hold %v", first.Totals)
	}
}

func TestPolygonsAreFilledEvenlyWithExactTotals(t *testing.T) {
	const tract = `"MULTIPOLYGON(((0 0,4 0,4 4,0 4,0 0),(1 1,3 1,3 3,1 3,1 1)),((6 0,8 0,8 4,6 0)))",16000,0.5` + "\n"
	const fiji = `"POLYGON((179 0,-179 0,-179 1,179 1,179 0))",0,1000` + "\n"
	path := filepath.Join(t.TempDir(), "dots.dtile")
	report, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "in.csv", "wkt,a,b\n"+tract+fiji)}, options{ClassColumns: []string{"a", "b"}})
	kit.Check(t, err)
	if again := mustBuild(t, "wkt,a,b\n"+fiji+tract, options{ClassColumns: []string{"b", "a"}}); again.ID != report.ID || report.Binned != 2 {
		t.Error("the order of rows matters")
	}
	data := kit.Open(t, path)
	if diff := cmp.Diff(map[string]float64{"a": 16000, "b": 1000.5}, kit.Count(t, data, query.CountQuery{})); diff != "" {
		t.Error(diff)
	}
	for box, want := range map[dtile.Box]float64{
		{West: 0, South: 0, East: 4, North: 1}: 4000, {West: 3, South: 1, East: 4, North: 3}: 2000, {West: 7, South: 0, East: 8, North: 4}: 3000,
		{West: 1.001, South: 1.001, East: 2.999, North: 2.999}: 0, {West: -178, South: -1, East: -1, North: 9}: 0, {West: 179, South: 0, East: 180, North: 1}: 500,
	} {
		if got := kit.Count(t, data, query.CountQuery{Box: &box}); math.Abs(got["a"]+got["b"]-want) > 3*math.Sqrt(want) {
			t.Errorf("%v holds %v, want %v", box, got, want)
		}
	}
	if cells, _ := data.Read(nil, 16, image.Rect(0, 0, 1<<30, 1<<30)); len(cells) < 16_990 {
		t.Errorf("the points lie in only %d cells", len(cells))
	}
}

func TestRejectsKeepTheirOrderAndRunNoFormula(t *testing.T) {
	rejects := filepath.Join(t.TempDir(), "rejects.csv")
	report := mustBuild(t, "x,y,class\n=1+1,-2,@me\n"+strings.Repeat("1,2,a\n", 300_000)+"1,,-x\n", options{Rejects: rejects})
	got, _ := os.ReadFile(rejects)
	input := report.Skipped[0].First[0].Input
	if want := "input,line,reason,x,y,class\nIN,2,coordinate is not a number,'=1+1,-2,'@me\nIN,300003,empty coordinate,1,,'-x\n"; strings.ReplaceAll(string(got), input, "IN") != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestFlightsAreAPlane(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.dtile")
	report, err := pipeline.Build(t.Context(), path, []string{kit.Conformance(t, "data/density-maps/flight.csv")},
		options{CRS: "plane", X: "DISTANCE", Y: "ARR_DELAY"})
	kit.Check(t, err)
	if report.Binned != 186_019 || len(report.Skipped) != 1 || report.Skipped[0].Rows != 4217 || report.Skipped[0].Reason != "empty coordinate" {
		t.Errorf("got %+v", report)
	}
	// Whole minutes and miles are whole pixels, so no zoom has gaps or stripes.
	grid := kit.Open(t, path).Meta().Grid
	if size := float64(int(256) << grid.MaxZoom); grid.Extent.East-grid.Extent.West != size || grid.Extent.North-grid.Extent.South != size || math.Mod(grid.Extent.West, 1) != 0.5 {
		t.Errorf("the grid is %+v", grid)
	}
}

func TestParquetPagesWithAndWithoutNullsKeepTheirRowsTogether(t *testing.T) {
	type row struct {
		Lon float64  `parquet:"lon"`
		Lat *float64 `parquet:"lat,optional"`
		N   float64  `parquet:"n"`
	}
	var file bytes.Buffer
	w, text := parquet.NewGenericWriter[row](&file, parquet.PageBufferSize(700)), "lon,lat,n\n"
	for i := range 3000 {
		r := row{float64(i) / 100, new(float64(i%80) / 2), float64(1 + i%3)}
		switch {
		case i%401 == 0:
			r.Lat = nil
		case i%503 == 0:
			r.Lon = math.NaN()
		default:
			text += fmt.Sprintf("%v,%v,%v\n", r.Lon, *r.Lat, r.N)
		}
		_, err := w.Write([]row{r})
		kit.Check(t, err)
	}
	kit.Check(t, w.Close())
	o := options{Classes: []string{"n"}}
	if got, want := mustBuild(t, file.String(), o), mustBuild(t, text, o); got.ID != want.ID || got.Rows != 3000 {
		t.Errorf("got %+v, want the dataset of %+v", got.Report, want.Report)
	}
}
