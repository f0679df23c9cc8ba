package geotiff

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"
)

// A variant is TIFF 6.0 or BigTIFF. Both are written little-endian.
type variant struct {
	// signature is the header, up to the offset of the first directory.
	signature string
	// offset is the type of an offset, and of the number of a field's values.
	offset fieldType
	// fieldCount is the type of the number of a directory's fields.
	fieldCount fieldType
}

var (
	classic = variant{signature: "II\x2a\x00", offset: long, fieldCount: short}
	big     = variant{signature: "II\x2b\x00\x08\x00\x00\x00", offset: long8, fieldCount: long8}
)

// A fieldType is the type of a field's values.
type fieldType struct{ code, size int64 }

var (
	ascii  = fieldType{code: 2, size: 1}
	short  = fieldType{code: 3, size: 2}
	long   = fieldType{code: 4, size: 4}
	double = fieldType{code: 12, size: 8}
	long8  = fieldType{code: 16, size: 8}
)

// A field is a tag and its values.
type field struct {
	tag   int64
	kind  fieldType
	count int64
	// values yields the bits of each. An index of tiles is never held whole.
	values iter.Seq[int64]
}

func (f field) size() int64 { return f.count * f.kind.size }

func numbers(tag int64, kind fieldType, values ...int64) field {
	return field{tag: tag, kind: kind, count: int64(len(values)), values: slices.Values(values)}
}

func doubles(tag int64, values ...float64) field {
	var bits []int64
	for _, value := range values {
		bits = append(bits, int64(math.Float64bits(value)))
	}
	return numbers(tag, double, bits...)
}

func text(tag int64, value string) field {
	var codes []int64
	for _, code := range []byte(value + "\x00") {
		codes = append(codes, int64(code))
	}
	return numbers(tag, ascii, codes...)
}

// A directory is the fields of one image, in order of tag.
type directory []field

// layout tells GDAL, from just after the header, how the file is arranged, so that it can make fewer requests.
// The last space is room for it to turn NO into YES if it edits the file.
const layout = "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n" +
	"BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n "

var layoutNotice = fmt.Sprintf("GDAL_STRUCTURAL_METADATA_SIZE=%06d bytes\n%s", len(layout), layout)

// A head is all that comes before the tiles: the header, the directories, and the values that do not fit in those.
type head struct {
	// starts has the offset of each directory, and then the 0 that ends their chain.
	starts []int64
	// outside are the fields whose values lie outside their directories, in the file's order.
	outside []*field
	offsets map[*field]int64
	size    int64
}

// arrange puts the shortest values first. A reader's first request then has all but the long indexes of tiles.
func (v variant) arrange(directories []directory) head {
	h := head{offsets: map[*field]int64{}}
	h.size = even(int64(len(v.signature)+len(layoutNotice)) + v.offset.size)
	fieldSize := 2*short.size + 2*v.offset.size
	for _, d := range directories {
		h.starts = append(h.starts, h.size)
		h.size += v.fieldCount.size + int64(len(d))*fieldSize + v.offset.size
		for i := range d {
			if d[i].size() > v.offset.size {
				h.outside = append(h.outside, &d[i])
			}
		}
	}
	h.starts = append(h.starts, 0)
	slices.SortStableFunc(h.outside, func(a, b *field) int { return int(a.size() - b.size()) })
	for _, f := range h.outside {
		h.offsets[f] = h.size
		h.size += even(f.size())
	}
	return h
}

// even rounds up, since TIFF wants every offset to be even.
func even(size int64) int64 { return size + size%2 }

func (v variant) headSize(directories []directory) int64 { return v.arrange(directories).size }

// writeHead leaves any error in out, for its Flush to return.
func (v variant) writeHead(out *bufio.Writer, directories []directory) {
	h := v.arrange(directories)
	w := &numberWriter{out: out}
	w.text(v.signature)
	w.number(v.offset, h.starts[0])
	w.text(layoutNotice)
	w.pad(int64(len(layoutNotice) % 2))
	for i, d := range directories {
		w.number(v.fieldCount, int64(len(d)))
		for j, f := range d {
			w.number(short, f.tag)
			w.number(short, f.kind.code)
			w.number(v.offset, f.count)
			if offset, isOutside := h.offsets[&d[j]]; isOutside {
				w.number(v.offset, offset)
			} else {
				w.values(f, v.offset.size)
			}
		}
		w.number(v.offset, h.starts[i+1])
	}
	for _, f := range h.outside {
		w.values(*f, even(f.size()))
	}
}

// A numberWriter ignores errors, which its bufio.Writer keeps.
type numberWriter struct {
	out     *bufio.Writer
	scratch [8]byte
}

func (w *numberWriter) text(s string) { _, _ = w.out.WriteString(s) }

func (w *numberWriter) pad(bytes int64) { _, _ = w.out.Write(make([]byte, bytes)) }

func (w *numberWriter) number(kind fieldType, bits int64) {
	binary.LittleEndian.PutUint64(w.scratch[:], uint64(bits))
	_, _ = w.out.Write(w.scratch[:kind.size])
}

// values writes those of a field, and pads them to a size.
func (w *numberWriter) values(f field, size int64) {
	for bits := range f.values {
		w.number(f.kind, bits)
	}
	w.pad(size - f.size())
}
