package columnar

import (
	"encoding/binary"
	"math"

	"github.com/densitile/densitile/internal/input/table"
)

// A WKBType is a type of geometry in well-known binary.
type WKBType uint8

// The types that have no curves, and bare for a ring or a vertex, which WKB writes with no header.
const (
	bare WKBType = iota
	Point
	LineString
	Polygon
	MultiPoint
	MultiLineString
	MultiPolygon
)

// AppendHeader appends what a little-endian geometry of this type starts with.
func (t WKBType) AppendHeader(dst []byte) []byte {
	const littleEndian = 1
	if t == bare {
		return dst
	}
	return append(dst, littleEndian, byte(t), 0, 0, 0)
}

// maxDepth is how many lists lie round a vertex of a MultiPolygon.
const maxDepth = 3

// nestings gives the native encodings that are lists in lists. Each has
// the type of the list at every level from the outermost, and then that of a vertex.
var nestings = map[string][]WKBType{
	"linestring":      {LineString, bare},
	"polygon":         {Polygon, bare, bare},
	"multipoint":      {MultiPoint, Point},
	"multilinestring": {MultiLineString, LineString, bare},
	"multipolygon":    {MultiPolygon, Polygon, bare, bare},
}

// Depth returns how many lists lie round a vertex in a native encoding, or 0 if it is not one of lists.
func Depth(encoding string) int { return max(len(nestings[encoding])-1, 0) }

// A Shape turns a geometry in a native encoding into WKB, as its lists and vertices are met.
type Shape struct {
	types []WKBType
	wkb   []byte
	// counts are where the length of the open list of each level lies in wkb.
	counts [maxDepth]int
}

// NewShape returns an empty shape for an encoding whose Depth is not 0.
func NewShape(encoding string) *Shape { return &Shape{types: nestings[encoding]} }

// Reset empties the shape, for the next geometry.
func (s *Shape) Reset() { s.wkb = s.wkb[:0] }

// WKB returns the geometry, valid until Reset. It has no bytes if no list was opened.
func (s *Shape) WKB() []byte { return s.wkb }

// Open starts a list within the open one of the level before. Level 0 is the whole geometry.
func (s *Shape) Open(level int) error {
	err := s.addItem(level)
	s.counts[level] = len(s.wkb)
	s.wkb = binary.LittleEndian.AppendUint32(s.wkb, 0)
	return err
}

// Vertex adds a position to the innermost list.
func (s *Shape) Vertex(x, y float64) error {
	err := s.addItem(len(s.types) - 1)
	s.wkb = binary.LittleEndian.AppendUint64(s.wkb, math.Float64bits(x))
	s.wkb = binary.LittleEndian.AppendUint64(s.wkb, math.Float64bits(y))
	return err
}

// addItem counts one more item in the list round a level, and writes the item's header.
func (s *Shape) addItem(level int) error {
	if level > 0 {
		count := s.wkb[s.counts[level-1]:]
		binary.LittleEndian.PutUint32(count, binary.LittleEndian.Uint32(count)+1)
	}
	s.wkb = s.types[level].AppendHeader(s.wkb)
	if len(s.wkb) > table.MaxRecord {
		return ErrTooLarge
	}
	return nil
}
