package parse

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/paulmach/orb"
)

// A geometry in well-known binary starts with one byte for its byte order, and four for its type.
const (
	bigEndian    = 0
	littleEndian = 1
)

// PostGIS's extended form, EWKB, sets these bits in the type.
const (
	ewkbHasZ    = 1 << 31
	ewkbHasM    = 1 << 30
	ewkbHasSRID = 1 << 29
	ewkbFlags   = ewkbHasZ | ewkbHasM | ewkbHasSRID
)

// startsBinary reports whether value starts as WKB or a GeoPackage's blob does.
func startsBinary(value []byte) bool {
	if len(value) == 0 {
		return false
	}
	return value[0] == bigEndian || value[0] == littleEndian || bytes.HasPrefix(value, []byte("GP\x00"))
}

func (g *Geometry) readBinary(data []byte) error {
	r := wkbReader{into: g, rest: trimGeoPackageHeader(data)}
	r.readGeometry(0)
	if r.failed || len(r.rest) > 0 {
		return errMalformed
	}
	return nil
}

// envelopeSizes are the bytes in a GeoPackage's envelope, by the code in its flags.
var envelopeSizes = [8]int{0, 32, 48, 48, 64}

// trimGeoPackageHeader drops the header and envelope that a GeoPackage puts before WKB, if data has them.
func trimGeoPackageHeader(data []byte) []byte {
	const headerSize = 8
	if len(data) < headerSize || !bytes.HasPrefix(data, []byte("GP")) {
		return data
	}
	envelopeCode := data[3] >> 1 & 0b111
	return data[min(headerSize+envelopeSizes[envelopeCode], len(data)):]
}

// A wkbReader decodes WKB in one pass. A failure is remembered, and every list
// after it is empty, so that the caller need check only at the end.
type wkbReader struct {
	into   *Geometry
	rest   []byte
	failed bool
	arcs   flattener

	// These come from the last header that was read.
	isBigEndian bool
	pointSize   int
}

func (r *wkbReader) fail() {
	r.failed = true
	r.rest = nil
}

// readGeometry reads one geometry that lies inside depth others.
func (r *wkbReader) readGeometry(depth int) {
	switch kind := r.header(depth); kind {
	case kindPoint:
		r.into.Points = appendPoint(r.into.Points, r.point())
	case kindLineString, kindCircularString, kindCompoundCurve:
		r.into.addLine(r.curve(kind, depth))
	case kindPolygon, kindTriangle, kindCurvePolygon:
		r.into.addPolygon(r.polygon(kind, depth))
	case kindMultiPoint, kindMultiLineString, kindMultiPolygon, kindCollection,
		kindMultiCurve, kindMultiSurface, kindPolyhedralSurface, kindTIN:
		for parts := r.uint32(); parts > 0 && !r.failed; parts-- {
			r.readGeometry(depth + 1)
		}
	default:
		r.fail()
	}
}

// header reads what comes before a geometry's coordinates or parts.
func (r *wkbReader) header(depth int) shapeKind {
	if len(r.rest) == 0 || r.rest[0] > littleEndian || depth > maxNesting {
		r.fail()
		return 0
	}
	r.isBigEndian = r.rest[0] == bigEndian
	r.rest = r.rest[1:]
	typeCode := r.uint32()
	if typeCode&ewkbHasSRID != 0 {
		if srid := r.uint32(); depth == 0 {
			r.into.SRID = int(srid)
		}
	}

	// ISO adds 1000 to the kind for a Z, 2000 for an M and 3000 for both; EWKB sets flags.
	iso := int(typeCode &^ ewkbFlags)
	thousands := iso / 1000
	if thousands > 3 {
		r.fail()
		return 0
	}
	dimensions := 2 + (thousands+1)/2 + bits.OnesCount32(typeCode&(ewkbHasZ|ewkbHasM))
	r.pointSize = 8 * dimensions
	return shapeKind(iso % 1000)
}

func (r *wkbReader) polygon(kind shapeKind, depth int) (polygon orb.Polygon) {
	for rings := r.uint32(); rings > 0 && !r.failed; rings-- {
		ringKind := kindLineString
		if kind == kindCurvePolygon { // Only its rings have headers.
			ringKind = r.header(depth + 1)
		}
		polygon = appendRing(polygon, r.curve(ringKind, depth+1))
	}
	return polygon
}

func (r *wkbReader) curve(kind shapeKind, depth int) (line []orb.Point) {
	switch kind {
	case kindLineString:
		return r.points()
	case kindCircularString:
		if line, ok := r.arcs.flatten(r.points()); ok {
			return line
		}
	case kindCompoundCurve:
		for pieces := r.uint32(); pieces > 0 && !r.failed; pieces-- {
			line = joinCurves(line, r.curve(r.header(depth+1), depth+1))
		}
		return line
	}
	r.fail()
	return nil
}

// points checks a list's length against the data, so that a few bytes cannot ask for gigabytes.
func (r *wkbReader) points() []orb.Point {
	count := r.uint32()
	if int64(count) > int64(len(r.rest)/r.pointSize) {
		r.fail()
		return nil
	}
	points := make([]orb.Point, 0, count)
	for range count {
		points = appendPoint(points, r.point())
	}
	return points
}

func (r *wkbReader) point() orb.Point {
	if len(r.rest) < r.pointSize {
		r.fail()
		return orb.Point{}
	}
	x := binary.LittleEndian.Uint64(r.rest)
	y := binary.LittleEndian.Uint64(r.rest[8:])
	r.rest = r.rest[r.pointSize:]
	if r.isBigEndian {
		x = bits.ReverseBytes64(x)
		y = bits.ReverseBytes64(y)
	}
	return orb.Point{math.Float64frombits(x), math.Float64frombits(y)}
}

func (r *wkbReader) uint32() uint32 {
	if len(r.rest) < 4 {
		r.fail()
		return 0
	}
	n := binary.LittleEndian.Uint32(r.rest)
	r.rest = r.rest[4:]
	if r.isBigEndian {
		return bits.ReverseBytes32(n)
	}
	return n
}
