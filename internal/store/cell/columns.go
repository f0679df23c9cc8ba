package cell

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/store/bitpack"
	"github.com/densitile/densitile/internal/store/period"
)

// The stored form of up to BlockSize rows is:
//
//	2 bytes    the size of the block of their cells
//	           that block
//	a column   their times, if they have any
//	3 columns  for each measure: Missing, and the low and the high word of Total + 2^63
//
// A column is a width in bits (1 byte), its least number (8 bytes), and then each number less the least, in that
// width. Adding 2^63 makes the high word zero for all but huge totals, of either sign, so it takes no bits.

const (
	cellsSizeSize    = 2
	columnHeaderSize = 1 + wordSize
	columnsPerSum    = 3
)

var totalBias = Int128{Lo: 1 << 63}

// AppendRows appends to dst the stored form of 1 to BlockSize rows, which are sorted by position.
func AppendRows(dst []byte, rows Batch) []byte {
	start := len(dst)
	dst = AppendBlock(append(dst, make([]byte, cellsSizeSize)...), rows.Cells)
	binary.LittleEndian.PutUint16(dst[start:], uint16(len(dst)-start-cellsSizeSize))
	if rows.IsPlain() {
		return dst
	}

	var space [columnsPerSum][BlockSize]uint64
	missing, low, high := space[0][:rows.Len()], space[1][:rows.Len()], space[2][:rows.Len()]
	if rows.Timed {
		for row, slot := range rows.Times {
			low[row] = uint64(slot)
		}
		dst = appendColumn(dst, low)
	}
	for measure := range rows.Measures {
		sums := rows.Sums[measure:]
		var anyMissing, anyHigh uint64
		for row := range low {
			sum := &sums[row*rows.Measures]
			biased := sum.Total.Plus(totalBias)
			missing[row] = sum.Missing
			low[row] = biased.Lo
			high[row] = biased.Hi
			anyMissing |= sum.Missing
			anyHigh |= biased.Hi
		}
		dst = appendColumnUnlessZero(dst, missing, anyMissing)
		dst = appendColumn(dst, low)
		dst = appendColumnUnlessZero(dst, high, anyHigh)
	}
	return dst
}

// appendColumnUnlessZero is appendColumn, which it spares the work if the OR of the numbers shows them all to be zero.
func appendColumnUnlessZero(dst []byte, numbers []uint64, or uint64) []byte {
	if or == 0 {
		numbers = numbers[:1] // A column of one number has no width, and so stands for any length.
	}
	return appendColumn(dst, numbers)
}

func appendColumn(dst []byte, numbers []uint64) []byte {
	least, greatest := uint64(math.MaxUint64), uint64(0)
	for _, n := range numbers {
		least = min(least, n)
		greatest = max(greatest, n)
	}
	width := uint(bits.Len64(greatest - least))
	if width > bitpack.MaxWidth {
		width = 64 // Whole words need no shift, so one load still holds a number.
	}
	dst = binary.LittleEndian.AppendUint64(append(dst, byte(width)), least)
	if width == 0 {
		return dst
	}
	dst = slices.Grow(dst, (len(numbers)+1)*wordSize)
	packed := dst[len(dst):cap(dst)]
	if width == 64 {
		for i, n := range numbers {
			binary.LittleEndian.PutUint64(packed[i*wordSize:], n-least)
		}
		return dst[:len(dst)+len(numbers)*wordSize]
	}
	return dst[:len(dst)+pack(packed, numbers, least, width)]
}

// pack writes each number less the least, and returns the bytes that they take. It joins as many as fit in a word before
// it stores them, since each store must wait for the one before.
//
//go:noinline
func pack(packed []byte, numbers []uint64, least uint64, width uint) int {
	var w bitpack.Writer
	perWord := int(bitpack.MaxWidth / width)
	for len(numbers) > 0 {
		n := min(perWord, len(numbers))
		var word uint64
		for i := n - 1; i >= 0; i-- {
			word = word<<(width%64) | (numbers[i] - least)
		}
		w = w.Put(packed, word, uint(n)*width)
		numbers = numbers[n:]
	}
	return w.Len()
}

