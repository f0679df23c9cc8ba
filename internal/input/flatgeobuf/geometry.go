package flatgeobuf

import (
	"encoding/binary"
	"slices"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/flatbuf"
)

// Parts may point to one another many times over, so a few bytes could stand for any number of them.
const (
	maxNesting = 32
	// maxGrowth bounds the size of a geometry's WKB, as a multiple of that of its feature.
	maxGrowth = 4
)

// The slots of a geometry. Heights and measures have others, and are not read.
const (
	geometryEnds  = 0
	geometryXY    = 1
	geometryType  = 6
	geometryParts = 7
)

const (
	numberSize = 8
	vertexSize = 2 * numberSize
	endSize    = 4
)

// FlatGeobuf numbers its types as WKB does. These are the ones that package columnar does not name.
const (
	unknown           columnar.WKBType = 0
	collection        columnar.WKBType = 7
	circularString    columnar.WKBType = 8
	compoundCurve     columnar.WKBType = 9
	curvePolygon      columnar.WKBType = 10
	multiCurve        columnar.WKBType = 11
	multiSurface      columnar.WKBType = 12
	polyhedralSurface columnar.WKBType = 15
	tin               columnar.WKBType = 16
	triangle          columnar.WKBType = 17
)

// A shapeWriter turns a geometry into WKB. Damage is remembered, so that the caller need check only at the end.
type shapeWriter struct {
	wkb     []byte
	limit   int
	damaged bool
}

// write appends a geometry that lies inside depth others. If it states no type, it has the implied one.
func (w *shapeWriter) write(geometry flatbuf.Table, implied columnar.WKBType, depth int) {
	kind := columnar.WKBType(geometry.Byte(geometryType))
	if kind == unknown {
		kind = implied
	}
	xy := geometry.Vector(geometryXY, numberSize)
	parts := geometry.Tables(geometryParts)
	if depth > maxNesting || len(w.wkb) > w.limit || len(xy)%vertexSize != 0 {
		w.damaged = true
		return
	}
	if len(xy) == 0 && parts.Len == 0 && (kind == unknown || kind == columnar.Point) {
		w.start(collection, 0) // WKB has no plain way to write an empty point.
		return
	}

	switch kind {
	case columnar.Point:
		w.damaged = w.damaged || len(xy) != vertexSize
		w.writePoint(xy)
	case columnar.MultiPoint:
		w.start(kind, len(xy)/vertexSize)
		for vertex := range slices.Chunk(xy, vertexSize) {
			w.writePoint(vertex)
		}
	case columnar.LineString, circularString:
		w.writeLine(kind, xy)
	case columnar.MultiLineString:
		lines := w.split(xy, geometry)
		w.start(kind, len(lines))
		for _, line := range lines {
			w.writeLine(columnar.LineString, line)
		}
	case columnar.Polygon, triangle:
		w.writePolygon(w.split(xy, geometry)...)
	case tin:
		triangles := w.split(xy, geometry)
		w.start(columnar.MultiPolygon, len(triangles))
		for _, ring := range triangles {
			w.writePolygon(ring)
		}
	case columnar.MultiPolygon, polyhedralSurface:
		w.writeParts(columnar.MultiPolygon, parts, columnar.Polygon, depth)
	case collection, compoundCurve, curvePolygon, multiCurve, multiSurface:
		w.writeParts(kind, parts, unknown, depth)
	default:
		w.damaged = true
	}
}

// start appends the header of a geometry that is a list.
func (w *shapeWriter) start(kind columnar.WKBType, length int) {
	w.wkb = binary.LittleEndian.AppendUint32(kind.AppendHeader(w.wkb), uint32(length))
}

func (w *shapeWriter) writePoint(xy []byte) {
	w.wkb = append(columnar.Point.AppendHeader(w.wkb), xy...)
}

func (w *shapeWriter) writeLine(kind columnar.WKBType, xy []byte) {
	w.start(kind, len(xy)/vertexSize)
	w.wkb = append(w.wkb, xy...)
}

func (w *shapeWriter) writePolygon(rings ...[]byte) {
	w.start(columnar.Polygon, len(rings))
	for _, ring := range rings {
		w.wkb = binary.LittleEndian.AppendUint32(w.wkb, uint32(len(ring)/vertexSize))
		w.wkb = append(w.wkb, ring...)
	}
}

func (w *shapeWriter) writeParts(kind columnar.WKBType, parts flatbuf.Tables, implied columnar.WKBType, depth int) {
	w.start(kind, parts.Len)
	for i := 0; i < parts.Len && !w.damaged; i++ {
		w.write(parts.At(i), implied, depth+1)
	}
}

// split cuts a geometry's vertices into its rings or lines. One that has only one need not say where it ends.
func (w *shapeWriter) split(xy []byte, geometry flatbuf.Table) [][]byte {
	ends := geometry.Vector(geometryEnds, endSize)
	if len(ends) <= endSize {
		return [][]byte{xy}
	}
	var pieces [][]byte
	var start int64
	for number := range slices.Chunk(ends, endSize) {
		end := vertexSize * int64(binary.LittleEndian.Uint32(number))
		if end < start || end > int64(len(xy)) {
			w.damaged = true
			return nil
		}
		pieces = append(pieces, xy[start:end])
		start = end
	}
	return pieces
}
