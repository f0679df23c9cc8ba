package arrow

import (
	"fmt"
	"io"
	"maps"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/flatbuf"
)

const (
	// maxDictionaries bounds the memory of all of a file's dictionaries, at entryCost and its text for each value.
	maxDictionaries = 256 << 20
	entryCost       = 4
)

var errLargeDictionaries = fmt.Errorf("its dictionaries take more than %d MiB", maxDictionaries>>20)

// The slots of a dictionary message.
const (
	dictionaryID = iota
	dictionaryBatch
	dictionaryIsDelta
)

// A dictionary is the text of some values, end to end. A delta only appends
// to it, so a copy that was taken before may be read at the same time.
type dictionary struct {
	text []byte
	ends []int32
}

func (d dictionary) size() int64 { return int64(len(d.text) + entryCost*len(d.ends)) }

func (d dictionary) at(i int64) []byte {
	var start int32
	if i > 0 {
		start = d.ends[i-1]
	}
	return d.text[start:d.ends[i]:d.ends[i]]
}

// dictionaries holds a file's dictionaries, by their ids.
type dictionaries struct {
	layouts map[int64]*layout
	current map[int64]dictionary
	size    int64 // of all that are current
	// shared is true if a batch has the map of those that are current, which must then be copied to be changed.
	shared bool
}

// snapshot returns the dictionaries as they stand. Later messages do not change it.
func (all *dictionaries) snapshot() map[int64]dictionary {
	all.shared = true
	return all.current
}

// read takes in a message that replaces a dictionary, or adds to it.
func (all *dictionaries) read(header flatbuf.Table, body *io.SectionReader) error {
	id := header.Int64(dictionaryID)
	l := all.layouts[id]
	if l == nil {
		return errDamaged
	}
	b, err := parseBatch(header.Table(dictionaryBatch), body, l)
	values := plainColumn(l.fields[0])
	if err != nil || values == nil { // Nothing reads a dictionary of lists or structs.
		return err
	}

	d := all.current[id]
	all.size -= d.size()
	if !header.Bool(dictionaryIsDelta) {
		d = dictionary{}
	}
	if err := d.add(values(b), b.rows, maxDictionaries-all.size); err != nil {
		return err
	}
	all.size += d.size()
	if all.shared {
		all.current = maps.Clone(all.current)
		all.shared = false
	}
	all.current[id] = d
	return nil
}

// add appends some values, unless the dictionary would then take more than room.
func (d *dictionary) add(values columnar.Cursor, count, room int64) error {
	for left := count; left > 0; left-- {
		if err := values.Next(); err != nil {
			return err
		}
		text := values.Text(false)
		if d.size()+int64(len(text))+entryCost*left > room {
			return errLargeDictionaries
		}
		d.text = append(d.text, text...)
		d.ends = append(d.ends, int32(len(d.text)))
	}
	return nil
}

// A dictionaryCursor reads values by their indices, as pandas' categoricals and R's factors are stored.
type dictionaryCursor struct {
	textValue
	indices    *fixedCursor
	dictionary dictionary
}

func dictionaryColumn(f *field) column {
	if !f.number.IsValid() || plainColumn(f.values) == nil {
		return nil
	}
	return func(b *batch) columnar.Cursor {
		return &dictionaryCursor{indices: newFixedCursor(b, f), dictionary: b.dictionaries[f.dictionaryID]}
	}
}

func (c *dictionaryCursor) Next() error {
	c.text = nil
	if err := c.indices.Next(); err != nil || !c.indices.valid {
		return err
	}
	index := c.indices.number.Int(c.indices.raw)
	if index < 0 || index >= int64(len(c.dictionary.ends)) {
		return errDamaged
	}
	c.text = c.dictionary.at(index)
	return nil
}
