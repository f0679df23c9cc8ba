package parquet

import (
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/densitile/densitile/internal/input/table"
)

type rowGroup struct {
	parquet.RowGroup
	fields     []field
	rowsBefore int64 // in earlier groups
}

// Feed reads the wanted columns side by side, as many rows at a time as their pages allow.
func (g rowGroup) Feed(want *table.Want, to table.Sink) error {
	rows := &rowReader{
		want:    want,
		columns: make([]*column, len(g.fields)),
		fields:  make([][]byte, len(g.fields)),
		numbers: table.NewNumbers(),
	}
	for _, i := range want.Columns {
		c := newColumn(g, g.fields[i])
		defer c.Close()
		c.exact = slices.Contains(want.Exact, i)
		rows.columns[i] = c
	}

	for done := int64(0); done < g.NumRows(); {
		n, err := rows.fill(int(min(g.NumRows()-done, batchRows)))
		if err != nil {
			return err
		}
		for row := range n {
			done++
			if err := rows.feed(row, g.rowsBefore+done, to); err != nil {
				return err
			}
		}
		for _, i := range want.Columns {
			rows.columns[i].skip(n)
		}
	}
	return nil
}

// A rowReader puts rows together from columns.
type rowReader struct {
	want    *table.Want
	columns []*column // nil where not wanted
	fields  [][]byte
	numbers *table.Numbers
}

// fill returns how many rows, up to most, are ready in every column.
func (r *rowReader) fill(most int) (int, error) {
	ready := most
	err := guard(func() error {
		for _, i := range r.want.Columns {
			if err := r.columns[i].fill(ready); err != nil {
				return err
			}
			ready = min(ready, r.columns[i].ready())
		}
		return nil
	})
	return ready, err
}

// feed gives one of the ready rows to a sink, with its numbers as they are if that can be.
func (r *rowReader) feed(row int, line int64, to table.Sink) error {
	if r.want.Roles != nil && r.readNumbers(row) {
		if taken, err := to.FastRow(r.numbers, r.fields); taken || err != nil {
			return err
		}
	}
	for _, i := range r.want.Columns {
		r.fields[i] = r.columns[i].text(row)
	}
	return to.Row(line, r.fields)
}

// readNumbers prepares a row for FastRow, and reports whether all its numbers are plain ones.
func (r *rowReader) readNumbers(row int) bool {
	for _, i := range r.want.Columns {
		role := r.want.Roles[i]
		if role == table.Text {
			r.fields[i] = r.columns[i].text(row)
			continue
		}
		number, ok := r.columns[i].number(row)
		if !ok {
			return false
		}
		r.numbers[role] = number
	}
	return true
}
