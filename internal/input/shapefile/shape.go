package shapefile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/densitile/densitile/internal/geo/space"
)

// The types of shapes. Those with heights or measures keep them after all the x
// and y, so they are read as the plain type is, and the rest is ignored.
const (
	nullShape = 0

	point  = 1
	pointZ = 11
	pointM = 21

	polyline  = 3
	polylineZ = 13
	polylineM = 23

	polygon  = 5
	polygonZ = 15
	polygonM = 25

	multipoint  = 8
	multipointZ = 18
	multipointM = 28

	multipatch = 31
)

// The types of the parts of a multipatch.
const (
	triangleStrip = iota
	triangleFan
	outerRing
	innerRing
	firstRing
	furtherRing
)

const (
	integerSize = 4
	pointSize   = 16
	boxSize     = 32
)

var errDamagedShape = errors.New("the shape is damaged")

// toWKB converts the content of a record. A null shape is nil.
func toWKB(content []byte) ([]byte, error) {
	if len(content) == 0 {
		return nil, nil
	}
	r := shapeReader{rest: content}
	shape, err := r.shape()
	if r.failed {
		return nil, errDamagedShape
	}
	if shape == nil || err != nil {
		return nil, err
	}
	return wkb.Marshal(shape)
}

// A shapeReader takes values from a record. A failure is remembered, and all lists after it are empty.
type shapeReader struct {
	rest   []byte
	failed bool
}

func (r *shapeReader) shape() (orb.Geometry, error) {
	switch shapeType := r.integer(); shapeType {
	case nullShape:
		return nil, nil
	case point, pointZ, pointM:
		return r.point(), nil
	case multipoint, multipointZ, multipointM:
		r.take(1, boxSize)
		return orb.MultiPoint(r.points(r.integer())), nil
	case polyline, polylineZ, polylineM:
		parts, _ := r.parts(false)
		return orb.MultiLineString(parts), nil
	case polygon, polygonZ, polygonM:
		parts, _ := r.parts(false)
		return nest(parts)
	case multipatch:
		return footprint(r.parts(true)), nil
	default:
		return nil, fmt.Errorf("%w: there is no type %d", errDamagedShape, shapeType)
	}
}

// parts reads lists of points. They are stored as the start of each, the type of each if they
// have types, and then all the points.
func (r *shapeReader) parts(haveTypes bool) (parts []orb.LineString, types []int) {
	r.take(1, boxSize)
	partCount := r.integer()
	pointCount := r.integer()
	starts := r.integers(partCount)
	if haveTypes {
		types = r.integers(partCount)
	}
	points := r.points(pointCount)
	if r.failed {
		return nil, nil
	}

	for i, start := range starts {
		end := len(points)
		if i+1 < len(starts) {
			end = starts[i+1]
		}
		if start < 0 || start > end || end > len(points) {
			r.failed = true
			return nil, nil
		}
		parts = append(parts, points[start:end:end])
	}
	return parts, types
}

// take returns the bytes of count values, or nil if the record is too short for them.
func (r *shapeReader) take(count, size int) []byte {
	if r.failed || count < 0 || count > len(r.rest)/size {
		r.failed = true
		return nil
	}
	taken := r.rest[:count*size]
	r.rest = r.rest[count*size:]
	return taken
}

func (r *shapeReader) integer() int {
	if data := r.take(1, integerSize); data != nil {
		return integerOf(data)
	}
	return 0
}

func (r *shapeReader) integers(count int) []int {
	data := r.take(count, integerSize)
	integers := make([]int, len(data)/integerSize)
	for i := range integers {
		integers[i] = integerOf(data[i*integerSize:])
	}
	return integers
}

// point returns nil for the "no data" of the specification: a number below -1e38.
func (r *shapeReader) point() orb.Geometry {
	const noData = -1e38
	if data := r.take(1, pointSize); data != nil {
		if p := pointOf(data); p[0] >= noData && p[1] >= noData {
			return p
		}
	}
	return nil
}

func (r *shapeReader) points(count int) []orb.Point {
	data := r.take(count, pointSize)
	points := make([]orb.Point, len(data)/pointSize)
	for i := range points {
		points[i] = pointOf(data[i*pointSize:])
	}
	return points
}

func integerOf(data []byte) int { return int(int32(binary.LittleEndian.Uint32(data))) }

func pointOf(data []byte) orb.Point {
	x := math.Float64frombits(binary.LittleEndian.Uint64(data))
	y := math.Float64frombits(binary.LittleEndian.Uint64(data[8:]))
	return orb.Point{x, y}
}

// footprint returns the faces of a multipatch as seen from above, where walls have no area.
func footprint(parts []orb.LineString, types []int) orb.MultiPolygon {
	faces := orb.MultiPolygon{}
	takesHoles := false // whether the last face came from an outerRing or a firstRing
	for i, part := range parts {
		switch partType := types[i]; {
		case len(part) == 0:
		case partType == triangleStrip || partType == triangleFan:
			faces = append(faces, triangles(part, partType == triangleFan)...)
			takesHoles = false
		case takesHoles && (partType == innerRing || partType == furtherRing):
			last := len(faces) - 1
			faces[last] = append(faces[last], space.Closed(orb.Ring(part)))
		default:
			faces = append(faces, orb.Polygon{space.Closed(orb.Ring(part))})
			takesHoles = partType == outerRing || partType == firstRing
		}
	}
	return faces
}

// triangles joins each point to the two before it, or in a fan to the one before it and the first.
func triangles(points []orb.Point, isFan bool) (faces []orb.Polygon) {
	for i := 2; i < len(points); i++ {
		corner := points[i-2]
		if isFan {
			corner = points[0]
		}
		faces = append(faces, orb.Polygon{{corner, points[i-1], points[i], corner}})
	}
	return faces
}