// A RowReader unpacks stored rows. It is not safe for concurrent use.
type RowReader struct {
	// Stored is the shape that the rows were written in.
	Stored Shape
	// Measures lists, in rising order, those of the stored measures that are wanted.
	Measures []int

	numbers [columnsPerSum][BlockSize]uint64
	padded  paddedColumn
}

// Read appends some stored rows to dst, which must have as many measures as are wanted. Times are read only if dst is
// Timed. As ReadBlock is, it is safe on any bytes.
func (r *RowReader) Read(dst *Batch, stored []byte) error {
	if len(stored) < cellsSizeSize {
		return errBlock
	}
	cellsEnd := cellsSizeSize + int(binary.LittleEndian.Uint16(stored))
	if cellsEnd > len(stored) {
		return errBlock
	}
	first := dst.Len()
	cells, err := ReadBlock(dst.Cells, stored[cellsSizeSize:cellsEnd])
	dst.Cells = cells
	if err != nil || dst.IsPlain() {
		return err
	}
	dst.Resize(len(cells))
	rows := dst.Slice(first, dst.Len())
	in := columns{rest: stored[cellsEnd:], rows: rows.Len()}

	if r.Stored.Timed {
		times := in.next()
		if dst.Timed {
			for row, slot := range r.unpack(0, times) {
				rows.Times[row] = period.Slot(slot)
			}
		}
	}
	passed := 0
	for i, measure := range r.Measures {
		for ; passed < measure*columnsPerSum; passed++ {
			in.next()
		}
		r.readSums(rows.Sums[i:], rows.Measures, &in)
		passed += columnsPerSum
	}
	if in.malformed {
		return errBlock
	}
	return nil
}

// readSums reads the next three columns into every stride-th of some sums.
func (r *RowReader) readSums(sums []Sum, stride int, in *columns) {
	missing := r.unpack(0, in.next())
	low := r.unpack(1, in.next())[:len(missing)]
	highColumn := in.next()
	if highColumn.width == 0 && highColumn.least == 0 { // This is nearly always so.
		for row, biased := range low {
			total := int64(biased - totalBias.Lo)
			sums[row*stride] = Sum{Total: Int128{Lo: uint64(total), Hi: uint64(total >> 63)}, Missing: missing[row]}
		}
		return
	}
	for row, high := range r.unpack(2, highColumn) {
		sums[row*stride] = Sum{Total: Int128{Lo: low[row], Hi: high}.Minus(totalBias), Missing: missing[row]}
	}
}

// unpack returns the numbers of a column, in one of the reader's arrays.
func (r *RowReader) unpack(array int, c column) []uint64 {
	numbers := r.numbers[array][:c.rows]
	if c.width == 0 {
		for i := range numbers {
			numbers[i] = c.least
		}
		return numbers
	}
	copy(r.padded[:], c.packed)
	unpackPadded(numbers, &r.padded, c.least, c.width)
	return numbers
}

// A paddedColumn has room for any column, and for a load at its last number.
type paddedColumn = [(BlockSize + 1) * wordSize]byte

// unpackPadded is kept out of its caller so that the loop has all the registers to itself.
//
//go:noinline
func unpackPadded(numbers []uint64, packed *paddedColumn, least uint64, width uint) {
	widthMask := mask(width)
	var bit uint
	for i := range numbers {
		start := bit / 8 % (BlockSize * wordSize)
		numbers[i] = least + binary.LittleEndian.Uint64(packed[start:start+wordSize])>>(bit%8)&widthMask
		bit += width
	}
}

// A column is a stored list of numbers.
type column struct {
	rows   int
	width  uint
	least  uint64
	packed []byte
}

// columns hands out stored columns in turn. Once they are malformed, it hands out columns of zeros.
type columns struct {
	rest      []byte
	rows      int
	malformed bool
}

func (in *columns) next() column {
	if len(in.rest) >= columnHeaderSize {
		width := uint(in.rest[0])
		end := columnHeaderSize + (in.rows*int(width)+7)/8
		if width <= 64 && end <= len(in.rest) {
			least := binary.LittleEndian.Uint64(in.rest[1:])
			packed := in.rest[columnHeaderSize:end]
			in.rest = in.rest[end:]
			return column{rows: in.rows, width: width, least: least, packed: packed}
		}
	}
	in.malformed = true
	return column{rows: in.rows}
}
