package parse

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

// wktKinds has the keywords of well-known text.
var wktKinds = map[string]shapeKind{
	"POINT":              kindPoint,
	"LINESTRING":         kindLineString,
	"POLYGON":            kindPolygon,
	"MULTIPOINT":         kindMultiPoint,
	"MULTILINESTRING":    kindMultiLineString,
	"MULTIPOLYGON":       kindMultiPolygon,
	"GEOMETRYCOLLECTION": kindCollection,
	"CIRCULARSTRING":     kindCircularString,
	"COMPOUNDCURVE":      kindCompoundCurve,
	"CURVEPOLYGON":       kindCurvePolygon,
	"MULTICURVE":         kindMultiCurve,
	"MULTISURFACE":       kindMultiSurface,
	"POLYHEDRALSURFACE":  kindPolyhedralSurface,
	"TIN":                kindTIN,
	"TRIANGLE":           kindTriangle,
}

// memberKinds has, for each kind of list, the kind of a member that has no keyword.
var memberKinds = map[shapeKind]shapeKind{
	kindMultiPoint:        kindPoint,
	kindMultiLineString:   kindLineString,
	kindMultiCurve:        kindLineString,
	kindMultiPolygon:      kindPolygon,
	kindMultiSurface:      kindPolygon,
	kindPolyhedralSurface: kindPolygon,
	kindTIN:               kindTriangle,
}

// startsWKT goes by the first letter of a shape or of SRID=, and is not misled by the S of "S33.5 E151".
func startsWKT(text []byte) bool {
	if len(text) == 0 || !startsKeyword[text[0]] {
		return false
	}
	return len(text) == 1 || text[1] != ' ' && !isDigit(text[1])
}

func (g *Geometry) readWKT(text []byte) error {
	const sridPrefix = "SRID=" // EWKT starts as in SRID=4326;POINT(1 2).
	head, rest, hasHead := bytes.Cut(text, []byte(";"))
	if hasHead && bytes.HasPrefix(bytes.ToUpper(head), []byte(sridPrefix)) {
		g.SRID, _ = strconv.Atoi(string(head[len(sridPrefix):]))
		text = rest
	}
	r := wktReader{into: g, rest: text}
	r.readGeometry(0)
	if r.failed || len(r.rest) > 0 {
		return errMalformed
	}
	return nil
}

// A wktReader decodes WKT in one pass. Like a wkbReader, it remembers a failure.
type wktReader struct {
	into   *Geometry
	rest   []byte
	failed bool
	arcs   flattener
	depth  int // how many brackets are open
	// dimensions is how many numbers each position of the current shape has, or 0 before its first.
	dimensions int
}

func (r *wktReader) fail() {
	r.failed = true
	r.rest = nil
}

// readGeometry reads one geometry, which is of the implied kind unless it has a keyword.
func (r *wktReader) readGeometry(implied shapeKind) {
	switch kind := r.keyword(implied); kind {
	case 0:
		r.fail()
	case kindPoint:
		r.readPoint(implied == kindPoint)
	case kindLineString, kindCircularString, kindCompoundCurve:
		r.into.addLine(r.curve(kind))
	case kindPolygon, kindTriangle, kindCurvePolygon:
		r.into.addPolygon(r.polygon())
	default:
		for more := r.open(); more; more = r.next() {
			r.readGeometry(memberKinds[kind])
		}
	}
}

// keyword reads the name of a kind and any Z, M or ZM after it. If there is none it returns the implied kind.
func (r *wktReader) keyword(implied shapeKind) shapeKind {
	before := r.rest
	kind := kindNamed(r.word())
	if kind == 0 {
		r.rest = before
		return implied
	}
	before = r.rest
	if suffix := r.word(); len(suffix) > 0 && !isWord(suffix, "Z") && !isWord(suffix, "M") && !isWord(suffix, "ZM") {
		r.rest = before
	}
	r.dimensions = 0
	return kind
}

// kindNamed returns the kind of a keyword in any letter case, which may end in Z or M, or else 0.
func kindNamed(word []byte) shapeKind {
	if kind, ok := wktKinds[string(word)]; ok { // This spares the usual spelling an allocation.
		return kind
	}
	return wktKinds[strings.TrimRight(strings.ToUpper(string(word)), "ZM")] // No keyword ends in either letter.
}

