// Package geopackage reads one table of an OGC GeoPackage: of features, or of attributes that include a position.
package geopackage

import (
	"database/sql"
	"errors"
	"regexp"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/sqlite"
)

// Format is GeoPackage.
var Format = &table.Format{
	Name:    "gpkg",
	Aliases: []string{"geopackage"},
	Title:   "GeoPackage",
	Endings: []string{"gpkg"},
	Matches: table.Signature(sqlite.Signature),
	Open:    open,
}

func open(source *table.Source) (table.Table, error) {
	path, err := source.OnDisk()
	if err != nil {
		return nil, err
	}
	db, err := sqlite.Open(path, "mode=ro")
	if err != nil {
		return nil, err
	}
	header, columns, rows, err := queryLayer(db, source.Options)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	read := func(emit table.Emit) error { return emitRows(rows, columns, emit) }
	return table.Sequential(header, read, db.Close, rows.Close)
}

// queryLayer starts to read the layer that --layer names, or the only one.
func queryLayer(db *sql.DB, options *table.Options) (*table.Header, []*column, *sql.Rows, error) {
	name, geometries, err := chooseLayer(db, options)
	if err != nil {
		return nil, nil, nil, err
	}
	columns, err := listColumns(db, name)
	if err != nil {
		return nil, nil, nil, err
	}
	// The driver would parse the dates of a plain column, and lose whether they had a zone. A + changes no value.
	selected := make([]string, len(columns))
	for i, c := range columns {
		selected[i] = "+" + quote(c.name)
		if err := c.findZone(db, name); err != nil {
			return nil, nil, nil, err
		}
	}
	rows, err := db.Query("SELECT " + strings.Join(selected, ", ") + " FROM " + quote(name))
	return newHeader(columns, geometries), columns, rows, err
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func listColumns(db *sql.DB, tableName string) (columns []*column, err error) {
	rows, err := db.Query("SELECT * FROM " + quote(tableName) + " LIMIT 0")
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	types, err := rows.ColumnTypes()
	for _, t := range types {
		columns = append(columns, &column{name: t.Name(), declared: strings.ToUpper(t.DatabaseTypeName())})
	}
	return columns, err
}

var geometryType = regexp.MustCompile(`^(GEOMETRY(COLLECTION)?|(MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE)|` +
	`CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON)$`)

func newHeader(columns []*column, geometries layer) *table.Header {
	header := &table.Header{Named: true, Unit: "row", Systems: map[string]string{}, InUTC: map[string]bool{}}
	for _, c := range columns {
		header.Names = append(header.Names, c.name)
		header.InUTC[c.name] = c.inUTC
		system, isRegistered := geometries[strings.ToLower(c.name)]
		if isRegistered || geometryType.MatchString(c.declared) {
			header.Systems[c.name] = system
		}
		if isRegistered && header.Geometry == "" {
			header.Geometry = c.name
			header.System = system
		}
	}
	return header
}

func emitRows(rows *sql.Rows, columns []*column, emit table.Emit) error {
	values := make([]any, len(columns))
	pointers := make([]any, len(columns))
	for i := range values {
		pointers[i] = &values[i]
	}
	for line := int64(1); rows.Next(); line++ {
		if err := rows.Scan(pointers...); err != nil {
			return err
		}
		fields := make([][]byte, len(columns))
		for i, c := range columns {
			fields[i] = c.text(values[i])
		}
		if err := emit(table.Record{Line: line, Fields: fields}); err != nil {
			return err
		}
	}
	return rows.Err()
}
