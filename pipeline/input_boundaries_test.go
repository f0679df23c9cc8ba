package pipeline_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

const boundariesDir = "../testdata/boundaries"

func boundariesFixture(t *testing.T, name string) string {
	contents, err := os.ReadFile(filepath.Join(boundariesDir, name))
	kit.Check(t, err)
	return string(contents)
}

// countByBoundaries returns "id name count" for each region.
func countByBoundaries(t *testing.T, data *dtile.File, path, layer string) ([]string, error) {
	counts, err := query.CountSets(t.Context(), data, query.CountQuery{Regions: path, Feature: layer})
	if err != nil {
		return nil, err
	}
	var lines []string
	for _, set := range counts.Sets {
		if set.Region != nil {
			lines = append(lines, fmt.Sprint(set.Region.ID, " ", set.Region.Name, " ", set.Count))
		}
	}
	return lines, nil
}

func TestBoundariesOfAnyFormatAndSystem(t *testing.T) {
	// The points lie 35 m from the border, which is less than the shift between the datums.
	points := kit.File(t, "a.csv", "lon,lat\n-0.0005,51.01\n0.0005,51.01\n0.0005,51.99\n")
	data := kit.MustBuild(t, pipeline.BuildOptions{}, points).Data

	var members []string
	for _, ending := range []string{"shp", "shx", "dbf", "prj", "cpg"} {
		members = append(members, "in/halves."+ending, boundariesFixture(t, "halves."+ending))
	}
	grid := boundariesFixture(t, "grid.geojson")
	lines := strings.Split(strings.ReplaceAll(boundariesFixture(t, "halves.geojson"), "}},\n", "}}\n"), "\n")
	const esri = `{"spatialReference": {"wkid": 4326}, "features": [
		{"attributes": {"code": "E01", "nom": "Wést"}, "geometry": {"rings": [[[-1,51],[-1,52],[0,52],[0,51]]]}},
		{"attributes": {"code": "E02", "nom": "East"}, "geometry": {"rings": [[[0,51],[0,52],[1,52],[1,51]]]}}]}`

	for path, layer := range map[string]string{
		filepath.Join(boundariesDir, "halves.geojson"):            "",
		filepath.Join(boundariesDir, "grid.geojson"):              "",
		filepath.Join(boundariesDir, "halves.shp"):                "",
		filepath.Join(boundariesDir, "halves.fgb"):                "",
		filepath.Join(boundariesDir, "halves.csv"):                "",
		filepath.Join(boundariesDir, "two.gpkg.gz"):               "halves",
		kit.File(t, "a.zip", zipped(members...)):                  "",
		kit.File(t, "b.zip", zipped("grid.geojson", grid)):        "",
		kit.File(t, "a.json.gz", gzipped(grid)):                   "",
		kit.File(t, "a.geojsonl", strings.Join(lines[1:5], "\n")): "",
		kit.File(t, "esri.json", esri):                            "",
	} {
		got, err := countByBoundaries(t, data, path, layer)
		if want := []string{"E01 Wést 1", "E02 East 2"}; err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v; want %q", filepath.Base(path), got, err, want)
		}
	}
}

func TestBoundariesNeedNoHeader(t *testing.T) {
	data := kit.MustBuild(t, pipeline.BuildOptions{}, kit.File(t, "a.csv", "lon,lat\n-0.5,51.5\n0.5,51.5\n")).Data
	_, rows, _ := strings.Cut(boundariesFixture(t, "halves.csv"), "\n")
	if got, err := countByBoundaries(t, data, kit.File(t, "a.csv", rows), ""); err != nil || len(got) != 2 {
		t.Errorf("got %q, %v; want two regions", got, err)
	}
}

func TestBoundariesOnAPlaneAreTakenAsTheyAre(t *testing.T) {
	points := kit.File(t, "a.csv", "x,y\n500000,150000\n570000,150000\n570000,160000\n")
	data := kit.MustBuild(t, pipeline.BuildOptions{CRS: "plane"}, points).Data
	got, err := countByBoundaries(t, data, filepath.Join(boundariesDir, "halves.shp"), "")
	if want := []string{"E01 Wést 1", "E02 East 2"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestBadBoundariesNameTheirFault(t *testing.T) {
	data := kit.MustBuild(t, pipeline.BuildOptions{}, kit.File(t, "a.csv", "lon,lat\n0,51\n")).Data
	foreign := strings.Replace(boundariesFixture(t, "grid.geojson"), "EPSG::27700", "ESRI::54032999", 1)
	for path, want := range map[string][]string{
		filepath.Join(boundariesDir, "two.gpkg.gz"):                       {"after # in --regions", "halves, west"},
		kit.File(t, "a.json", foreign):                                    {"54032999", "ogr2ogr -t_srs", "a.json`"},
		kit.File(t, "a.csv", "lon,lat\n1,2\n"):                            {"no column of polygons"},
		kit.File(t, "a.csv", "n;wkt\na;LINESTRING(0 0,1 1)\nb;POLYGON(("): {"line 3", "malformed"},
	} {
		_, err := countByBoundaries(t, data, path, "")
		kit.Fails(t, err, want...)
	}
}
