// Package flatbuf reads FlatBuffers, in which Arrow and FlatGeobuf describe their
// data. Google's own reader trusts every offset and length; this one checks them.
//
// A buffer is a tree of tables. A table's fields are known by their slots, which
// number them from 0 in the order of the schema. A field that is absent, or that
// lies outside the buffer, reads as its default. The second is remembered, so that
// the caller need ask Damaged only at the end.
package flatbuf

import "encoding/binary"

const (
	// offsetSize is the bytes in a reference, and in the length of a vector.
	offsetSize = 4
	// A vtable says where each field of a table lies. It starts with its own size and the table's.
	vtableHeaderSize = 4
	vtableEntrySize  = 2
)

type buffer struct {
	data    []byte
	damaged bool
}

// slice returns size bytes, or nil if they lie outside the buffer.
func (b *buffer) slice(at, size int64) []byte {
	if at < 0 || at+size > int64(len(b.data)) {
		b.damaged = true
		return nil
	}
	return b.data[at : at+size]
}

// uint reads a little-endian number of up to eight bytes.
func (b *buffer) uint(at, size int64) uint64 {
	var padded [8]byte
	copy(padded[:], b.slice(at, size))
	return binary.LittleEndian.Uint64(padded[:])
}

// follow returns the place that the reference at a place points to.
func (b *buffer) follow(at int64) int64 { return at + int64(b.uint(at, offsetSize)) }

// table returns the table that the reference at a place points to.
func (b *buffer) table(reference int64) Table {
	at := b.follow(reference)
	vtable := at - int64(int32(b.uint(at, offsetSize)))
	size := int64(b.uint(vtable, vtableEntrySize))
	if size < vtableHeaderSize {
		b.damaged = true
	}
	return Table{buffer: b, at: at, vtable: b.slice(vtable, size)}
}

// A Table is a record of fields.
type Table struct {
	buffer *buffer
	at     int64
	vtable []byte // nil if the table is absent
}

// Root returns the outermost table of a buffer. Its tables are for one goroutine at a time.
func Root(data []byte) Table { return (&buffer{data: data}).table(0) }

// Damaged reports whether any read so far, of any table of the buffer, has pointed outside it.
func (t Table) Damaged() bool { return t.buffer.damaged }

// Exists reports whether the table is present.
func (t Table) Exists() bool { return t.vtable != nil }

// find returns where a field lies.
func (t Table) find(slot int) (at int64, ok bool) {
	entry := vtableHeaderSize + vtableEntrySize*slot
	if entry+vtableEntrySize > len(t.vtable) {
		return 0, false
	}
	offset := binary.LittleEndian.Uint16(t.vtable[entry:])
	return t.at + int64(offset), offset != 0
}

func (t Table) scalar(slot int, size, otherwise int64) int64 {
	at, ok := t.find(slot)
	if !ok {
		return otherwise
	}
	return int64(t.buffer.uint(at, size))
}

// Byte returns a field of one byte, by default 0.
func (t Table) Byte(slot int) byte { return byte(t.scalar(slot, 1, 0)) }

// Bool returns a field that is by default false.
func (t Table) Bool(slot int) bool { return t.Byte(slot) != 0 }

// Uint16 returns a field of two bytes.
func (t Table) Uint16(slot int, otherwise int64) int64 { return t.scalar(slot, 2, otherwise) }

// Int32 returns a field of four bytes.
func (t Table) Int32(slot int, otherwise int64) int64 {
	return int64(int32(t.scalar(slot, 4, otherwise)))
}

// Int64 returns a field of eight bytes, by default 0.
func (t Table) Int64(slot int) int64 { return t.scalar(slot, 8, 0) }

// Table returns a field that is a table.
func (t Table) Table(slot int) Table {
	at, ok := t.find(slot)
	if !ok {
		return Table{buffer: t.buffer}
	}
	return t.buffer.table(at)
}

// vector returns the bytes of a vector's items, and where they start.
func (t Table) vector(slot int, itemSize int64) (items []byte, start int64) {
	at, ok := t.find(slot)
	if !ok {
		return nil, 0
	}
	at = t.buffer.follow(at)
	length := int64(t.buffer.uint(at, offsetSize))
	return t.buffer.slice(at+offsetSize, length*itemSize), at + offsetSize
}

// Vector returns the bytes of a vector of numbers or structs, each of some size. They are not copied.
func (t Table) Vector(slot int, itemSize int64) []byte {
	items, _ := t.vector(slot, itemSize)
	return items
}

// Bytes returns a string, or a vector of bytes. It is not copied.
func (t Table) Bytes(slot int) []byte { return t.Vector(slot, 1) }

// Tables is a vector of tables. Many may be the same one, so a tree can be far larger than its buffer.
type Tables struct {
	Len    int
	buffer *buffer
	start  int64
}

// Tables returns a field that is a vector of tables.
func (t Table) Tables(slot int) Tables {
	references, start := t.vector(slot, offsetSize)
	return Tables{Len: len(references) / offsetSize, buffer: t.buffer, start: start}
}

// At returns one of the tables.
func (v Tables) At(i int) Table { return v.buffer.table(v.start + offsetSize*int64(i)) }
