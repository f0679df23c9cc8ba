package geopackage

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/input/formattest"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/sqlite"
)

const (
	contents = `CREATE TABLE gpkg_contents (table_name, data_type);`
	// spatial has an empty registry of geometry columns, and these systems.
	spatial = contents + `
		CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
		CREATE TABLE gpkg_spatial_ref_sys
			(srs_id, srs_name, organization, organization_coordsys_id, definition, definition_12_063);
		INSERT INTO gpkg_spatial_ref_sys VALUES
			(0, 'Undefined geographic SRS', 'NONE', 0, 'undefined', NULL),
			(1, 'WGS 84', 'epsg', 4326, 'GEOGCS["by code"]', NULL),
			(2, 'WGS 84', 'NONE', 100000, 'GEOGCS["no code"]', NULL),
			(3, 'Long Island', 'EPSG', 102718, 'PROJCS["ArcGIS"]', NULL),
			(4, 'Dynamic', 'NONE', 4, 'undefined', 'GEOGCRS["WKT 2"]'),
			(5, 'Web Mercator', 'ESRI', 102100, 'undefined', 'undefined');`
	places = `
		CREATE TABLE places (geom POINT, kind TEXT);
		INSERT INTO places VALUES (NULL, 'feature');
		INSERT INTO gpkg_geometry_columns VALUES ('places', 'GEOM', 1);`
	attributeTables = `
		CREATE TABLE stops (lon, lat, kind);
		INSERT INTO stops VALUES (1.5, 2, 'stop');
		CREATE TABLE layer_styles (style);
		INSERT INTO gpkg_contents VALUES ('stops', 'attributes'), ('layer_styles', 'attributes');`
)

// database returns the file that some statements make.
func database(t *testing.T, statements string) formattest.File {
	t.Helper()
	path := filepath.Join(t.TempDir(), "made.gpkg")
	db, err := sqlite.Open(path, "")
	if err != nil {
		t.Fatal(err)
	}
	_, err = db.Exec("BEGIN;" + statements + "COMMIT;")
	if err := errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	namesPosition := func(h *table.Header) bool { return slices.Contains(h.Names, "lon") }
	return formattest.File{Data: string(data), Options: table.Options{NamesPosition: namesPosition}}
}

func TestEveryGeometryColumnHasItsSystem(t *testing.T) {
	got := database(t, spatial+`
		CREATE TABLE t (a, b, c, d, e, f, unregistered MULTIPOLYGON, kind TEXT);
		INSERT INTO t (kind) VALUES ('a');
		INSERT INTO gpkg_geometry_columns VALUES
			('t', 'a', 1), ('t', 'b', 2), ('t', 'c', 3), ('t', 'd', 4), ('t', 'e', 5), ('t', 'f', 0);`,
	).MustRead(t, Format)
	want := map[string]string{
		"a":            "EPSG:4326",
		"b":            `GEOGCS["no code"]`,
		"c":            `PROJCS["ArcGIS"]`,
		"d":            `GEOGCRS["WKT 2"]`,
		"e":            "ESRI:102100",
		"f":            "",
		"unregistered": "",
	}
	if got.Geometry != "a" || got.System != "EPSG:4326" || !maps.Equal(got.Systems, want) {
		t.Errorf("the geometry is %q in %q, among %q", got.Geometry, got.System, got.Systems)
	}
}

func TestValuesAreAsFromParquet(t *testing.T) {
	got := database(t, contents+`
		CREATE TABLE t (flag BOOLEAN, day DATE, instant DATETIME, local DATETIME);
		INSERT INTO gpkg_contents VALUES ('t', 'attributes');
		INSERT INTO t VALUES
			(NULL, NULL, NULL, ''),
			(1, '2024-03-01', '2024-03-01T00:30:00.250Z', '2024-03-01T08:00:00.000'),
			(0, '2024-03-02T00:00:00Z', '2024-04-01 12:00:00+01:00', '2024-03-01T08:00:00+09:00');`,
	).MustRead(t, Format)
	got.HasRows(t, "flag|day|instant|local",
		"|||",
		"true|2024-03-01|2024-03-01 00:30:00.25|2024-03-01 08:00:00",
		"false|2024-03-02|2024-04-01 12:00:00+01:00|2024-03-01T08:00:00+09:00")
	if !got.InUTC["instant"] || got.InUTC["local"] {
		t.Errorf("the columns in UTC are %v", got.InUTC)
	}
}

func TestChoosingALayer(t *testing.T) {
	database(t, contents+attributeTables).MustRead(t, Format).HasRows(t, "lon|lat|kind", "1.5|2|stop")

	both := database(t, spatial+places+attributeTables)
	both.MustRead(t, Format).HasRows(t, "kind", "feature")
	both.Options.Layer = "stops"
	both.MustRead(t, Format).HasRows(t, "kind", "stop")

	several := database(t, spatial+places+`INSERT INTO gpkg_geometry_columns VALUES ('roads', 'geom', 1);`)
	several.IsRefused(t, Format, "give --layer one of: places, roads")
	database(t, `CREATE TABLE t (a);`).IsRefused(t, Format, "not a GeoPackage")
}
