package dtile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"iter"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

var (
	metaBucket = []byte("meta")
	metaKey    = []byte("dataset")
	nodeBucket = []byte("nodes")

	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	le         = binary.LittleEndian

	errChecksum = errors.New("wrong checksum")
)

// A tile is the place of a node in the quadtree.
type tile struct {
	zoom int
	pos  cell.Pos // of the tile among those of its zoom
}

func (t tile) child(quadrant int) tile { return tile{t.zoom + 1, t.pos<<2 | cell.Pos(quadrant)} }

// pixels returns the first and last pixel of t at a zoom no less than its own.
func (t tile) pixels(zoom int) (first, last cell.Pos) {
	shift := 2 * (tileBits + zoom - t.zoom)
	return t.pos << shift, (t.pos+1)<<shift - 1
}

// key sorts children before their parent, which is the order of writing, so
// bbolt only ever appends.
func (t tile) key() []byte {
	_, last := t.pixels(MaxZoom)
	return binary.BigEndian.AppendUint64(nil, uint64(last)<<8|uint64(MaxZoom-t.zoom))
}

func (t tile) String() string {
	p := t.pos.Point()
	return fmt.Sprintf("%d/%d/%d", t.zoom, p.X, p.Y)
}

// children lists the nodes under a node. Holding their checksums ties every
// node to its own file, not merely to a valid one.
type children struct {
	present uint8 // a bit for each quadrant; none in a leaf
	sums    [4]uint32
}

func (c children) leaf() bool            { return c.present == 0 }
func (c children) has(quadrant int) bool { return c.present>>quadrant&1 == 1 }

// A node is a view of a stored value, valid for as long as its transaction.
// A leaf holds finest cells; any other node holds the cells of its own zoom.
// The file may be overwritten at any moment, so a checksum vouches only for
// what was read before it was computed.
type node struct {
	tile
	children
	head   []byte // all that sum covers
	sum    uint32
	index  []byte // an entry for each block
	totals []byte // an entry for each set under the node
	blocks []byte
}

// Sizes of the parts of a node's value.
const (
	headerSize = 1 + 4*4 + 4 + 4 // present, sums, number of blocks, number of totals
	entrySize  = 8 + 8 + 4 + 4   // corners, end offset, checksum
	totalSize  = 2 + 8           // set, count
)

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, value)
}

// A packer turns the cells of a node into blocks as they come.
type packer struct {
	index, blocks []byte
	loose         []Cell // too few yet for a block
}

func (p *packer) pack(cells []Cell) {
	if len(p.loose) > 0 {
		n := min(cell.BlockSize-len(p.loose), len(cells))
		if p.loose, cells = append(p.loose, cells[:n]...), cells[n:]; len(p.loose) < cell.BlockSize {
			return
		}
		p.packBlock(p.loose)
	}
	for ; len(cells) >= cell.BlockSize; cells = cells[cell.BlockSize:] {
		p.packBlock(cells[:cell.BlockSize])
	}
	p.loose = append(p.loose[:0], cells...)
}

func (p *packer) packBlock(cells []Cell) {
	start := len(p.blocks)
	lo, hi := cell.Corners(cells)
	p.blocks = cell.AppendBlock(p.blocks, cells)
	p.index = le.AppendUint64(le.AppendUint64(p.index, uint64(lo)), uint64(hi))
	p.index = le.AppendUint32(le.AppendUint32(p.index, uint32(len(p.blocks))), crc32.Checksum(p.blocks[start:], castagnoli))
}

// appendNode appends a node's value to dst, empties the packer, and returns
// the node's checksum. That covers the index, which has the checksum of each
// block, so a reader checks only the blocks that it needs.
func (p *packer) appendNode(dst []byte, t tile, below children, totals []Cell) ([]byte, uint32) {
	if len(p.loose) > 0 {
		p.packBlock(p.loose)
	}
	start := len(dst)
	dst = append(dst, below.present)
	for _, sum := range below.sums {
		dst = le.AppendUint32(dst, sum)
	}
	dst = append(le.AppendUint32(le.AppendUint32(dst, uint32(len(p.index)/entrySize)), uint32(len(totals))), p.index...)
	for _, total := range totals {
		dst = le.AppendUint64(le.AppendUint16(dst, total.Set), total.Count)
	}
	sum := checksum(t.key(), dst[start:])
	dst = append(dst, p.blocks...)
	*p = packer{p.index[:0], p.blocks[:0], p.loose[:0]}
	return dst, sum
}

