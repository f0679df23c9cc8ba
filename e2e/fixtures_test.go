package e2e

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write testdata/formats and docs/guide, not a temporary folder")

// The files that this writes with -update are those of the ordinary tests.
func TestFixturesFromDuckDBAndGDALHaveTheCleanID(t *testing.T) {
	const clean = "../testdata/formats/clean.csv"
	dir, ogr2ogr := t.TempDir(), need(t, "ogr2ogr")
	if *update {
		dir = filepath.Dir(clean)
	}
	var files []string
	file := func(name string) string {
		files = append(files, filepath.Join(dir, name))
		_ = os.Remove(files[len(files)-1])
		return files[len(files)-1]
	}
	duck := openDuckDB(t)
	for name, columns := range map[string]string{
		"duckdb.parquet":         "lon, lat, kind, n, [1, 2] AS tags",
		"duckdb-decimal.parquet": "lon::DECIMAL(9, 3) AS lon, lat::DECIMAL(30, 10) AS lat, kind, n::FLOAT AS n",
		"duckdb-geo.parquet":     "('POINT(' || lon || ' ' || lat || ')')::GEOMETRY AS shape, kind, n",
	} {
		_, err := duck.Exec("COPY (SELECT " + columns + " FROM read_csv('" + clean + "', types = {kind: 'VARCHAR'})) TO '" + file(name) + "' (COMPRESSION zstd)")
		check(t, err)
	}
	read := []string{clean, "-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat", "-s_srs", "EPSG:4326"}
	for name, options := range map[string]string{
		"gdal.gpkg":         "-t_srs EPSG:4326 -select kind,n -dim XYZ -lco SPATIAL_INDEX=NO",
		"gdal-3857.geojson": "-t_srs EPSG:3857 -select kind,n",
		"gdal.geojsons":     "-t_srs EPSG:4326 -select kind,n",
		"gdal.xlsx":         "-t_srs EPSG:4326",
	} {
		run(t, ogr2ogr, append(append([]string{file(name)}, read...), strings.Fields(options)...)...)
	}
	want := buildID(t, clean, "--class", "kind", "--weight", "n")
	for _, path := range files {
		if got := buildID(t, path, "--class", "kind", "--weight", "n"); got != want {
			t.Errorf("%s has the id %s, want %s", path, got, want)
		}
	}
	run(t, ogr2ogr, append([]string{file("gdal-27700.gpkg"), "-a_srs", "EPSG:27700", "-lco", "SPATIAL_INDEX=NO"}, read[:5]...)...)
}
