package bin

import (
	"slices"

	"github.com/densitile/densitile/internal/cell"
)

// A run is sorted cells, packed in blocks that can be found by position.
type run struct {
	fractional bool
	data       []byte
	firsts     []cell.Pos // the first position in each block
	offsets    []uint32   // of each block in data, and of the end
}

func newRun(cells []cell.Cell, fractional bool) *run {
	r := &run{fractional: fractional, data: make([]byte, 0, 4*len(cells)), offsets: []uint32{0}}
	for block := range slices.Chunk(cells, cell.BlockSize) {
		r.data = cell.AppendBlock(r.data, block)
		r.firsts, r.offsets = append(r.firsts, block[0].Pos), append(r.offsets, uint32(len(r.data)))
	}
	return r
}

// A span is the positions from lo up to, but not including, hi.
type span struct{ lo, hi cell.Pos }

// read appends the run's cells in a span to dst.
func (r *run) read(dst []cell.Cell, s span) (_ []cell.Cell, err error) {
	first, _ := slices.BinarySearch(r.firsts, s.lo)
	for i := max(first-1, 0); i < len(r.firsts) && r.firsts[i] < s.hi; i++ {
		start := len(dst)
		if dst, err = cell.ReadBlock(dst, r.data[r.offsets[i]:r.offsets[i+1]]); err != nil {
			return dst, err
		}
		if block := dst[start:]; block[0].Pos < s.lo || block[len(block)-1].Pos >= s.hi {
			dst = append(dst[:start], block[cell.Search(block, s.lo):cell.Search(block, s.hi)]...)
		}
	}
	return dst, nil
}
