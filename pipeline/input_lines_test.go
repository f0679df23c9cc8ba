package pipeline_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func hasLengths(t *testing.T, data *dtile.File, wantDegrees map[string]float64) {
	t.Helper()
	got := kit.Count(t, data, query.CountQuery{})
	for set, want := range wantDegrees {
		if math.Abs(got[set]-want*equatorDegree) > 1e-5*want*equatorDegree {
			t.Errorf("%s has %v km; want %v", set, got[set], want*equatorDegree)
		}
	}
	if len(got) != len(wantDegrees) || data.Meta().Unit != "km" {
		t.Errorf("the sets are %v, in %q; want %v", got, data.Meta().Unit, wantDegrees)
	}
}

func skippedRows(built *kit.Built) string {
	var skips []string
	for _, skip := range built.Skipped {
		skips = append(skips, fmt.Sprint(skip.Rows, " ", skip.Reason))
	}
	return strings.Join(skips, ", ")
}

func TestLinesAddTheirLengthTimesTheirWeight(t *testing.T) {
	t.Parallel()
	const header = "wkt,kind,n,day,speed\n"
	rows := []string{
		`"LINESTRING(0 0,1 0,1 0,3 0)",a,2,2024-01-05,10` + "\n",
		`"MULTILINESTRING((179.5 0,-179.5 0),(-179 0,-181 0))",b,1,2024-03-05,40` + "\n",
	}
	o := options{Classes: []string{"kind"}, Weight: "n", Time: "day", Measures: []string{"speed"}, MaxZoom: new(6)}
	data := kit.Open(t, buildFile(t, header+rows[0]+rows[1], o))
	hasLengths(t, data, map[string]float64{"a": 6, "b": 3})

	march, err := data.DuringText("time", "2024-03")
	kit.Check(t, err)
	hasLengths(t, march, map[string]float64{"b": 3})
	means, err := query.CountSets(t.Context(), data, query.CountQuery{By: []string{}, Values: []string{"mean:speed"}})
	kit.Check(t, err)
	got, err := strconv.ParseFloat(string(means.Sets[0].Value["mean:speed"]), 64)
	if err != nil || math.Abs(got-20) > 1e-4 || means.Unit != "km" {
		t.Errorf("the mean by length is %v, in %q; want 20", got, means.Unit)
	}

	merged := filepath.Join(t.TempDir(), "merged.dtile")
	parts := []string{buildFile(t, header+rows[0], o), buildFile(t, header+rows[1], o)}
	kit.Check(t, pipeline.Merge(t.Context(), merged, parts, pipeline.MergeOptions{}))
	hasLengths(t, kit.Open(t, merged), map[string]float64{"a": 6, "b": 3})
	parts[1] = buildFile(t, header+"POINT(1 1),a,1,2024-01-01,5\n", o)
	kit.Fails(t, pipeline.Merge(t.Context(), merged, parts, pipeline.MergeOptions{}), "counts of points", "km of lines")

	legend, err := kit.Layer(t, data, "{}").Legend(t.Context(), 3)
	kit.Check(t, err)
	text, err := legend.MarshalJSON()
	if err != nil || !strings.Contains(string(text), `"km × n `) {
		t.Errorf("the legend lacks the unit: %s, %v", text, err)
	}
}

func TestMixedInputIsPointsUnlessLinesAreAskedFor(t *testing.T) {
	t.Parallel()
	const count = 3000 // well past the preview
	lines := strings.Repeat("\"LINESTRING(0 0,0.001 0)\"\n", count)
	points := strings.Repeat("POINT(5 5)\n", count)
	for name, text := range map[string]string{"lines first": lines + points, "points first": points + lines} {
		t.Run(name, func(t *testing.T) {
			text = "wkt\n" + text
			for _, input := range []string{kit.File(t, "in.csv", text), "-"} {
				built := kit.MustBuild(t, options{Stream: strings.NewReader(gzipOf(t, text))}, input)
				built.HasCounts(t, map[string]float64{"": count})
				if skips := skippedRows(built); skips != "3000 geometry is a line" || built.Data.Meta().Unit != "" {
					t.Errorf("%s: skipped %s, in %q", input, skips, built.Data.Meta().Unit)
				}

				built = kit.MustBuild(t, options{Stream: strings.NewReader(text), Lines: true}, input)
				hasLengths(t, built.Data, map[string]float64{"": 3})
				if skips := skippedRows(built); skips != "3000 geometry is not a line" {
					t.Errorf("%s: skipped %s", input, skips)
				}
			}
		})
	}

	onlyLines := kit.File(t, "lines.csv", "wkt\n"+strings.Repeat("LINESTRING EMPTY\n", count)+lines)
	hasLengths(t, kit.MustBuild(t, options{}, onlyLines).Data, map[string]float64{"": 3})
	kit.MustBuild(t, options{}, onlyLines, kit.File(t, "points.csv", "lon,lat\n1.5,2.5\n")).HasCounts(t, map[string]float64{"": 1})
}

