package dtile

import (
	"hash/crc32"

	"github.com/densitile/densitile/internal/store/cell"
)

// A packer makes the value of a node, which node.go reads. It packs cells into blocks as they come, so it holds less
// than a block of them unpacked. The zero value is ready, and one packer serves for node after node.
type packer struct {
	index  []byte
	blocks []byte
	loose  []Cell // too few yet for a block
}

// add takes the node's next cells. It does not keep the slice.
func (p *packer) add(cells []Cell) {
	if len(p.loose) > 0 {
		n := min(cell.BlockSize-len(p.loose), len(cells))
		p.loose = append(p.loose, cells[:n]...)
		cells = cells[n:]
		if len(p.loose) < cell.BlockSize {
			return
		}
		p.packBlock(p.loose)
	}
	for len(cells) >= cell.BlockSize {
		p.packBlock(cells[:cell.BlockSize])
		cells = cells[cell.BlockSize:]
	}
	p.loose = append(p.loose[:0], cells...)
}

// packBlock adds one block, and its entry in the index.
func (p *packer) packBlock(cells []Cell) {
	start := len(p.blocks)
	p.blocks = cell.AppendBlock(p.blocks, cells)

	bounds := cell.Bounds(cells)
	p.index = le.AppendUint64(p.index, uint64(bounds.First))
	p.index = le.AppendUint64(p.index, uint64(bounds.Last))
	p.index = le.AppendUint32(p.index, uint32(len(p.blocks)))
	p.index = le.AppendUint32(p.index, crc32.Checksum(p.blocks[start:], castagnoli))
}

// appendNode appends the node's value to dst, and empties the packer. It also returns the node's checksum. That covers
// the index, which has the checksum of each block, so a reader checks only the blocks that it needs.
func (p *packer) appendNode(dst []byte, t tile, below children, totals []Cell) ([]byte, uint32) {
	if len(p.loose) > 0 {
		p.packBlock(p.loose)
	}

	start := len(dst)
	dst = append(dst, below.present)
	for _, childChecksum := range below.checksums {
		dst = le.AppendUint32(dst, childChecksum)
	}
	dst = le.AppendUint32(dst, uint32(len(p.index)/entrySize))
	dst = le.AppendUint32(dst, uint32(len(totals)))
	dst = append(dst, p.index...)
	for _, total := range totals {
		dst = le.AppendUint16(dst, total.Set)
		dst = le.AppendUint64(dst, total.Count)
	}
	headChecksum := checksum(t.key(), dst[start:])
	dst = append(dst, p.blocks...)

	p.index = p.index[:0]
	p.blocks = p.blocks[:0]
	p.loose = p.loose[:0]
	return dst, headChecksum
}