// readPoint reads a position in brackets, which the members of a MULTIPOINT may do without.
func (r *wktReader) readPoint(mayBeBare bool) {
	r.skipSpace()
	if mayBeBare && len(r.rest) > 0 && inNumber[r.rest[0]] && !inKeyword[r.rest[0]] {
		r.into.Points = append(r.into.Points, r.position())
		return
	}
	if r.open() {
		r.into.Points = append(r.into.Points, r.position())
		if r.next() {
			r.fail()
		}
	}
}

func (r *wktReader) polygon() (polygon orb.Polygon) {
	const shortestRing = 4
	for more := r.open(); more; more = r.next() {
		ring := r.curve(r.keyword(kindLineString))
		if len(ring) > 0 && (len(ring) < shortestRing || ring[0] != ring[len(ring)-1]) {
			r.fail()
		}
		polygon = appendRing(polygon, ring)
	}
	return polygon
}

func (r *wktReader) curve(kind shapeKind) (line []orb.Point) {
	switch kind {
	case kindLineString:
		return r.positions()
	case kindCircularString:
		if line, ok := r.arcs.flatten(r.positions()); ok {
			return line
		}
	case kindCompoundCurve:
		for more := r.open(); more; more = r.next() {
			line = joinCurves(line, r.curve(r.keyword(kindLineString)))
		}
		return line
	}
	r.fail()
	return nil
}

func (r *wktReader) positions() []orb.Point {
	if !r.open() {
		return nil
	}
	const shortestPosition = len("0 0,") // A list of commas alone must not ask for much memory.
	list, _, _ := bytes.Cut(r.rest, []byte(")"))
	points := make([]orb.Point, 0, 1+min(bytes.Count(list, []byte(",")), len(list)/shortestPosition))
	for more := true; more; more = r.next() {
		points = append(points, r.position())
	}
	return points
}

// position reads from two to four numbers. A count unlike that of the last position betrays a lost comma.
func (r *wktReader) position() (p orb.Point) {
	count := 0
	for text := r.span(&inNumber); len(text) > 0; text = r.span(&inNumber) {
		v, ok := Float(text)
		if !ok {
			r.fail()
		}
		if count < len(p) {
			p[count] = v
		}
		count++
	}
	if count < 2 || count > 4 || r.dimensions != 0 && count != r.dimensions {
		r.fail()
	}
	r.dimensions = count
	return p
}

// open reads the start of a list, and reports whether it has members: it has none if it is the word EMPTY.
func (r *wktReader) open() bool {
	if r.depth < maxNesting && r.take('(') {
		r.depth++
		return true
	}
	if !isWord(r.word(), "EMPTY") {
		r.fail()
	}
	return false
}

// next reads what follows a member of a list, and reports whether another member comes.
func (r *wktReader) next() bool {
	if r.take(',') {
		return true
	}
	if !r.take(')') {
		r.fail()
	}
	r.depth--
	return false
}

// take reads a mark if it comes next.
func (r *wktReader) take(mark byte) bool {
	r.skipSpace()
	if len(r.rest) == 0 || r.rest[0] != mark {
		return false
	}
	r.rest = r.rest[1:]
	return true
}

// word reads any letters that come next.
func (r *wktReader) word() []byte { return r.span(&inKeyword) }

func isWord(word []byte, wanted string) bool { return strings.EqualFold(string(word), wanted) }

// span skips spaces, and reads the bytes that belong to a token.
func (r *wktReader) span(belongs *byteSet) []byte {
	r.skipSpace()
	end := 0
	for end < len(r.rest) && belongs[r.rest[end]] {
		end++
	}
	token := r.rest[:end]
	r.rest = r.rest[end:]
	return token
}

func (r *wktReader) skipSpace() {
	for len(r.rest) > 0 && r.rest[0] <= ' ' {
		r.rest = r.rest[1:]
	}
}

// A byteSet says which bytes belong to a kind of token.
type byteSet [256]bool

var (
	inKeyword = setOf("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")
	inNumber  = setOf("0123456789.-+eE")
	// startsKeyword has the first letters of the shapes, and of SRID=.
	startsKeyword = setOf("PMLGSCTpmlgsct")
)

func setOf(members string) (set byteSet) {
	for _, c := range []byte(members) {
		set[c] = true
	}
	return set
}
