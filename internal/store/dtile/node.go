package dtile

import (
	"fmt"
	"hash/crc32"
	"iter"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// A node's value is a header, an index with an entry for each block, a total for each set, and then the blocks. These
// are the offsets of the fields within each part. pack.go writes them.
const (
	headerPresent    = 0
	headerChecksums  = headerPresent + 1
	headerBlockCount = headerChecksums + quadrants*checksumSize
	headerTotalCount = headerBlockCount + 4
	headerSize       = headerTotalCount + 4

	entryFirst    = 0
	entryLast     = entryFirst + 8
	entryEnd      = entryLast + 8
	entryChecksum = entryEnd + 4
	entrySize     = entryChecksum + checksumSize

	totalSet   = 0
	totalCount = totalSet + 2
	totalSize  = totalCount + 8
)

// children lists the nodes under a node. Holding their checksums ties every node to its own file, and not merely to
// a valid one.
type children struct {
	present   uint8 // a bit for each quadrant; none in a leaf
	checksums [quadrants]uint32
}

func (c *children) has(quadrant int) bool { return c.present&(1<<quadrant) != 0 }

func (c *children) add(quadrant int, checksum uint32) {
	c.present |= 1 << quadrant
	c.checksums[quadrant] = checksum
}

// A node is a view of a stored value. A leaf holds finest cells; any other node holds the cells of its own zoom.
//
// Its slices point into the file's memory map, and are valid until the file is closed. Another program may overwrite
// the file at any moment, so a checksum vouches only for what was read before it was computed.
type node struct {
	tile     tile
	children children
	checksum uint32 // what head should have, as the node's parent says

	head   []byte // the header, the index and the totals
	index  []byte
	totals []byte
	blocks []byte
}

// parseNode finds the parts of a stored value, and checks it against the checksum that its parent holds.
func parseNode(t tile, value []byte, checksum uint32) (node, error) {
	if len(value) < headerSize {
		return node{}, fmt.Errorf("node %v is missing", t)
	}
	indexEnd := headerSize + entrySize*int(le.Uint32(value[headerBlockCount:]))
	headEnd := indexEnd + totalSize*int(le.Uint32(value[headerTotalCount:]))
	if headEnd > len(value) {
		return node{}, nodeError(t, errChecksum)
	}
	n := node{
		tile:     t,
		children: children{present: value[headerPresent]},
		checksum: checksum,
		head:     value[:headEnd],
		index:    value[headerSize:indexEnd],
		totals:   value[indexEnd:headEnd],
		blocks:   value[headEnd:],
	}
	for quadrant := range quadrants {
		n.children.checksums[quadrant] = le.Uint32(value[headerChecksums+quadrant*checksumSize:])
	}
	if err := n.checkHead(); err != nil {
		return node{}, err
	}
	return n, nil
}

func nodeError(t tile, cause error) error { return fmt.Errorf("node %v: %w", t, cause) }

func (n *node) isLeaf() bool { return n.children.present == 0 }

// checkHead checks all but the blocks, which have checksums of their own in the index.
func (n *node) checkHead() error {
	if checksum(n.tile.key(), n.head) != n.checksum {
		return nodeError(n.tile, errChecksum)
	}
	return nil
}

// appendTotals appends the total of each set under the node, as cells with no position.
func (n *node) appendTotals(dst []Cell) []Cell {
	for total := range slices.Chunk(n.totals, totalSize) {
		dst = append(dst, Cell{Set: le.Uint16(total[totalSet:]), Count: le.Uint64(total[totalCount:])})
	}
	return dst
}

// A block is an entry of a node's index.
type block struct {
	bounds     cell.Rect // around its cells
	start, end uint32    // of its bytes in node.blocks
	checksum   uint32
}

// blocksIn yields, in order, the blocks that may have cells in a window.
func (n *node) blocksIn(window cell.Rect) iter.Seq[block] {
	return func(yield func(block) bool) {
		var b block
		for entry := range slices.Chunk(n.index, entrySize) {
			b.bounds.First = cell.Pos(le.Uint64(entry[entryFirst:]))
			b.bounds.Last = cell.Pos(le.Uint64(entry[entryLast:]))
			b.start = b.end // Each block starts where the one before it ends.
			b.end = le.Uint32(entry[entryEnd:])
			b.checksum = le.Uint32(entry[entryChecksum:])
			if window.Overlaps(b.bounds) && !yield(b) {
				return
			}
		}
	}
}

// appendBlock appends the cells of a block that lie in a window.
func (n *node) appendBlock(dst []Cell, b block, window cell.Rect) ([]Cell, error) {
	if b.start > b.end || int(b.end) > len(n.blocks) {
		return nil, nodeError(n.tile, errChecksum)
	}
	packed := n.blocks[b.start:b.end]
	before := len(dst)
	dst, err := cell.ReadBlock(dst, packed)
	// The checksum comes after the reading, in case the file is being overwritten.
	if crc32.Checksum(packed, castagnoli) != b.checksum {
		return nil, nodeError(n.tile, errChecksum)
	}
	if err != nil {
		return nil, nodeError(n.tile, err)
	}
	if window.Covers(b.bounds) {
		return dst, nil
	}
	return dst[:before+keepInside(dst[before:], window)], nil
}

// keepInside moves the cells that lie in a window to the front, and returns how many they are.
func keepInside(cells []Cell, window cell.Rect) int {
	kept := 0
	for _, c := range cells {
		if window.Contains(c.Pos) {
			cells[kept] = c
			kept++
		}
	}
	return kept
}

// appendAll appends every cell of the node.
func (n *node) appendAll(dst []Cell) ([]Cell, error) {
	everywhere := cell.Rect{Last: ^cell.Pos(0)}
	for b := range n.blocksIn(everywhere) {
		var err error
		dst, err = n.appendBlock(dst, b, everywhere)
		if err != nil {
			return nil, err
		}
	}
	return dst, nil
}

// occupied reports whether the node has a cell in a window. It unpacks blocks only if the index cannot tell.
func (n *node) occupied(window cell.Rect) (bool, error) {
	for b := range n.blocksIn(window) {
		if window.Covers(b.bounds) {
			return true, nil
		}
	}
	for b := range n.blocksIn(window) {
		cells, err := n.appendBlock(nil, b, window)
		if err != nil {
			return false, err
		}
		if len(cells) > 0 {
			return true, nil
		}
	}
	return false, nil
}
