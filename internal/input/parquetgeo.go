package input

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// A geoSchema is what a Parquet file declares of its geometries, in the types
// of its columns or in GeoParquet's metadata.
type geoSchema struct {
	primary  string
	crs      map[string]string // by column; "" if it is the default or unknown
	encoding map[string]string
}

func readGeoSchema(file *parquet.File, fields []parquetField) geoSchema {
	s := geoSchema{crs: map[string]string{}, encoding: map[string]string{}}
	for _, field := range fields {
		var crs string
		switch t := field.logical.(type) {
		case *format.GeometryType:
			crs = t.CRS
		case *format.GeographyType:
			crs = t.CRS
		default:
			continue
		}
		if key, ok := strings.CutPrefix(crs, "projjson:"); ok {
			stored, _ := file.Lookup(key)
			crs = cmp.Or(stored, crs)
		}
		s.primary, s.crs[field.name] = cmp.Or(s.primary, field.name), crsName(json.RawMessage(crs))
	}
	var geo struct {
		Primary string `json:"primary_column"`
		Columns map[string]struct {
			CRS      json.RawMessage
			Encoding string
		}
	}
	if text, _ := file.Lookup("geo"); json.Unmarshal([]byte(text), &geo) == nil {
		s.primary = cmp.Or(geo.Primary, s.primary)
		for name, column := range geo.Columns {
			s.crs[name], s.encoding[name] = cmp.Or(crsName(column.CRS), s.crs[name]), column.Encoding
		}
	}
	return s
}

// declare tells a header of the geometry that will be read, since each has a system of its own.
func (s geoSchema) declare(h *header, spec *Spec) error {
	h.geometry = s.primary
	if column, err := h.find("", cmp.Or(spec.Geometry, spec.X)); err == nil && spec.Geometry != "" {
		h.geometry = h.names[column]
	} else if err == nil {
		h.geometry = strings.TrimSuffix(h.names[column], ".x") // of native points
	} else if spec.Geometry != "" {
		h.geometry = spec.Geometry
	}
	h.crs = s.crs[h.geometry]
	if encoding := s.encoding[h.geometry]; spec.X+spec.Y == "" && (strings.HasPrefix(encoding, "multi") || encoding == "polygon" || encoding == "linestring") {
		return fmt.Errorf("the column %q has GeoParquet's native %s encoding, which is not read; write it as WKB", h.geometry, encoding)
	}
	return nil
}

// wktCRS finds the name of a system in WKT, and the identifier that ends it, if one does.
var wktCRS = regexp.MustCompile(`(?s)^\w+\["([^"]*)".*?(?:,\s*(?:ID|AUTHORITY)\["(\w+)",\s*"?(\w+)"?\]\s*)?\]\s*$`)

// crsName reads PROJJSON, WKT or a plain name. It returns "" for a system that is absent or unknown.
func crsName(raw json.RawMessage) string {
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
		if parts := wktCRS.FindStringSubmatch(crs.Name); parts != nil && parts[2] != "" {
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
		return crsName(crs.Source)
	case len(crs.Components) > 0: // The rest is heights.
		return crsName(crs.Components[0])
	case crs.ID != nil:
		return crs.ID.Authority + ":" + strings.Trim(string(crs.ID.Code), `"`)
	case crs.Name == "WGS 84" || crs.Name == "WGS 84 (CRS84)":
		return "OGC:CRS84"
	case crs.Name == "srid:0":
		return ""
	}
	return crs.Name
}