func TestALongStreamOfLinesCanStillTurnOutToBePoints(t *testing.T) {
	t.Parallel()
	row := `"LINESTRING(0 0,1 0)",b,` + strings.Repeat("x", 5000) + "\n"
	text := "wkt,class,note\n" + strings.Repeat(row, 4000) + "POINT(1 1),a,\n"
	built := kit.MustBuild(t, options{Stream: strings.NewReader(text)}, "-")
	built.HasCounts(t, map[string]float64{"a": 1})
	if built.Rows != 4001 {
		t.Errorf("%d rows were read", built.Rows)
	}
}

func TestLinesAreCutAtTheExtent(t *testing.T) {
	t.Parallel()
	cases := []struct {
		crs, line string
		extent    dtile.Box
		degrees   float64
	}{
		{"", "0 0,10 0", dtile.Box{West: 2, South: -1, East: 5, North: 1}, 3},
		{"", "170 0,-170 0", dtile.Box{West: 179, South: -1, East: -178, North: 1}, 3},
		{"3857", "0 0,900000 0", dtile.Box{West: -1e5, South: -1e5, East: 111319.491, North: 1e5}, 1},
		{"32631", "100000 0,900000 0", dtile.Box{West: 2, South: -1, East: 4, North: 1}, 2},
		{"32631", "100000 0,900000 0", dtile.Box{West: 500000, South: -1e5, East: 611280.651, North: 1e5}, 1},
	}
	for _, c := range cases {
		o := options{CRS: c.crs, Extent: &c.extent, MaxZoom: new(8)}
		hasLengths(t, kit.Open(t, buildFile(t, "wkt\n\"LINESTRING("+c.line+")\"\n", o)), map[string]float64{"": c.degrees})
	}

	overPole := kit.File(t, "in.csv", "wkt\n\"LINESTRING(0 80,180 80)\"\n")
	kit.MustBuild(t, options{MaxZoom: new(4)}, overPole).HasHint(t, "1,110 km", "85.05")
}

func TestLinesOnAPlaneAreInItsUnits(t *testing.T) {
	t.Parallel()
	text := "wkt\n\"LINESTRING(0 0,0.3 0.4,0.3 0)\"\n"
	built := kit.MustBuild(t, options{CRS: "plane", Stream: strings.NewReader(text)}, "-")
	built.HasCounts(t, map[string]float64{"": 0.9})
	built.HasNoHint(t)
	// At the usual zoom a pixel would be less than a millionth long.
	if meta := built.Data.Meta(); meta.Unit != "units" || meta.Grid.MaxZoom > 7 {
		t.Errorf("the unit is %q, and the finest zoom %d", meta.Unit, meta.Grid.MaxZoom)
	}
}

func TestTheTopClassesOfLinesAreTheLongest(t *testing.T) {
	t.Parallel()
	text := "wkt,kind\n\"LINESTRING(0 0,5 0)\",long\n" + strings.Repeat("\"LINESTRING(0 0,1 0)\",many\n", 3)
	data := kit.Open(t, buildFile(t, text, options{Classes: []string{"kind:top=1"}, MaxZoom: new(4)}))
	hasLengths(t, data, map[string]float64{"long": 5, "other": 3})
}

func TestLinesRefuseWhatHasNoMeaningForThem(t *testing.T) {
	t.Parallel()
	lines := kit.File(t, "in.csv", "wkt\n\"LINESTRING(1 1,2 2)\"\n")
	fails := func(o options, input string, phrases ...string) {
		t.Helper()
		_, err := kit.TryBuild(t, o, input)
		kit.Fails(t, err, phrases...)
	}
	fails(options{Binning: "random"}, lines, "--binning")
	fails(options{CRS: "plane", Log: []string{"x"}}, lines, "no length", "--log")
	fails(options{Extent: &dtile.Box{West: 1, South: 1.9, East: 1.1, North: 2}}, lines, "outside --extent")
	fails(options{}, kit.File(t, "in.csv", "wkt\n\"LINESTRING(1 1,1 1)\"\n"), "no length")
	fails(options{Lines: true}, kit.File(t, "in.csv", "lon,lat\n1.5,2.5\n"), "--track")
	_, err := pipeline.Advise(t.Context(), []string{lines}, pipeline.AdviceOptions{})
	kit.Fails(t, err, "these are lines")
}

