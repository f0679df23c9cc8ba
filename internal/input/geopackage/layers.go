package geopackage

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/sqlite"
)

// A layer is a table or a view. It maps each of its geometry columns, in lower case, to the coordinate
// system, as Header.System has it. A table of attributes has none.
type layer map[string]string

// chooseLayer returns the table that --layer names, or else the only one with geometries,
// or else the only table of attributes whose columns hold a position.
func chooseLayer(db *sql.DB, options *table.Options) (name string, chosen layer, err error) {
	layers, attributes, err := listLayers(db)
	if err != nil {
		return "", nil, fmt.Errorf("it is not a GeoPackage, or is damaged: %w", err)
	}
	names := slices.Sorted(maps.Keys(layers))
	switch {
	case options.Layer != "":
		names = append(names, attributes...)
	case len(names) == 0:
		names = withPositions(db, attributes, options)
	}
	name, err = options.ChooseLayer("layer", names)
	return name, layers[name], err
}

// withPositions returns the tables that have the columns of a position, or all if none has.
func withPositions(db *sql.DB, tables []string, options *table.Options) []string {
	found := slices.DeleteFunc(slices.Clone(tables), func(name string) bool {
		columns, err := listColumns(db, name)
		return err != nil || options.NamesPosition == nil || !options.NamesPosition(newHeader(columns, nil))
	})
	if len(found) == 0 {
		return tables
	}
	return found
}

// listLayers returns the tables that have geometries, and the names of those that have only attributes.
func listLayers(db *sql.DB) (layers map[string]layer, attributes []string, err error) {
	registered, err := sqlite.Texts(db, `SELECT name FROM sqlite_master WHERE name = 'gpkg_geometry_columns'`)
	if err != nil {
		return nil, nil, err
	}
	if len(registered) > 0 {
		if layers, err = listGeometryColumns(db); err != nil {
			return nil, nil, err
		}
	}
	// GDAL called them "aspatial" before the standard had a name for them.
	rows, err := sqlite.Texts(db, `
		SELECT table_name FROM gpkg_contents WHERE data_type IN ('attributes', 'aspatial') ORDER BY table_name`)
	if err != nil && len(layers) == 0 {
		return nil, nil, err
	}
	for _, row := range rows {
		attributes = append(attributes, row["table_name"])
	}
	return layers, attributes, nil
}

func listGeometryColumns(db *sql.DB) (map[string]layer, error) {
	rows, err := sqlite.Texts(db, `
		SELECT g.table_name, g.column_name, s.*
		FROM gpkg_geometry_columns g JOIN gpkg_spatial_ref_sys s USING (srs_id)`)
	if err != nil {
		return nil, err
	}
	layers := map[string]layer{}
	for _, row := range rows {
		name := row["table_name"]
		if layers[name] == nil {
			layers[name] = layer{}
		}
		layers[name][strings.ToLower(row["column_name"])] = systemOf(row)
	}
	return layers, nil
}

// systemOf returns a row of gpkg_spatial_ref_sys as its EPSG code, or else as its definition.
func systemOf(row map[string]string) string {
	const lastEPSGCode = 32767 // ArcGIS passes off higher codes of its own as EPSG's.
	id, _ := strconv.Atoi(row["srs_id"])
	code, _ := strconv.Atoi(row["organization_coordsys_id"])
	authority := strings.ToUpper(row["organization"])
	name := authority + ":" + row["organization_coordsys_id"]
	switch {
	case id <= 0 || strings.HasPrefix(row["srs_name"], "Undefined"):
		return ""
	case authority == "EPSG" && code <= lastEPSGCode:
		return name
	}
	// An extension adds the second column, for systems that only WKT 2 can describe.
	for _, column := range []string{"definition", "definition_12_063"} {
		if strings.Contains(row[column], "[") {
			return row[column]
		}
	}
	switch {
	case authority != "NONE":
		return name
	case strings.Contains(row["srs_name"], "CRS84"):
		return "OGC:CRS84"
	}
	return row["srs_name"]
}
