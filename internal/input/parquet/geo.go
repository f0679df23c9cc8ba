package parquet

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/densitile/densitile/internal/input/table"
)

// declareGeometries tells a header what a file declares of its geometries: in
// the types of its columns, and then in GeoParquet's metadata.
func declareGeometries(header *table.Header, file *parquet.File, fields []field) {
	header.Systems = map[string]string{}
	header.Unreadable = map[string]error{}
	for _, f := range fields {
		system, isGeometry := f.system()
		if !isGeometry {
			continue
		}
		if key, ok := strings.CutPrefix(system, "projjson:"); ok {
			stored, _ := file.Lookup(key)
			system = cmp.Or(stored, system)
		}
		header.Geometry = cmp.Or(header.Geometry, f.name)
		header.Systems[f.name] = systemName(json.RawMessage(system))
	}

	var geo struct {
		Primary string `json:"primary_column"`
		Columns map[string]struct {
			CRS      json.RawMessage
			Encoding string
		}
	}
	text, _ := file.Lookup("geo")
	if json.Unmarshal([]byte(text), &geo) != nil {
		return
	}
	header.Geometry = cmp.Or(geo.Primary, header.Geometry)
	for name, column := range geo.Columns {
		header.Systems[name] = cmp.Or(systemName(column.CRS), header.Systems[name])
		encoding := column.Encoding
		if strings.HasPrefix(encoding, "multi") || encoding == "polygon" || encoding == "linestring" {
			header.Unreadable[name] = fmt.Errorf(
				"the column %q has GeoParquet's native %s encoding, which is not read; write it as WKB", name, encoding)
		}
	}
}

// system returns the coordinate system in the type of a geometry field.
func (f *field) system() (system string, isGeometry bool) {
	switch logical := f.logical.(type) {
	case *format.GeometryType:
		return logical.CRS, true
	case *format.GeographyType:
		return logical.CRS, true
	}
	return "", false
}

// wktSystem finds the name of a system in WKT, and the identifier that ends it, if one does.
var wktSystem = regexp.MustCompile(
	`(?s)^\w+\["([^"]*)".*?(?:,\s*(?:ID|AUTHORITY)\["(\w+)",\s*"?(\w+)"?\]\s*)?\]\s*$`)

// systemName reads PROJJSON, WKT or a plain name. It returns "" for a system that is absent or unknown.
func systemName(raw json.RawMessage) string {
	type identifier struct {
		Authority string
		Code      json.RawMessage
	}
	var crs struct {
		Name       string
		ID         *identifier
		IDs        []identifier
		Source     json.RawMessage `json:"source_crs"`
		Components []json.RawMessage
	}
	if json.Unmarshal(raw, &crs) != nil {
		if json.Unmarshal(raw, &crs.Name) != nil {
			crs.Name = string(raw)
		}
		if parts := wktSystem.FindStringSubmatch(crs.Name); parts != nil && parts[2] != "" {
			return parts[2] + ":" + parts[3]
		} else if parts != nil {
			crs.Name = parts[1]
		}
	}
	if crs.ID == nil && len(crs.IDs) > 0 {
		crs.ID = &crs.IDs[0]
	}
	switch {
	case crs.Source != nil: // The rest is a way to another datum.
		return systemName(crs.Source)
	case len(crs.Components) > 0: // The rest is heights.
		return systemName(crs.Components[0])
	case crs.ID != nil:
		return crs.ID.Authority + ":" + strings.Trim(string(crs.ID.Code), `"`)
	case crs.Name == "WGS 84" || crs.Name == "WGS 84 (CRS84)":
		return "OGC:CRS84"
	case crs.Name == "srid:0":
		return ""
	}
	return crs.Name
}
