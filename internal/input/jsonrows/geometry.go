package jsonrows

import (
	"bytes"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

const geometryKey = "geometry"

// geometryTypes are those of GeoJSON.
var geometryTypes = []string{
	"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection",
}

// A geometryMembers has what tells the kind of a geometry, and its coordinate system.
type geometryMembers struct {
	Type jsontext.Value `json:"type"`
	CRS  jsontext.Value `json:"crs"`
}

func membersOf(geometry jsontext.Value) geometryMembers {
	var members geometryMembers
	_ = json.Unmarshal(geometry, &members, lenient...) // It is a sound object, and any value fits.
	return members
}

// readGeometry reads an object under a key that means a geometry. GeoJSON and ESRI's shapes are the field whole. Any
// other object, such as Google's {"location": {"lat": 1, "lng": 2}}, is flattened into parts.
func (r *reader) readGeometry(d *decoder, whole, parts field) error {
	value, err := d.ReadValue()
	if err != nil {
		return err
	}
	if bytes.Contains(value, []byte(`"coordinates"`)) || bytes.Contains(value, []byte(`"geometries"`)) {
		r.declareGeometry(whole)
		return r.setGeoJSON(whole, value)
	}
	var esri esriGeometry
	if json.Unmarshal(value, &esri, lenient...) != nil || !esri.isGeometry() {
		return r.flatten(d, value, parts)
	}
	text, err := esri.wkt()
	if err != nil {
		return err
	}
	r.declareGeometry(whole)
	r.setText(whole, text)
	return r.declareSystem(esri.SpatialReference)
}

// readShapeOrObject reads a GeoJSON geometry as the field whole, and flattens any other object into parts.
func (r *reader) readShapeOrObject(d *decoder, whole, parts field) error {
	value, err := d.ReadValue()
	if err != nil {
		return err
	}
	kind := membersOf(value).Type
	if len(kind) == 0 || !slices.Contains(geometryTypes, string(fieldText(kind))) {
		return r.flatten(d, value, parts)
	}
	r.noteShape(whole)
	return r.setGeoJSON(whole, value)
}

func (r *reader) setGeoJSON(f field, geometry jsontext.Value) error {
	r.set(f, geometry)
	if !bytes.Contains(geometry, []byte(`"crs"`)) { // PostGIS writes one in each geometry that is not in degrees.
		return nil
	}
	return r.declareSystem(membersOf(geometry).CRS)
}
