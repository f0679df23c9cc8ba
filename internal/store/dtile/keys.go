package dtile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/densitile/densitile/internal/store/cell"
)

// One bucket holds the description and the sample, and one a node for each tile's key. A file with times or sums has a
// third for them.
var (
	metaBucket     = []byte("meta")
	descriptionKey = []byte("dataset")
	sampleKey      = []byte("sample")

	nodeBucket = []byte("nodes")
	pageBucket = []byte("pages")
)

// le is the byte order of everything but the keys of nodes.
var le = binary.LittleEndian

const checksumSize = 4

var (
	castagnoli  = crc32.MakeTable(crc32.Castagnoli)
	errChecksum = errors.New("wrong checksum")
)

// checksum covers a value's key too, so that a whole value under the wrong key is noticed.
func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, value)
}

// quadrants is the number of children that a tile has.
const quadrants = 4

// A tile is the place of a node in the quadtree. The zero value is the root.
type tile struct {
	zoom int
	pos  cell.Pos // among the tiles of its zoom
}

// child returns one quarter of t. Quadrants 0 to 3 are in order of position.
func (t tile) child(quadrant int) tile {
	return tile{zoom: t.zoom + 1, pos: t.pos.FirstIn(1) | cell.Pos(quadrant)}
}

// pixels returns the world pixels of t at a zoom no less than its own.
func (t tile) pixels(zoom int) cell.Rect {
	return cell.Rect{First: t.pos, Last: t.pos}.Finer(tileBits + zoom - t.zoom)
}

// key returns the key of t's node: its last pixel, then a byte that is less for deeper tiles. That sorts children
// before their parent, which is the order of writing, so bbolt only ever appends.
func (t tile) key() []byte {
	last := t.pixels(MaxZoom).Last
	return binary.BigEndian.AppendUint64(nil, uint64(last)<<8|uint64(MaxZoom-t.zoom))
}

// String returns z/x/y.
func (t tile) String() string {
	p := t.pos.Point()
	return fmt.Sprintf("%d/%d/%d", t.zoom, p.X, p.Y)
}
