package parse

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/ewkb"
	"github.com/twpayne/go-geom/encoding/wkb"
	"github.com/twpayne/go-geom/encoding/wkbcommon"
)

// A geometry in well-known binary starts with a header: one byte for its byte order, and four for its type.
const (
	wkbHeaderSize = 5

	bigEndian    = 0
	littleEndian = 1

	wkbPoint      = 1
	wkbLineString = 2
	wkbPolygon    = 3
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
	data = trimGeoPackageHeader(data)
	if isPlainPoint(data) { // This is by far the commonest, and needs no allocation.
		x := math.Float64frombits(binary.LittleEndian.Uint64(data[wkbHeaderSize:]))
		y := math.Float64frombits(binary.LittleEndian.Uint64(data[wkbHeaderSize+8:]))
		g.Points = appendPoints(g.Points, []float64{x, y}, 2)
		return nil
	}
	shape, err := decodeWKB(data)
	if err != nil {
		return errMalformed
	}
	g.SRID = shape.SRID()
	g.add(shape)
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

// isPlainPoint reports whether data is a little-endian point with only an x and a y.
func isPlainPoint(data []byte) bool {
	return len(data) == wkbHeaderSize+2*8 && bytes.HasPrefix(data, []byte{littleEndian, wkbPoint, 0, 0, 0})
}

// decodeWKB first checks that data is exactly one geometry. go-geom allocates and
// recurses as far as the data says, so a few bytes could otherwise ask for gigabytes.
func decodeWKB(data []byte) (geom.T, error) {
	walker := wkbWalker{rest: data}
	typeCode := walker.skipGeometry(0)
	if walker.failed || len(walker.rest) > 0 {
		return nil, errMalformed
	}
	if typeCode&ewkbFlags != 0 {
		return ewkb.Unmarshal(data)
	}
	return wkb.Unmarshal(data, wkbcommon.WKBOptionEmptyPointHandling(wkbcommon.EmptyPointHandlingNaN))
}

// A wkbWalker steps over WKB without decoding its coordinates. A failure is
// remembered, so that the caller need check only at the end.
type wkbWalker struct {
	rest   []byte
	failed bool
}

// skipGeometry steps over one geometry that lies inside depth others, and returns its type.
func (w *wkbWalker) skipGeometry(depth int) (typeCode uint32) {
	if len(w.rest) < wkbHeaderSize || w.rest[0] > littleEndian || depth > maxNesting {
		w.failed = true
		return 0
	}
	var order binary.ByteOrder = binary.LittleEndian
	if w.rest[0] == bigEndian {
		order = binary.BigEndian
	}
	typeCode = order.Uint32(w.rest[1:])
	w.skip(wkbHeaderSize)
	if typeCode&ewkbHasSRID != 0 {
		w.skip(4)
	}

	kind, dimensions := splitTypeCode(typeCode)
	pointSize := 8 * dimensions
	switch kind {
	case wkbPoint:
		w.skip(pointSize)
	case wkbLineString:
		w.skip(w.count(order) * pointSize)
	case wkbPolygon:
		for rings := w.count(order); rings > 0 && !w.failed; rings-- {
			w.skip(w.count(order) * pointSize)
		}
	default: // The other kinds are lists of whole geometries.
		for parts := w.count(order); parts > 0 && !w.failed; parts-- {
			w.skipGeometry(depth + 1)
		}
	}
	return typeCode
}

// splitTypeCode returns the kind of shape, and how many numbers each of its points
// has. ISO adds 1000 to the kind for a Z, 2000 for an M and 3000 for both; EWKB sets flags.
func splitTypeCode(typeCode uint32) (kind, dimensions int) {
	iso := int(typeCode & 0xffff)
	thousands := iso / 1000
	dimensions = 2 + (thousands+1)/2
	if typeCode&ewkbHasZ != 0 {
		dimensions++
	}
	if typeCode&ewkbHasM != 0 {
		dimensions++
	}
	return iso % 1000, dimensions
}

// count reads the length of a list.
func (w *wkbWalker) count(order binary.ByteOrder) int {
	if len(w.rest) < 4 {
		w.failed = true
		return 0
	}
	n := int(order.Uint32(w.rest))
	w.skip(4)
	return n
}

func (w *wkbWalker) skip(size int) {
	if size > len(w.rest) {
		w.failed = true
		return
	}
	w.rest = w.rest[size:]
}
