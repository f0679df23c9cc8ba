package parse

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math"
	"regexp"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/geojson"
	"github.com/twpayne/go-geom/encoding/wkt"
)

// maxNesting bounds how deep the decoders recurse. An overflow of the stack cannot be recovered from.
const maxNesting = 100

// A Geometry is the parts of a shape, without heights or measures. It is meant to
// be reused: its slices are valid only until the next Read.
type Geometry struct {
	Points []orb.Point
	// Polygons are rings, with any holes after the first.
	Polygons []orb.Polygon
	Lines    []orb.LineString
	// SRID is the EPSG code that the value itself declares, or 0.
	SRID int
}

// ErrNotGeometry is the error for text that does not even start like a geometry.
var ErrNotGeometry = errors.New("not WKT, WKB or GeoJSON")

var errMalformed = errors.New("malformed geometry")

// Read replaces g with the shape in value. That may be WKT or EWKT; WKB, EWKB or a
// GeoPackage's blob, raw or in hex; or a GeoJSON geometry.
func (g *Geometry) Read(value []byte) (err error) {
	*g = Geometry{Points: g.Points[:0], Polygons: g.Polygons[:0], Lines: g.Lines[:0]}
	defer func() {
		if recover() != nil { // go-geom panics on some shapes that make no sense.
			err = errMalformed
		}
	}()
	if startsBinary(value) {
		return g.readBinary(value)
	}

	text := bytes.TrimSpace(value)
	text = bytes.TrimPrefix(text, []byte(`\x`)) // PostgreSQL writes this before bytes in hex.
	if data, ok := decodeHexWKB(text); ok {
		return g.readBinary(data)
	}
	switch {
	case bytes.HasPrefix(text, []byte("{")):
		return g.readGeoJSON(text)
	case startsWKT(text):
		return g.readWKT(text)
	default:
		return ErrNotGeometry
	}
}

// decodeHexWKB decodes text if it is hex that starts with one of WKB's two byte orders.
func decodeHexWKB(text []byte) (data []byte, ok bool) {
	if !bytes.HasPrefix(text, []byte("00")) && !bytes.HasPrefix(text, []byte("01")) {
		return nil, false
	}
	data, err := hex.AppendDecode(nil, text)
	return data, err == nil
}

// startsWKT goes by the first letter of a shape or of SRID=, and is not misled by the S of "S33.5 E151".
func startsWKT(text []byte) bool {
	if len(text) == 0 || !bytes.ContainsAny(text[:1], "PMLGSpmlgs") {
		return false
	}
	return len(text) == 1 || !bytes.ContainsAny(text[1:2], " 0123456789")
}

func (g *Geometry) readWKT(text []byte) error {
	const sridPrefix = "SRID=" // EWKT starts as in SRID=4326;POINT(1 2).
	if nestsTooDeep(text) {
		return errMalformed
	}
	head, rest, hasHead := bytes.Cut(text, []byte(";"))
	if hasHead && bytes.HasPrefix(bytes.ToUpper(head), []byte(sridPrefix)) {
		g.SRID, _ = strconv.Atoi(string(head[len(sridPrefix):]))
		text = rest
	}
	shape, err := wkt.Unmarshal(string(text))
	if err != nil {
		return errMalformed
	}
	g.add(shape)
	return nil
}

func (g *Geometry) readGeoJSON(text []byte) error {
	if nestsTooDeep(text) || hasNullCoordinate(text) {
		return errMalformed
	}
	var shape geom.T
	if err := geojson.Unmarshal(text, &shape); err != nil {
		return errMalformed
	}
	g.add(shape)
	return nil
}

// nullCoordinate matches a null as the first or second number of a list.
var nullCoordinate = regexp.MustCompile(`\[\s*([-+.\deE]+\s*,\s*)?null`)

// hasNullCoordinate reports whether GeoJSON has null for an x or a y, which decoding would take for 0.
func hasNullCoordinate(text []byte) bool {
	return bytes.Contains(text, []byte("null")) && nullCoordinate.Match(text)
}

func nestsTooDeep(text []byte) bool {
	depth := 0
	for _, c := range text {
		switch c {
		case '(', '[', '{':
			depth++
			if depth > maxNesting {
				return true
			}
		case ')', ']', '}':
			depth--
		}
	}
	return false
}

// add takes in the parts of a decoded shape.
func (g *Geometry) add(shape geom.T) {
	switch shape := shape.(type) {
	case *geom.Point, *geom.MultiPoint:
		g.Points = appendPoints(g.Points, shape.FlatCoords(), shape.Stride())
	case *geom.LineString:
		g.Lines = append(g.Lines, appendPoints(nil, shape.FlatCoords(), shape.Stride()))
	case *geom.MultiLineString:
		for i := range shape.NumLineStrings() {
			g.add(shape.LineString(i))
		}
	case *geom.Polygon:
		g.addPolygon(shape)
	case *geom.MultiPolygon:
		for i := range shape.NumPolygons() {
			g.addPolygon(shape.Polygon(i))
		}
	case *geom.GeometryCollection:
		for _, part := range shape.Geoms() {
			g.add(part)
		}
	}
}

// addPolygon leaves out empty rings, and a polygon that has no others.
func (g *Geometry) addPolygon(shape *geom.Polygon) {
	var polygon orb.Polygon
	for i := range shape.NumLinearRings() {
		ring := appendPoints(nil, shape.LinearRing(i).FlatCoords(), shape.Stride())
		if len(ring) > 0 {
			polygon = append(polygon, ring)
		}
	}
	if polygon != nil {
		g.Polygons = append(g.Polygons, polygon)
	}
}

// appendPoints takes the x and y of each point, from coordinates that have stride
// numbers a point. It leaves out NaN, which is how binary formats write an empty point.
func appendPoints(dst []orb.Point, coordinates []float64, stride int) []orb.Point {
	for i := 0; i+1 < len(coordinates); i += stride {
		x, y := coordinates[i], coordinates[i+1]
		if !math.IsNaN(x + y) {
			dst = append(dst, orb.Point{x, y})
		}
	}
	return dst
}
