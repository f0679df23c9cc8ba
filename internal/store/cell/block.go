package cell

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/store/bitpack"
)

// A block is the stored form of a run of sorted cells. Its header is:
//
//	1 byte   the number of cells, less one
//	3 bytes  the widths in bits of a step, a set and a count
//	8 bytes  the first cell's position
//
// Then each cell is three fields of those widths: its step in position from the cell before, its set, and its count
// less one. Where every count is 1, counts take no bits at all.
//
// A block is narrow if a whole cell takes at most bitpack.MaxWidth bits, so that one load or store moves it. Nearly
// all blocks are narrow. The rest are wide, and are moved a field at a time.

// BlockSize is the most cells that one block holds.
const BlockSize = 256

const (
	blockHeaderSize = 1 + 3 + 8
	// wordSize is the bytes that a load or a store touches. A buffer needs that many to spare after its last byte.
	wordSize      = 8
	maxCellSize   = 8 + 2 + 8
	maxBlockSpace = blockHeaderSize + BlockSize*maxCellSize + wordSize
)

// A narrowBlock has room for the cells of any narrow block.
type narrowBlock = [BlockSize*bitpack.MaxWidth/8 + wordSize]byte

var errBlock = errors.New("malformed block of cells")

// fieldWidths are the bits that each cell of a block takes for its three fields.
type fieldWidths struct {
	step, set, count uint
}

// widthsOf returns the least widths that hold every one of the cells.
func widthsOf(cells []Cell) fieldWidths {
	// The OR of some values is as long in bits as the greatest of them, and is found without a branch.
	var steps, sets, counts uint64
	previous := cells[0].Pos
	for i := range cells {
		c := &cells[i]
		steps |= uint64(c.Pos - previous)
		sets |= uint64(c.Set)
		counts |= c.Count - 1
		previous = c.Pos
	}
	return fieldWidths{
		step:  uint(bits.Len64(steps)),
		set:   uint(bits.Len64(sets)),
		count: uint(bits.Len64(counts)),
	}
}

func (w fieldWidths) total() uint  { return w.step + w.set + w.count }
func (w fieldWidths) narrow() bool { return w.total() <= bitpack.MaxWidth }
func (w fieldWidths) valid() bool  { return w.step <= 64 && w.set <= 16 && w.count <= 64 }

// packedSize returns the bytes that n cells take.
func (w fieldWidths) packedSize(n int) int { return (n*int(w.total()) + 7) / 8 }

// AppendBlock appends to dst the block of 1 to BlockSize sorted cells, none of which has a zero count.
func AppendBlock(dst []byte, cells []Cell) []byte {
	widths := widthsOf(cells)
	dst = slices.Grow(dst, maxBlockSpace)
	dst = append(dst, byte(len(cells)-1), byte(widths.step), byte(widths.set), byte(widths.count))
	dst = binary.LittleEndian.AppendUint64(dst, uint64(cells[0].Pos))

	packed := dst[len(dst):cap(dst)]
	if widths.narrow() {
		writeNarrow((*narrowBlock)(packed), cells, 1<<widths.step, 1<<(widths.step+widths.set), widths.total())
	} else {
		writeWide(packed, cells, widths)
	}
	return dst[:len(dst)+widths.packedSize(len(cells))]
}

// writeNarrow packs cells that take width bits each. Multiplying by setUnit and countUnit moves those fields to their
// places, as a shift would; but on amd64 a variable shift ties up one particular register, and a product does not.
// The function is kept out of its caller so that the loop has all the registers to itself.
//
//go:noinline
func writeNarrow(packed *narrowBlock, cells []Cell, setUnit, countUnit uint64, width uint) {
	var w bitpack.Writer
	previous := cells[0].Pos
	for i := range cells {
		c := &cells[i]
		fields := uint64(c.Pos-previous) + uint64(c.Set)*setUnit + (c.Count-1)*countUnit
		w = w.Put(packed[:], fields, width)
		previous = c.Pos
	}
}

func writeWide(packed []byte, cells []Cell, widths fieldWidths) {
	var w bitpack.Writer
	previous := cells[0].Pos
	for _, c := range cells {
		w = w.PutWide(packed, uint64(c.Pos-previous), widths.step)
		w = w.Put(packed, uint64(c.Set), widths.set)
		w = w.PutWide(packed, c.Count-1, widths.count)
		previous = c.Pos
	}
}

// ReadBlock appends to dst the cells of a block. It is safe on any bytes, even ones that change meanwhile, but it
// checks only their length and widths: finding other damage takes a checksum.
func ReadBlock(dst []Cell, block []byte) ([]Cell, error) {
	if len(block) < blockHeaderSize {
		return dst, errBlock
	}
	n := int(block[0]) + 1
	widths := fieldWidths{step: uint(block[1]), set: uint(block[2]), count: uint(block[3])}
	first := Pos(binary.LittleEndian.Uint64(block[4:]))
	packed := block[blockHeaderSize:]
	if !widths.valid() || len(packed) != widths.packedSize(n) {
		return dst, errBlock
	}

	dst = slices.Grow(dst, n)[:len(dst)+n]
	cells := dst[len(dst)-n:]
	// Both readers get a padded copy, since a load at the last cell reaches past the block's end.
	if widths.narrow() {
		var padded narrowBlock
		copy(padded[:], packed)
		readNarrow(cells, &padded, first, widths)
	} else {
		readWide(cells, slices.Concat(packed, make([]byte, wordSize)), first, widths)
	}
	return dst, nil
}

// readNarrowPortable fills cells from a narrow block whose first position is pos.
func readNarrowPortable(cells []Cell, packed *narrowBlock, pos Pos, widths fieldWidths) {
	stepMask := mask(widths.step)
	setMask := mask(widths.set)
	countMask := mask(widths.count)
	width := widths.total()
	var bit uint
	for i := range cells {
		c := &cells[i]
		fields := load(packed[:], bit)
		pos += Pos(fields & stepMask)
		c.Pos = pos
		fields >>= widths.step % 64
		c.Set = uint16(fields & setMask)
		fields >>= widths.set % 64
		c.Count = fields&countMask + 1
		bit += width
	}
}

// readWide fills cells from any block whose first position is pos.
func readWide(cells []Cell, packed []byte, pos Pos, widths fieldWidths) {
	var bit uint
	next := func(width uint) uint64 {
		lowWidth := min(width, 32)
		low := load(packed, bit) & mask(lowWidth)
		high := load(packed, bit+lowWidth) & mask(width-lowWidth)
		bit += width
		return low | high<<lowWidth
	}
	for i := range cells {
		pos += Pos(next(widths.step))
		cells[i].Pos = pos
		cells[i].Set = uint16(next(widths.set))
		cells[i].Count = next(widths.count) + 1
	}
}

// load returns at least bitpack.MaxWidth bits of packed, starting at an offset in bits.
func load(packed []byte, bit uint) uint64 {
	return binary.LittleEndian.Uint64(packed[bit/8:bit/8+wordSize]) >> (bit % 8)
}

// mask returns a word with its lowest width bits set.
func mask(width uint) uint64 { return 1<<width - 1 }
