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

// An entry is a run of tiles that have consecutive IDs and the same bytes. An entry with no run points to a leaf
// directory, and its id is the first in that leaf.
type entry struct {
	id    uint64
	run   uint32
	place section
}

// continuedBy reports whether a tile can join the entry's run.
func (e *entry) continuedBy(id uint64, place section) bool {
	return e.place == place && e.id+uint64(e.run) == id && e.run < math.MaxUint32
}

// An index builds directories from tiles in order of ID. Each leaf goes to a file as it fills, so the index holds
// only one leaf, and one entry for each leaf before it.
type index struct {
	leaves   *os.File
	written  uint64  // bytes of leaves
	entries  uint64  // runs of tiles
	open     []entry // the leaf that is filling
	pointers []entry // to the leaves written
}

func (x *index) add(id uint64, place section) error {
	if len(x.open) > 0 {
		last := &x.open[len(x.open)-1]
		if last.continuedBy(id, place) {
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
	x.open = append(x.open, entry{id: id, run: 1, place: place})
	x.entries++
	return nil
}

func (x *index) writeLeaf(entries []entry) error {
	leaf := encodeDirectory(entries)
	if _, err := x.leaves.Write(leaf); err != nil {
		return err
	}
	place := section{Offset: x.written, Length: uint64(len(leaf))}
	x.pointers = append(x.pointers, entry{id: entries[0].id, place: place})
	x.written = place.end()
	return nil
}

// root ends the index. It returns a directory of at most limit bytes, adding as many levels of leaves as that takes.
func (x *index) root(limit int) ([]byte, error) {
	level := x.open
	for {
		// A level can be the root only if no part of it has gone into a leaf.
		if len(x.pointers) == 0 {
			root := encodeDirectory(level)
			if len(root) <= limit {
				return root, nil
			}
		}
		for entries := range slices.Chunk(level, leafEntries) {
			if err := x.writeLeaf(entries); err != nil {
				return nil, err
			}
		}
		level = x.pointers
		x.pointers = nil
	}
}

// encodeDirectory writes entries column by column, as varints, and compresses them.
func encodeDirectory(entries []entry) []byte {
	b := binary.AppendUvarint(nil, uint64(len(entries)))
	var previousID uint64
	for _, e := range entries {
		b = binary.AppendUvarint(b, e.id-previousID)
		previousID = e.id
	}
	for _, e := range entries {
		b = binary.AppendUvarint(b, uint64(e.run))
	}
	for _, e := range entries {
		b = binary.AppendUvarint(b, e.place.Length)
	}
	// An offset is written plus one, so that 0 can mean "straight after the entry before".
	for i, e := range entries {
		if i > 0 && e.place.Offset == entries[i-1].place.end() {
			b = binary.AppendUvarint(b, 0)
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
