// Package bitpack writes values of any width into bytes, lowest bit first.
package bitpack

import "encoding/binary"

// MaxWidth is the most bits that one 64-bit word is sure to hold, wherever in a byte they start.
const MaxWidth = 56

// A Writer is a place in a stream of bits. The zero value is the start. Its methods take and return it by value, so
// that in a loop it stays in registers.
type Writer struct {
	written uint   // the number of bits so far
	pending uint64 // the bits of the last, unfinished byte
}

// Put writes the value v, which must fit in width bits, and returns the place after it. The width is at most MaxWidth.
//
// Put always stores a whole word, which is quicker than counting bytes. So dst needs eight bytes from the current
// place, and those past the value are overwritten with zeros.
func (w Writer) Put(dst []byte, v uint64, width uint) Writer {
	word := w.pending | v<<(w.written%8)
	binary.LittleEndian.PutUint64(dst[w.written/8:w.written/8+8], word)
	// Masking with 56 rounds down to a multiple of 8, so the shift drops the bytes that are now finished.
	return Writer{w.written + width, word >> ((w.written%8 + width) & 56)}
}

// PutWide is Put for a width of up to 64 bits.
func (w Writer) PutWide(dst []byte, v uint64, width uint) Writer {
	lowWidth := min(width, 32)
	w = w.Put(dst, v&(1<<lowWidth-1), lowWidth)
	return w.Put(dst, v>>lowWidth, width-lowWidth)
}

// Len returns the number of bytes written, including an unfinished one.
func (w Writer) Len() int { return int(w.written+7) / 8 }
