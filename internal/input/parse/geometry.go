package parse

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math"

	"github.com/paulmach/orb"
)

// maxNesting bounds how deep the decoders recurse. An overflow of the stack cannot be recovered from.
const maxNesting = 100

// A Geometry is the parts of a shape, without heights or measures, and with its
// arcs flattened. It is meant to be reused: its slices are valid only until the next Read.
type Geometry struct {
	Points []orb.Point
	// Polygons are rings, with any holes after the first.
	Polygons []orb.Polygon
	Lines    []orb.LineString
	// SRID is the EPSG code that the value itself declares, or 0.
	SRID int
}

// A shapeKind is a type of geometry, numbered as in WKB.
type shapeKind int

const (
	kindPoint shapeKind = iota + 1
	kindLineString
	kindPolygon
	kindMultiPoint
	kindMultiLineString
	kindMultiPolygon
	kindCollection
	kindCircularString
	kindCompoundCurve
	kindCurvePolygon
	kindMultiCurve
	kindMultiSurface
	_ // Curve and Surface are abstract: no value has them as its type.
	_
	kindPolyhedralSurface
	kindTIN
	kindTriangle
)

// ErrNotGeometry is the error for text that does not even start like a geometry.
var ErrNotGeometry = errors.New("not WKT, WKB or GeoJSON")

var errMalformed = errors.New("malformed geometry")

// Read replaces g with the shape in value. That may be WKT or EWKT; WKB, EWKB or a
// GeoPackage's blob, raw or in hex; or a GeoJSON geometry.
func (g *Geometry) Read(value []byte) error {
	g.reset()
	err := g.read(value)
	if err != nil {
		g.reset()
	}
	return err
}

// IsGeometry reports whether Geometry.Read accepts a value.
func IsGeometry(value string) bool { return new(Geometry).Read([]byte(value)) == nil }

func (g *Geometry) reset() {
	*g = Geometry{Points: g.Points[:0], Polygons: g.Polygons[:0], Lines: g.Lines[:0]}
}

func (g *Geometry) read(value []byte) error {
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

// addLine leaves out an empty line.
func (g *Geometry) addLine(line []orb.Point) {
	if len(line) > 0 {
		g.Lines = append(g.Lines, line)
	}
}

// addPolygon leaves out a polygon that has no rings.
func (g *Geometry) addPolygon(polygon orb.Polygon) {
	if len(polygon) > 0 {
		g.Polygons = append(g.Polygons, polygon)
	}
}

// appendRing leaves out an empty ring.
func appendRing(polygon orb.Polygon, ring []orb.Point) orb.Polygon {
	if len(ring) == 0 {
		return polygon
	}
	return append(polygon, ring)
}

// appendPoint leaves out NaN, which is how binary formats write an empty point.
func appendPoint(points []orb.Point, p orb.Point) []orb.Point {
	if math.IsNaN(p[0] + p[1]) {
		return points
	}
	return append(points, p)
}
