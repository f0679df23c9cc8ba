// Package geopackage reads one feature table of an OGC GeoPackage.
package geopackage

import (
	"database/sql"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/sqlite"
)

// Format is GeoPackage.
var Format = &table.Format{
	Name:    "gpkg",
	Aliases: []string{"geopackage"},
	Title:   "GeoPackage",
	Endings: []string{"gpkg"},
	Matches: table.Signature("SQLite format 3\x00"),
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
	header, rows, err := queryLayer(db, source.Options)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return table.Sequential(header, records(rows, len(header.Names)), db.Close, rows.Close)
}

// queryLayer starts to read the layer that --layer names, or the only one.
func queryLayer(db *sql.DB, options *table.Options) (*table.Header, *sql.Rows, error) {
	layers, err := listLayers(db)
	if err != nil {
		return nil, nil, fmt.Errorf("it is not a GeoPackage, or is damaged: %w", err)
	}
	name, err := options.ChooseLayer("layer", slices.Sorted(maps.Keys(layers)))
	if err != nil {
		return nil, nil, err
	}
	rows, err := db.Query(`SELECT * FROM "` + strings.ReplaceAll(name, `"`, `""`) + `"`)
	if err != nil {
		return nil, nil, err
	}
	header := layers[name]
	if header.Names, err = rows.Columns(); err != nil {
		return nil, nil, errors.Join(err, rows.Close())
	}
	return header, rows, nil
}

// listLayers returns a header for each layer, with its geometry column and coordinate system.
func listLayers(db *sql.DB) (map[string]*table.Header, error) {
	rows, err := db.Query(`
		SELECT g.table_name, g.column_name, g.srs_id, s.srs_name, s.organization, s.organization_coordsys_id
		FROM gpkg_geometry_columns g JOIN gpkg_spatial_ref_sys s USING (srs_id)`)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	layers := map[string]*table.Header{}
	for rows.Next() {
		var layer, column string
		var s system
		if err := rows.Scan(&layer, &column, &s.id, &s.title, &s.authority, &s.code); err != nil {
			return nil, err
		}
		layers[layer] = &table.Header{Named: true, Unit: "row", Geometry: column, System: s.name()}
	}
	return layers, rows.Err()
}

// A system is a row of gpkg_spatial_ref_sys.
type system struct {
	id                     int
	title, authority, code string
}

// name returns the system as Header.System has it.
func (s system) name() string {
	hasCode := !strings.EqualFold(s.authority, "NONE")
	switch {
	case s.id <= 0 || strings.HasPrefix(s.title, "Undefined"):
		return ""
	case hasCode:
		return strings.ToUpper(s.authority) + ":" + s.code
	case strings.Contains(s.title, "CRS84"):
		return "OGC:CRS84"
	}
	return s.title
}

func records(rows *sql.Rows, columns int) iter.Seq2[table.Record, error] {
	values := make([]any, columns)
	pointers := make([]any, columns)
	for i := range values {
		pointers[i] = &values[i]
	}
	return func(yield func(table.Record, error) bool) {
		for line := int64(1); rows.Next(); line++ {
			err := rows.Scan(pointers...)
			fields := make([][]byte, columns)
			for i, value := range values {
				fields[i] = text(value)
			}
			if !yield(table.Record{Line: line, Fields: fields}, err) {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(table.Record{}, err)
		}
	}
}

// text returns a value as a CSV file would have it. A blob stays as it is.
func text(value any) []byte {
	switch v := value.(type) {
	case nil:
		return nil
	case []byte:
		return v
	case float64:
		return table.AppendFloat(nil, v)
	case time.Time:
		return table.AppendTime(nil, v)
	}
	return fmt.Append(nil, value)
}
