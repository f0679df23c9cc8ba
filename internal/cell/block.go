package cell

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
)

// BlockSize is the most cells that one block holds.
const BlockSize = 256

const (
	blockHeader = 4 + 8 // the number of cells less one, three widths, the first position
	// Wider values could straddle two 64-bit loads, so they take all 64 bits.
	widestPacked = 56
	// The most that a block takes, plus room for a load at its last byte.
	blockSpace = blockHeader + BlockSize*(8+2+8) + 8
)

var errBlock = errors.New("malformed block of cells")

type column = [BlockSize]uint64

// AppendBlock appends 1 to BlockSize sorted cells to dst as three bit-packed
// columns: steps in position, sets, and counts less one.
func AppendBlock(dst []byte, cells []Cell) []byte {
	base := cells[0].Pos
	var steps, sets, counts column
	var anyStep, anySet, anyCount uint64
	for i, c := range cells {
		steps[i], sets[i], counts[i] = uint64(c.Pos-base), uint64(c.Set), c.Count-1
		anyStep, anySet, anyCount = anyStep|steps[i], anySet|sets[i], anyCount|counts[i]
		base = c.Pos
	}
	n := len(cells)
	stepWidth, setWidth, countWidth := width(anyStep), width(anySet), width(anyCount)
	dst = append(slices.Grow(dst, blockSpace), byte(n-1), byte(stepWidth), byte(setWidth), byte(countWidth))
	dst = binary.LittleEndian.AppendUint64(dst, uint64(cells[0].Pos))
	dst = pack(dst, steps[:n], stepWidth)
	dst = pack(dst, sets[:n], setWidth)
	return pack(dst, counts[:n], countWidth)
}

// ReadBlock appends to dst the cells of a block.
func ReadBlock(dst []Cell, block []byte) ([]Cell, error) {
	if len(block) < blockHeader {
		return dst, errBlock
	}
	n := uint(block[0]) + 1
	stepWidth, setWidth, countWidth := uint(block[1]), uint(block[2]), uint(block[3])
	steps := uint(8 * blockHeader) // each column's offset in bits
	sets := steps + padded(n*stepWidth)
	counts := sets + padded(n*setWidth)
	if stepWidth > 64 || setWidth > 16 || countWidth > 64 || counts+padded(n*countWidth) != 8*uint(len(block)) {
		return dst, errBlock
	}
	if cap(block)-len(block) < 8 {
		block = append(make([]byte, 0, blockSpace), block...)
	}
	block = block[:len(block)+8]
	load := func(bit uint) uint64 { return binary.LittleEndian.Uint64(block[bit/8:]) >> (bit % 8) }

	stepMask, setMask, countMask := uint64(1)<<stepWidth-1, uint64(1)<<setWidth-1, uint64(1)<<countWidth-1
	base := Pos(binary.LittleEndian.Uint64(block[4:]))
	dst = slices.Grow(dst, int(n))
	cells := dst[len(dst) : len(dst)+int(n)]
	for i := range cells {
		base += Pos(load(steps) & stepMask)
		cells[i] = Cell{Pos: base, Set: uint16(load(sets) & setMask), Count: load(counts)&countMask + 1}
		steps, sets, counts = steps+stepWidth, sets+setWidth, counts+countWidth
	}
	return dst[:len(dst)+int(n)], nil
}

func width(union uint64) uint {
	if w := bits.Len64(union); w <= widestPacked {
		return uint(w)
	}
	return 64
}

func padded(bitCount uint) uint { return (bitCount + 7) &^ 7 }

// pack appends values of the given width, lowest bit first, to dst, which
// must have room for them and eight bytes more.
func pack(dst []byte, values []uint64, width uint) []byte {
	if width == 0 {
		return dst
	}
	room := dst[len(dst):cap(dst)]
	var pending uint64
	var bit uint
	for _, v := range values {
		pending |= v << (bit % 8)
		binary.LittleEndian.PutUint64(room[bit/8:], pending)
		pending >>= (bit%8 + width) &^ 7
		bit += width
	}
	return dst[:len(dst)+int(padded(bit)/8)]
}
