package parse

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"regexp"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/ewkb"
	"github.com/twpayne/go-geom/encoding/geojson"
	"github.com/twpayne/go-geom/encoding/wkb"
	"github.com/twpayne/go-geom/encoding/wkbcommon"
	"github.com/twpayne/go-geom/encoding/wkt"
)

const maxNesting = 100

// A Geometry is the parts of a shape, without heights or measures. It is meant to be reused.
type Geometry struct {
	Points []orb.Point
	// Polygons are rings, with any holes after the first.
	Polygons []orb.Polygon
	Lines    int
	// SRID is the EPSG code that the value itself declares, or 0.
	SRID int
}

// ErrNotGeometry is the error for text that does not even start like one.
var ErrNotGeometry = errors.New("not WKT, WKB or GeoJSON")

var errMalformed = errors.New("malformed geometry")

// Read takes WKT or EWKT; WKB, EWKB or a GeoPackage's blob, raw or in hex; or a GeoJSON geometry.
func (g *Geometry) Read(value []byte) (err error) {
	*g = Geometry{Points: g.Points[:0], Polygons: g.Polygons[:0]}
	defer func() {
		if recover() != nil { // go-geom panics on some shapes that make no sense.
			err = errMalformed
		}
	}()
	if len(value) > 0 && value[0] <= 1 || bytes.HasPrefix(value, []byte("GP\x00")) {
		return g.readBinary(value)
	}
	text := bytes.TrimPrefix(bytes.TrimSpace(value), []byte(`\x`))
	if bytes.HasPrefix(text, []byte("00")) || bytes.HasPrefix(text, []byte("01")) {
		if raw, err := hex.AppendDecode(nil, text); err == nil {
			return g.readBinary(raw)
		}
	}
	var shape geom.T
	isJSON := bytes.HasPrefix(text, []byte("{"))
	switch {
	case !isJSON && !startsWKT(text):
		return ErrNotGeometry
	case nestsTooDeep(text), isJSON && listsNull(text):
		return errMalformed
	case isJSON:
		err = geojson.Unmarshal(text, &shape)
	default:
		if head, rest, ok := bytes.Cut(text, []byte(";")); ok && bytes.HasPrefix(bytes.ToUpper(head), []byte("SRID=")) {
			g.SRID, _ = strconv.Atoi(string(head[len("SRID="):]))
			text = rest
		}
		shape, err = wkt.Unmarshal(string(text))
	}
	if err != nil {
		return errMalformed
	}
	g.add(shape)
	return nil
}

// startsWKT goes by the first letter of a shape or of SRID=, and is not misled by the S of "S33.5 E151".
func startsWKT(text []byte) bool {
	if len(text) == 0 || !bytes.ContainsAny(text[:1], "PMLGSpmlgs") {
		return false
	}
	return len(text) == 1 || !bytes.ContainsAny(text[1:2], " 0123456789")
}

// nullPosition matches a null as the first or second number of a list.
var nullPosition = regexp.MustCompile(`\[\s*([-+.\deE]+\s*,\s*)?null`)

// listsNull reports whether GeoJSON has null for an x or a y, which decoding would take for 0.
func listsNull(text []byte) bool {
	return bytes.Contains(text, []byte("null")) && nullPosition.Match(text)
}

func nestsTooDeep(text []byte) bool {
	depth := 0
	for _, c := range text {
		switch c {
		case '(', '[', '{':
			if depth++; depth > maxNesting {
				return true
			}
		case ')', ']', '}':
			depth--
		}
	}
	return false
}

func (g *Geometry) readBinary(data []byte) (err error) {
	if bytes.HasPrefix(data, []byte("GP")) && len(data) >= 8 { // The WKB follows a header and an envelope.
		data = data[min(8+[...]int{0, 32, 48, 48, 64, 0, 0, 0}[data[3]>>1&7], len(data)):]
	}
	if len(data) == 21 && bytes.HasPrefix(data, []byte{1, 1, 0, 0, 0}) { // By far the commonest.
		coordinate := func(at int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(data[at:])) }
		g.addPoints([]float64{coordinate(5), coordinate(13)}, 2)
		return nil
	}
	rest, extended, ok := skipWKB(data, 0)
	if !ok || len(rest) > 0 {
		return errMalformed
	}
	var shape geom.T
	if extended {
		shape, err = ewkb.Unmarshal(data)
	} else {
		shape, err = wkb.Unmarshal(data, wkbcommon.WKBOptionEmptyPointHandling(wkbcommon.EmptyPointHandlingNaN))
	}
	if err != nil {
		return errMalformed
	}
	g.SRID = shape.SRID()
	g.add(shape)
	return nil
}

// skipWKB returns what follows one geometry, and whether it is EWKB. go-geom
// allocates and recurses as far as the data says, so it is given only data that passes this.
func skipWKB(data []byte, depth int) (rest []byte, extended, ok bool) {
	if len(data) < 5 || data[0] > 1 || depth > maxNesting {
		return nil, false, false
	}
	order := [...]binary.ByteOrder{binary.BigEndian, binary.LittleEndian}[data[0]]
	code := order.Uint32(data[1:])
	rest, extended, ok = data[5:], code>>29 != 0, true
	skip := func(n int) {
		if ok = ok && n <= len(rest); ok {
			rest = rest[n:]
		}
	}
	count := func() (n int) {
		if len(rest) >= 4 {
			n = int(order.Uint32(rest))
		}
		skip(4)
		return n
	}
	iso := code & 0xffff
	point := 8 * int(2+code>>31+code>>30&1+(iso/1000+1)/2)
	skip(4 * int(code>>29&1))
	switch iso % 1000 {
	case 1:
		skip(point)
	case 2:
		skip(count() * point)
	case 3:
		for rings := count(); rings > 0 && ok; rings-- {
			skip(count() * point)
		}
	default:
		for parts := count(); parts > 0 && ok; parts-- {
			rest, _, ok = skipWKB(rest, depth+1)
		}
	}
	return rest, extended, ok
}

func (g *Geometry) add(shape geom.T) {
	switch s := shape.(type) {
	case *geom.Point, *geom.MultiPoint:
		g.addPoints(s.FlatCoords(), s.Stride())
	case *geom.LineString, *geom.MultiLineString:
		g.Lines++
	case *geom.Polygon:
		var polygon orb.Polygon
		for i := range s.NumLinearRings() {
			if ring := points(nil, s.LinearRing(i).FlatCoords(), s.Stride()); len(ring) > 0 {
				polygon = append(polygon, ring)
			}
		}
		if polygon != nil {
			g.Polygons = append(g.Polygons, polygon)
		}
	case *geom.MultiPolygon:
		for i := range s.NumPolygons() {
			g.add(s.Polygon(i))
		}
	case *geom.GeometryCollection:
		for _, part := range s.Geoms() {
			g.add(part)
		}
	}
}

func (g *Geometry) addPoints(flat []float64, stride int) { g.Points = points(g.Points, flat, stride) }

// points leaves out NaN, which is how binary formats write an empty point.
func points(dst []orb.Point, flat []float64, stride int) []orb.Point {
	for i := 0; i+1 < len(flat); i += stride {
		if !math.IsNaN(flat[i] + flat[i+1]) {
			dst = append(dst, orb.Point{flat[i], flat[i+1]})
		}
	}
	return dst
}
