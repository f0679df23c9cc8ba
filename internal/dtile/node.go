package dtile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/densitile/densitile/internal/cell"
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
type node struct {
	tile
	children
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
	if body > len(value) || checksum(t.key(), value[:body]) != sum {
		return node{}, fmt.Errorf("node %v: %w", t, errChecksum)
	}
	n := node{tile: t, index: value[headerSize:totals], totals: value[totals:body], blocks: value[body:]}
	n.present = value[0]
	for q := range n.sums {
		n.sums[q] = le.Uint32(value[1+4*q:])
	}
	return n, nil
}

func (n *node) appendTotals(dst []Cell) []Cell {
	for entry := range slices.Chunk(n.totals, totalSize) {
		dst = append(dst, Cell{Set: le.Uint16(entry), Count: le.Uint64(entry[2:])})
	}
	return dst
}

// appendCells appends the node's cells in the rectangle from lo to hi.
func (n *node) appendCells(dst []Cell, lo, hi cell.Pos) ([]Cell, error) {
	var start, end uint32
	for entry := range slices.Chunk(n.index, entrySize) {
		blockLo, blockHi := cell.Pos(le.Uint64(entry)), cell.Pos(le.Uint64(entry[8:]))
		start, end = end, le.Uint32(entry[16:])
		if !cell.Overlap(lo, hi, blockLo, blockHi) {
			continue
		}
		if start > end || int(end) > len(n.blocks) || crc32.Checksum(n.blocks[start:end], castagnoli) != le.Uint32(entry[20:]) {
			return dst, fmt.Errorf("node %v: %w", n.tile, errChecksum)
		}
		before := len(dst)
		var err error
		if dst, err = cell.ReadBlock(dst, n.blocks[start:end]); err != nil {
			return dst, fmt.Errorf("node %v: %w", n.tile, err)
		}
		if !blockLo.Between(lo, hi) || !blockHi.Between(lo, hi) {
			dst = dst[:before+keepBetween(dst[before:], lo, hi)]
		}
	}
	return dst, nil
}

// occupied reports whether the node has a cell in the rectangle from lo to hi.
func (n *node) occupied(lo, hi cell.Pos) (bool, error) {
	for entry := range slices.Chunk(n.index, entrySize) {
		blockLo, blockHi := cell.Pos(le.Uint64(entry)), cell.Pos(le.Uint64(entry[8:]))
		if blockLo.Between(lo, hi) && blockHi.Between(lo, hi) {
			return true, nil
		}
	}
	cells, err := n.appendCells(nil, lo, hi)
	return len(cells) > 0, err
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

func (n *node) appendAll(dst []Cell) ([]Cell, error) {
	return n.appendCells(dst, 0, ^cell.Pos(0))
}