// parseNode checks a stored value against the checksum that its parent holds.
func parseNode(t tile, value []byte, sum uint32) (node, error) {
	if len(value) < headerSize {
		return node{}, fmt.Errorf("node %v is missing", t)
	}
	totals := headerSize + entrySize*int(le.Uint32(value[17:]))
	body := totals + totalSize*int(le.Uint32(value[21:]))
	if body > len(value) {
		return node{}, fmt.Errorf("node %v: %w", t, errChecksum)
	}
	n := node{tile: t, head: value[:body], sum: sum, index: value[headerSize:totals], totals: value[totals:body], blocks: value[body:]}
	n.present = value[0]
	for q := range n.sums {
		n.sums[q] = le.Uint32(value[1+4*q:])
	}
	return n, n.check()
}

func (n *node) check() error {
	if checksum(n.key(), n.head) != n.sum {
		return fmt.Errorf("node %v: %w", n.tile, errChecksum)
	}
	return nil
}

func (n *node) appendTotals(dst []Cell) []Cell {
	for entry := range slices.Chunk(n.totals, totalSize) {
		dst = append(dst, Cell{Set: le.Uint16(entry), Count: le.Uint64(entry[2:])})
	}
	return dst
}

// A block is an entry of a node's index.
type block struct {
	lo, hi     cell.Pos // the corners of its cells
	start, end uint32
	sum        uint32
}

func (b block) within(lo, hi cell.Pos) bool { return b.lo.Between(lo, hi) && b.hi.Between(lo, hi) }

// blocksIn yields the blocks that may have cells in the rectangle from lo to hi.
func (n *node) blocksIn(lo, hi cell.Pos) iter.Seq[block] {
	return func(yield func(block) bool) {
		var b block
		for entry := range slices.Chunk(n.index, entrySize) {
			b = block{cell.Pos(le.Uint64(entry)), cell.Pos(le.Uint64(entry[8:])), b.end, le.Uint32(entry[16:]), le.Uint32(entry[20:])}
			if cell.Overlap(lo, hi, b.lo, b.hi) && !yield(b) {
				return
			}
		}
	}
}

// appendBlock appends a block's cells in the rectangle from lo to hi.
func (n *node) appendBlock(dst []Cell, b block, lo, hi cell.Pos) (_ []Cell, err error) {
	if b.start > b.end || int(b.end) > len(n.blocks) {
		return dst, fmt.Errorf("node %v: %w", n.tile, errChecksum)
	}
	before, packed := len(dst), n.blocks[b.start:b.end]
	dst, err = cell.ReadBlock(dst, packed)
	if crc32.Checksum(packed, castagnoli) != b.sum {
		err = errChecksum
	}
	if err != nil {
		return dst[:before], fmt.Errorf("node %v: %w", n.tile, err)
	}
	if !b.within(lo, hi) {
		dst = dst[:before+keepBetween(dst[before:], lo, hi)]
	}
	return dst, nil
}

func keepBetween(cells []Cell, lo, hi cell.Pos) (kept int) {
	for _, c := range cells {
		if c.Pos.Between(lo, hi) {
			cells[kept] = c
			kept++
		}
	}
	return kept
}

func (n *node) appendAll(dst []Cell) (_ []Cell, err error) {
	for b := range n.blocksIn(0, ^cell.Pos(0)) {
		if dst, err = n.appendBlock(dst, b, b.lo, b.hi); err != nil {
			break
		}
	}
	return dst, err
}

// occupied reports whether the node has a cell in the rectangle from lo to hi.
func (n *node) occupied(lo, hi cell.Pos) (bool, error) {
	for b := range n.blocksIn(lo, hi) {
		if b.within(lo, hi) {
			return true, nil
		}
	}
	for b := range n.blocksIn(lo, hi) {
		if cells, err := n.appendBlock(nil, b, lo, hi); len(cells) > 0 || err != nil {
			return err == nil, err
		}
	}
	return false, nil
}
