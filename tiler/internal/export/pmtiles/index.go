package pmtiles

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"math"
	"os"
	"slices"
)

// leafEntries is the most entries in a leaf directory, which makes it about 10 kB.
const leafEntries = 4096

// An entry is a run of tiles that share a picture or, with no run, a leaf directory.
type entry struct {
	id    uint64
	run   uint32
	place section
}

// An index builds directories from tiles in order of ID. Each leaf goes to a file as it fills.
type index struct {
	leaves   *os.File
	written  uint64 // bytes of leaves
	entries  uint64 // runs of tiles
	open     []entry
	pointers []entry // to the leaves written
}

func (x *index) add(id uint64, place section) error {
	if len(x.open) > 0 {
		if last := &x.open[len(x.open)-1]; last.place == place && last.id+uint64(last.run) == id && last.run < math.MaxUint32 {
			last.run++
			return nil
		}
	}
	if len(x.open) == leafEntries {
		if err := x.writeLeaf(x.open); err != nil {
			return err
		}
		x.open = x.open[:0]
	}
	x.open = append(x.open, entry{id, 1, place})
	x.entries++
	return nil
}

func (x *index) writeLeaf(entries []entry) error {
	n, err := x.leaves.Write(encode(entries))
	x.pointers = append(x.pointers, entry{id: entries[0].id, place: section{x.written, uint64(n)}})
	x.written += uint64(n)
	return err
}

// root returns a directory of at most limit bytes, adding as many levels of leaves as that takes.
func (x *index) root(limit int) ([]byte, error) {
	for level := x.open; ; level, x.pointers = x.pointers, nil {
		if root := encode(level); len(x.pointers) == 0 && len(root) <= limit {
			return root, nil
		}
		for entries := range slices.Chunk(level, leafEntries) {
			if err := x.writeLeaf(entries); err != nil {
				return nil, err
			}
		}
	}
}

// encode writes a directory column by column.
func encode(entries []entry) []byte {
	b := binary.AppendUvarint(nil, uint64(len(entries)))
	var previous uint64
	for _, e := range entries {
		b, previous = binary.AppendUvarint(b, e.id-previous), e.id
	}
	for _, e := range entries {
		b = binary.AppendUvarint(b, uint64(e.run))
	}
	for _, e := range entries {
		b = binary.AppendUvarint(b, e.place.Length)
	}
	for i, e := range entries {
		if i > 0 && e.place.Offset == entries[i-1].place.end() {
			b = append(b, 0)
		} else {
			b = binary.AppendUvarint(b, e.place.Offset+1)
		}
	}
	return compress(b)
}

func compress(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data) // Writing to memory cannot fail.
	_ = w.Close()
	return out.Bytes()
}
