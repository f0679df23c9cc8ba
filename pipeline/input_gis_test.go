package pipeline_test

import (
	"path/filepath"
	"testing"

	"github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func TestGISFilesGiveTheDatasetOfTheirCSV(t *testing.T) {
	flags := pipeline.BuildOptions{Classes: []string{"kind"}, Weight: "n", CRS: "4326"}
	want := testkit.MustBuild(t, flags, "../testdata/formats/clean.csv")
	for _, name := range []string{"clean.shp.zip", "clean.gpx", "clean.kml", "clean.kmz"} {
		t.Run(name, func(t *testing.T) {
			got := testkit.MustBuild(t, flags, filepath.Join("testdata/gis", name))
			got.HasNoHint(t)
			if got.ID != want.ID {
				t.Errorf("the id is %s; want %s", got.ID, want.ID)
			}
		})
	}
}

func TestGPXIsColouredByTheKindOfPoint(t *testing.T) {
	ride := testkit.File(t, "ride.gpx", `<gpx><trk><trkseg>
		<trkpt lat="48.1" lon="2.1"><time>2024-03-01T07:00:00Z</time></trkpt>
		<trkpt lat="48.2" lon="2.2"><time>2024-03-01T08:00:00Z</time></trkpt>
	</trkseg></trk></gpx>`)
	stop := testkit.File(t, "stop.gpx", `<gpx><wpt lat="48.3" lon="2.3"/></gpx>`)

	built := testkit.MustBuild(t, pipeline.BuildOptions{}, ride, stop)
	built.HasCounts(t, map[string]float64{"track": 2, "waypoint": 1})
	built.HasNoHint(t)

	byHour := pipeline.BuildOptions{Classes: []string{"time:hour"}, TimeZone: "Europe/Paris"}
	built = testkit.MustBuild(t, byHour, ride, stop)
	built.HasCounts(t, map[string]float64{"08": 1, "09": 1, "(missing)": 1})
}

func TestAPlacemarkWithUnreadableCoordinatesIsReported(t *testing.T) {
	file := testkit.File(t, "places.kml", `<kml><Document>
		<Placemark><Point><coordinates>10,5 50,2</coordinates></Point></Placemark>
		<Placemark><Point><coordinates>10.5, 50.2</coordinates></Point></Placemark>
	</Document></kml>`)
	built := testkit.MustBuild(t, pipeline.BuildOptions{}, file)
	built.HasNoHint(t)
	if built.Rows != 2 || built.TotalIn(t, 10, 50, 11, 51) != 1 || built.Binned != 1 {
		t.Errorf("the report is %+v", built.Report)
	}
	_, err := testkit.TryBuild(t, pipeline.BuildOptions{Strict: true}, file)
	testkit.Fails(t, err, "line 2", "10,5 50,2")
}

func TestACurvedPolygonIsFilledToItsArc(t *testing.T) {
	file := testkit.File(t, "disc.csv", "wkt;n\nCURVEPOLYGON(CIRCULARSTRING(-1 0,1 0,-1 0));10000\n")
	built := testkit.MustBuild(t, pipeline.BuildOptions{Weight: "n"}, file)
	corner := built.TotalIn(t, 0.75, 0.75, 1, 1)
	quarter := built.TotalIn(t, 0, 0, 1, 1)
	if corner != 0 || quarter < 2300 || quarter > 2700 {
		t.Errorf("the corner has %v dots, and the quarter %v", corner, quarter)
	}
}
