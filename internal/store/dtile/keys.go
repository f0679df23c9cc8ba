package dtile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/densitile/densitile/internal/store/boltpath"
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

// node returns the node of a tile, checked against the checksum that its parent holds. It must be called within view.
// Only a tile's first use searches the bucket; later ones take no lock and make no system call.
func (f *File) node(t tile, checksum uint32) (node, error) {
	if value, ok := f.nodeValues.Load(t); ok {
		return parseNode(t, value.([]byte), checksum)
	}
	value, err := f.get(f.nodes, t.key())
	if err != nil {
		return node{}, err
	}
	n, err := parseNode(t, value, checksum)
	if err != nil {
		return node{}, err
	}
	f.nodeValues.Store(t, value)
	return n, nil
}

// metaValue returns a value of the bucket meta. It is a copy, so that it cannot change once it has been checked.
func (f *File) metaValue(key []byte) ([]byte, error) {
	value, err := f.get(f.metaValues, key)
	return slices.Clone(value), err
}

// get returns the value of a key, or nil if there is none. The value points into the file's memory map.
func (f *File) get(bucket *bolt.Bucket, key []byte) ([]byte, error) {
	f.searchMu.Lock()
	defer f.searchMu.Unlock()
	if err := f.checkPath(bucket, key); err != nil {
		return nil, err
	}
	return bucket.Get(key), nil
}

// checkPath fails if a search for a key in a bucket would never end.
func (f *File) checkPath(bucket *bolt.Bucket, key []byte) error {
	return boltpath.Check(f.file, f.pageSize, uint64(bucket.RootPage()), key)
}
