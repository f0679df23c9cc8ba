package jsonrows

import (
	"fmt"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// readColumns reads a table that is written column by column. Each column has a decoder of its own, and they advance
// together, so that no column is ever in memory.
func (r *reader) readColumns(text *text) error {
	columns := r.layout.cursors
	decoders := make([]*decoder, len(columns))
	for i, column := range columns {
		d, err := text.at(column.offset)
		if err != nil {
			return err
		}
		if _, err := d.ReadToken(); err != nil { // the opening bracket
			return err
		}
		decoders[i] = d
	}
	for range r.layout.size {
		if err := r.readAcross(decoders); err != nil {
			return err
		}
	}
	return nil
}

// readAcross emits the next value of every column as a record.
func (r *reader) readAcross(decoders []*decoder) error {
	columns := r.layout.cursors
	r.begin(decoders[0])
	var index string
	var size int64
	for i, d := range decoders {
		start := d.InputOffset()
		if columns[i].kind == '{' {
			key, err := d.readKey()
			if err != nil {
				return err
			}
			if i > 0 && key != index {
				return fmt.Errorf("the columns are in different orders: %s has the key %s where %s has %s",
					words.Quote(columns[i].key), words.Quote(key), words.Quote(columns[0].key), words.Quote(index))
			}
			index = key
		}
		if err := r.readMember(d, field{}, columns[i].key); err != nil {
			return err
		}
		if size += d.InputOffset() - start; size > table.MaxRecord {
			return errTooLarge
		}
	}
	r.setKey(index)
	return r.end(decoders[0])
}
