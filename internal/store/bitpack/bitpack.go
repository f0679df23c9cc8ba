// Package bitpack writes values of any width, lowest bit first.
package bitpack

import "encoding/binary"

// MaxWidth is the most bits that one 64-bit word is sure to hold, wherever in a byte they start.
const MaxWidth = 56

// A Writer is passed by value so that it stays in registers.
type Writer struct {
	bit     uint   // written so far
	pending uint64 // the bits of the last, unfinished byte
}

// Put writes a value of up to MaxWidth bits into room, which needs eight bytes to spare.
func (w Writer) Put(room []byte, v uint64, width uint) Writer {
	word := w.pending | v<<(w.bit%8)
	binary.LittleEndian.PutUint64(room[w.bit/8:w.bit/8+8], word)
	return Writer{w.bit + width, word >> ((w.bit%8 + width) & 56)}
}

// PutWide is Put for up to 64 bits.
func (w Writer) PutWide(room []byte, v uint64, width uint) Writer {
	low := min(width, 32)
	return w.Put(room, v&(1<<low-1), low).Put(room, v>>low, width-low)
}

// Len returns the bytes written.
func (w Writer) Len() int { return int(w.bit+7) / 8 }