func TestTracksOfGPXAndKMLAreLinesIfAskedFor(t *testing.T) {
	t.Parallel()
	const gpx = `<gpx><wpt lat="9" lon="9"/>
		<rte><rtept lat="0" lon="50"/><rtept lat="0" lon="54"/></rte>
		<trk><trkseg><trkpt lat="0" lon="0"/><trkpt lat="0" lon="1"/><trkpt lat="0" lon="2"/></trkseg>
		<trkseg><trkpt lat="0" lon="20"/></trkseg>
		<trkseg><trkpt lat="0" lon="30"/><trkpt lat="0" lon="31"/></trkseg></trk></gpx>`
	o := options{Lines: true, MaxZoom: new(4)}
	built := kit.MustBuild(t, o, kit.File(t, "in.gpx", gpx))
	hasLengths(t, built.Data, map[string]float64{"route": 4, "track": 3})
	if skips := skippedRows(built); skips != "1 geometry is not a line, 1 line has one point" {
		t.Errorf("skipped %s", skips)
	}

	const kml = `<kml><Placemark><gx:Track><gx:coord>0 0 5</gx:coord><gx:coord>2 0 5</gx:coord></gx:Track></Placemark>
		<Placemark><LineString><coordinates>5,0 6,0</coordinates></LineString></Placemark></kml>`
	hasLengths(t, kit.MustBuild(t, o, kit.File(t, "in.kml", kml)).Data, map[string]float64{"": 3})
}

func TestTheShapesOfAGTFSFeedAreLinesOfTheirRoutes(t *testing.T) {
	t.Parallel()
	feed := fileTree{
		"stops.txt":  "stop_id,stop_lat,stop_lon\n1,0,0\n",
		"routes.txt": "\ufeffroute_id,route_short_name,route_long_name,route_type\nr1,7,,3\nr2,,Airport,109\n",
		"trips.txt":  "route_id,trip_id,shape_id\nr1,t1,s1\nr1,t2,s1\nr2,t3,s1\nr2,t4,s2\n",
		// A trip every 25 minutes of an hour starts three times.
		"frequencies.txt": "trip_id,start_time,end_time,headway_secs\nt4,08:00:00,09:00:00,1500\n",
		"shapes.txt": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n" +
			"s1,0,3,10\ns2,0,10,1\ns1,0,0,1\ns1,0,1,2\ns2,0,12,2\nbad,0,1,1\nbad,north,2,2\n",
	}
	o := options{Lines: true, MaxZoom: new(4)}
	built := kit.MustBuild(t, o, kit.File(t, "feed.zip", feed.zip(t)))
	hasLengths(t, built.Data, map[string]float64{"7": 3, "Airport": 5})
	if skips := skippedRows(built); skips != "1 malformed geometry" || built.Skipped[0].First[0].Line != 8 {
		t.Errorf("skipped %+v", built.Skipped)
	}

	o.Classes = []string{"mode"}
	o.Weight = "trips"
	hasLengths(t, kit.MustBuild(t, o, feed.folder(t)).Data, map[string]float64{"bus": 6, "rail": 9})

	feed["routes.txt"] = "route_id,route_short_name\nr1,\xcc\xe8\xf0\nr2,\xc4\xee\xec\n"
	cyrillic := options{Lines: true, MaxZoom: new(4), Encoding: "windows-1251"}
	hasLengths(t, kit.MustBuild(t, cyrillic, feed.folder(t)).Data, map[string]float64{"Мир": 3, "Дом": 5})

	feed["routes.txt"] = "route_id,route_short_name\rr1,7\r"
	_, err := kit.TryBuild(t, o, feed.folder(t))
	kit.Fails(t, err, "routes.txt", "a lone CR")

	delete(feed, "shapes.txt")
	_, err = kit.TryBuild(t, o, feed.folder(t))
	kit.Fails(t, err, "no shapes.txt")
}
