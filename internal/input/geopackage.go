package input

import (
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/sqlite"
)

// openGeoPackage reads the layer that --layer names, or the only one.
func (r *Reader) openGeoPackage(path string) (t table, err error) {
	db, err := sqlite.Open(path, "mode=ro")
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, db.Close())
		}
	}()
	layers, err := geoPackageLayers(db)
	if err != nil {
		return nil, fmt.Errorf("it is not a GeoPackage, or is damaged: %w", err)
	}
	name, err := r.chooseLayer("layer", slices.Sorted(maps.Keys(layers)))
	if err != nil {
		return nil, err
	}
	rows, err := db.Query(`SELECT * FROM "` + strings.ReplaceAll(name, `"`, `""`) + `"`)
	if err != nil {
		return nil, err
	}
	h := layers[name]
	if h.names, err = rows.Columns(); err != nil {
		return nil, errors.Join(err, rows.Close())
	}
	return newSequential(h, func(yield func(record, error) bool) {
		values, into := make([]any, len(h.names)), make([]any, len(h.names))
		for i := range values {
			into[i] = &values[i]
		}
		for line := int64(1); rows.Next(); line++ {
			err, fields := rows.Scan(into...), make([][]byte, len(values))
			for i, value := range values {
				fields[i] = sqlText(value)
			}
			if !yield(record{line, fields}, err) {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(record{}, err)
		}
	}, db.Close, rows.Close)
}

func geoPackageLayers(db *sql.DB) (map[string]*header, error) {
	rows, err := db.Query(`SELECT g.table_name, g.column_name, s.organization, s.organization_coordsys_id, s.srs_name, g.srs_id
		FROM gpkg_geometry_columns g JOIN gpkg_spatial_ref_sys s USING (srs_id)`)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	layers := map[string]*header{}
	for rows.Next() {
		h := &header{named: true, unit: "row"}
		var name, authority, code, title string
		var id int
		if err := rows.Scan(&name, &h.geometry, &authority, &code, &title, &id); err != nil {
			return nil, err
		}
		switch {
		case id <= 0 || strings.HasPrefix(title, "Undefined"):
		case strings.EqualFold(authority, "NONE") && strings.Contains(title, "CRS84"):
			h.crs = "OGC:CRS84"
		case strings.EqualFold(authority, "NONE"):
			h.crs = title
		default:
			h.crs = strings.ToUpper(authority) + ":" + code
		}
		layers[name] = h
	}
	return layers, rows.Err()
}

func sqlText(value any) []byte {
	switch v := value.(type) {
	case nil:
		return nil
	case []byte:
		return v
	case float64:
		return strconv.AppendFloat(nil, v, 'f', -1, 64)
	case time.Time:
		return appendTime(nil, v)
	}
	return fmt.Append(nil, value)
}

func appendTime(dst []byte, t time.Time) []byte { return t.AppendFormat(dst, time.DateTime) }
