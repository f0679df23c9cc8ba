package cell

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/store/bitpack"
)

// BlockSize is the most cells that one block holds.
const BlockSize = 256

const (
	blockHeader = 4 + 8 // the number of cells less one, three widths, the first position
	// blockSpace is the most that a block takes, plus room for a load at its last byte.
	blockSpace = blockHeader + BlockSize*(8+2+8) + 8
)

// A narrowBlock has room for cells of one word each, and for a load at their last byte.
type narrowBlock = [BlockSize*bitpack.MaxWidth/8 + 8]byte

var errBlock = errors.New("malformed block of cells")

// AppendBlock appends 1 to BlockSize sorted cells to dst. Each is three
// fields, as narrow as the block allows: its step in position from the cell
// before, its set, and its count less one.
func AppendBlock(dst []byte, cells []Cell) []byte {
	var steps, sets, counts uint64
	last := cells[0].Pos
	for i := range cells {
		c := &cells[i]
		steps, sets, counts, last = steps|uint64(c.Pos-last), sets|uint64(c.Set), counts|(c.Count-1), c.Pos
	}
	stepWidth, setWidth, countWidth := uint(bits.Len64(steps)), uint(bits.Len64(sets)), uint(bits.Len64(counts))
	dst = append(slices.Grow(dst, blockSpace), byte(len(cells)-1), byte(stepWidth), byte(setWidth), byte(countWidth))
	dst = binary.LittleEndian.AppendUint64(dst, uint64(cells[0].Pos))

	width, room := stepWidth+setWidth+countWidth, dst[len(dst):cap(dst)]
	if width <= bitpack.MaxWidth {
		writeNarrow((*narrowBlock)(room), cells, 1<<stepWidth, 1<<(stepWidth+setWidth), width)
	} else {
		var w bitpack.Writer
		for i, c := range cells {
			w = w.PutWide(room, uint64(c.Pos-cells[max(i-1, 0)].Pos), stepWidth).Put(room, uint64(c.Set), setWidth).PutWide(room, c.Count-1, countWidth)
		}
	}
	return dst[:len(dst)+(len(cells)*int(width)+7)/8]
}

// writeNarrow writes cells that each take at most bitpack.MaxWidth bits. The
// units are the values of the lowest bits of the set and the count.
//
//go:noinline
func writeNarrow(room *narrowBlock, cells []Cell, setUnit, countUnit uint64, width uint) {
	var w bitpack.Writer
	last := cells[0].Pos
	for i := range cells {
		c := &cells[i]
		w, last = w.Put(room[:], uint64(c.Pos-last)+uint64(c.Set)*setUnit+(c.Count-1)*countUnit, width), c.Pos
	}
}

// ReadBlock appends to dst the cells of a block.
func ReadBlock(dst []Cell, block []byte) ([]Cell, error) {
	if len(block) < blockHeader {
		return dst, errBlock
	}
	n, stepWidth, setWidth, countWidth := int(block[0])+1, uint(block[1]), uint(block[2]), uint(block[3])
	width := stepWidth + setWidth + countWidth
	if stepWidth > 64 || setWidth > 16 || countWidth > 64 || len(block) != blockHeader+(n*int(width)+7)/8 {
		return dst, errBlock
	}
	pos, packed := Pos(binary.LittleEndian.Uint64(block[4:])), block[blockHeader:]
	dst = slices.Grow(dst, n)[:len(dst)+n]
	cells := dst[len(dst)-n:]
	if width <= bitpack.MaxWidth {
		var room narrowBlock
		copy(room[:], packed)
		readNarrow(cells, &room, pos, stepWidth, setWidth, countWidth)
		return dst, nil
	}
	packed = append(slices.Clip(packed), make([]byte, 8)...)
	for i := range cells {
		bit := uint(i) * width
		pos += Pos(getWide(packed, bit, stepWidth))
		cells[i] = Cell{Pos: pos, Set: uint16(getWide(packed, bit+stepWidth, setWidth)), Count: getWide(packed, bit+stepWidth+setWidth, countWidth) + 1}
	}
	return dst, nil
}

// readNarrowPlain reads cells that each take at most bitpack.MaxWidth bits.
// readNarrow does the same with bit-field instructions where there are any.
func readNarrowPlain(cells []Cell, packed *narrowBlock, pos Pos, stepWidth, setWidth, countWidth uint) {
	stepMask, setMask, countMask := mask(stepWidth), mask(setWidth), mask(countWidth)
	width, bit := stepWidth+setWidth+countWidth, uint(0)
	for i := range cells {
		v, c := get(packed[:], bit), &cells[i]
		pos += Pos(v & stepMask)
		v >>= stepWidth % 64
		c.Pos, c.Set, c.Count = pos, uint16(v&setMask), v>>(setWidth%64)&countMask+1
		bit += width
	}
}

func mask(width uint) uint64 { return 1<<width - 1 }

// get returns at least bitpack.MaxWidth bits, from an offset in bits.
func get(packed []byte, bit uint) uint64 {
	return binary.LittleEndian.Uint64(packed[bit/8:bit/8+8]) >> (bit % 8)
}

func getWide(packed []byte, bit, width uint) uint64 {
	low := min(width, 32)
	return get(packed, bit)&mask(low) | get(packed, bit+low)&mask(width-low)<<low
}
