package detail

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
	"sort"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// A page is the number of its blocks, an entry for each, and then the blocks. Its Ref has the checksum of all before
// the blocks, and each entry has that of its block. These are the sizes of the first two parts.
const (
	countSize = 4
	entrySize = 32
)

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

func (r Ref) damaged() error {
	return fmt.Errorf("page %d of the times and sums: wrong checksum", r.Key)
}

// A block is an entry of a page's index. Its fields are stored in this order.
type block struct {
	bounds   cell.Rect    // round its cells
	times    period.Range // from its earliest row to its latest; zero if they have no times
	end      uint32       // of its bytes, among the page's blocks
	checksum uint32
}

// A packer makes a page. The zero value is ready, and one packer serves for page after page.
type packer struct {
	index  []byte
	blocks []byte
	loose  cell.Batch // too few yet for a block
}

// add takes the page's next rows. Each BlockSize of them must be in order of position.
func (p *packer) add(rows cell.Batch) {
	from := 0
	if p.loose.Len() > 0 {
		from = min(cell.BlockSize-p.loose.Len(), rows.Len())
		p.loose.Append(rows.Slice(0, from))
		if p.loose.Len() < cell.BlockSize {
			return
		}
		p.packBlock(p.loose)
	}
	for ; from+cell.BlockSize <= rows.Len(); from += cell.BlockSize {
		p.packBlock(rows.Slice(from, from+cell.BlockSize))
	}
	p.loose.Reset(rows.Shape)
	p.loose.Append(rows.Slice(from, rows.Len()))
}

func (p *packer) packBlock(rows cell.Batch) {
	start := len(p.blocks)
	p.blocks = cell.AppendRows(p.blocks, rows)

	bounds := cell.Bounds(rows.Cells)
	var times period.Range
	if rows.Timed {
		times = period.Range{First: slices.Min(rows.Times), Last: slices.Max(rows.Times)}
	}
	p.index = le.AppendUint64(p.index, uint64(bounds.First))
	p.index = le.AppendUint64(p.index, uint64(bounds.Last))
	p.index = le.AppendUint32(p.index, uint32(times.First))
	p.index = le.AppendUint32(p.index, uint32(times.Last))
	p.index = le.AppendUint32(p.index, uint32(len(p.blocks)))
	p.index = le.AppendUint32(p.index, checksum(p.blocks[start:]))
}

// finish puts the page into a store, and empties the packer.
func (p *packer) finish(store Store) (Ref, error) {
	if p.loose.Len() > 0 {
		p.packBlock(p.loose)
	}
	value := slices.Concat(le.AppendUint32(nil, uint32(len(p.index)/entrySize)), p.index, p.blocks)
	head := value[:countSize+len(p.index)]
	p.index = p.index[:0]
	p.blocks = p.blocks[:0]
	p.loose.Resize(0)

	ref := Ref{Checksum: checksum(head)}
	var err error
	ref.Key, err = store.Put(value)
	return ref, err
}

// readIndex returns a checked copy of a page's index.
func readIndex(stored []byte, ref Ref) ([]block, error) {
	if len(stored) < countSize {
		return nil, ref.damaged()
	}
	headSize := countSize + entrySize*int(le.Uint32(stored))
	head := slices.Clone(stored[:min(headSize, len(stored))])
	if checksum(head) != ref.Checksum {
		return nil, ref.damaged()
	}
	index := make([]block, 0, len(head)/entrySize)
	for entry := range slices.Chunk(head[countSize:], entrySize) {
		index = append(index, block{
			bounds:   cell.Rect{First: cell.Pos(le.Uint64(entry)), Last: cell.Pos(le.Uint64(entry[8:]))},
			times:    period.Range{First: period.Slot(le.Uint32(entry[16:])), Last: period.Slot(le.Uint32(entry[20:]))},
			end:      le.Uint32(entry[24:]),
			checksum: le.Uint32(entry[28:]),
		})
	}
	return index, nil
}

// A page is a stored page with its index.
type page struct {
	ref    Ref
	index  []block
	stored []byte
}

// read appends the rows of one block to dst.
func (p *page) read(dst *cell.Batch, i int, reader *cell.RowReader) error {
	start := countSize + entrySize*len(p.index)
	end := start + int(p.index[i].end)
	if i > 0 {
		start += int(p.index[i-1].end)
	}
	if end > len(p.stored) {
		return p.ref.damaged()
	}
	err := reader.Read(dst, p.stored[start:end])
	// The checksum comes after the reading, in case the file is being overwritten.
	if checksum(p.stored[start:end]) != p.index[i].checksum {
		return p.ref.damaged()
	}
	return err
}

// during returns the indices of the first block that reaches a range of time, and of the first past it. The page must
// be in order of time.
func (p *page) during(r period.Range) (from, to int) {
	from = sort.Search(len(p.index), func(i int) bool { return p.index[i].times.Last >= r.First })
	to = sort.Search(len(p.index), func(i int) bool { return p.index[i].times.First > r.Last })
	return from, max(from, to)
}
