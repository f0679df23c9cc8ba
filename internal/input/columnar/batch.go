// Package columnar is what the formats of typed columns have in common: Parquet,
// Arrow, NumPy and FlatGeobuf. It puts rows together from columns, reads binary
// numbers, and knows the geometries that GeoParquet and GeoArrow define alike.
package columnar

import (
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/input/table"
)

const (
	// MostPreviewed bounds the columns that are decoded for a preview. The others are left out of its rows.
	MostPreviewed = 50
	// previewBytes ends the preview of a column early if its values are large.
	previewBytes = 4 << 20
)

// NewHeader returns a header with no columns, whose maps are ready to be filled.
func NewHeader() *table.Header {
	return &table.Header{
		Named:      true,
		Unit:       "row",
		Systems:    map[string]string{},
		InUTC:      map[string]bool{},
		Zones:      map[string]string{},
		Unreadable: map[string]error{},
	}
}

// A Cursor steps through the values of one column.
type Cursor interface {
	// Next moves to the next value, which at the start is the first.
	Next() error
	// Number returns the value if it is a plain, finite number.
	Number() (v float64, ok bool)
	// Text returns the value as a CSV file would have it, valid until the next call.
	// If exact is true, the text of a number must parse to what Number returns.
	Text(exact bool) []byte
}

// A Batch is some rows whose columns are read one apart from another. It is a table.Part.
type Batch struct {
	Rows int64
	// RowsBefore counts the rows of earlier batches.
	RowsBefore int64
	Columns    int
	// Open returns a cursor before the first row of a column.
	Open func(column int) Cursor
}

// Feed reads the wanted columns side by side.
func (b *Batch) Feed(want *table.Want, to table.Sink) error {
	rows := &rowReader{roles: want.Roles, fields: make([][]byte, b.Columns), numbers: table.NewNumbers()}
	for _, i := range want.Columns {
		rows.columns = append(rows.columns, wanted{Cursor: b.Open(i), index: i, exact: slices.Contains(want.Exact, i)})
	}
	for row := range b.Rows {
		line := b.RowsBefore + row + 1
		if err := rows.next(); err != nil {
			return fmt.Errorf("row %d: %w", line, err)
		}
		if err := rows.feed(line, to); err != nil {
			return err
		}
	}
	return nil
}

// Preview adds the batch's first rows to a header, as far as that has room.
func (b *Batch) Preview(header *table.Header) error {
	columns := min(b.Columns, MostPreviewed)
	rows := make([][]string, min(b.Rows, int64(table.PreviewRows-len(header.Preview))))
	for i := range rows {
		rows[i] = make([]string, columns)
	}
	size := 0
	for column := range columns {
		cursor := b.Open(column)
		limit := min(size+previewBytes, table.MaxRecord)
		for i := 0; i < len(rows) && size < limit; i++ {
			if err := cursor.Next(); err != nil {
				return fmt.Errorf("row %d: %w", b.RowsBefore+int64(i)+1, err)
			}
			rows[i][column] = string(cursor.Text(false))
			size += len(rows[i][column])
		}
	}
	header.Preview = append(header.Preview, rows...)
	return nil
}

// A wanted is a column that a sink reads.
type wanted struct {
	Cursor
	index int
	exact bool
}

// A rowReader puts rows together from columns.
type rowReader struct {
	columns []wanted
	roles   []table.Role
	fields  [][]byte
	numbers *table.Numbers
}

func (r *rowReader) next() error {
	for _, column := range r.columns {
		if err := column.Next(); err != nil {
			return err
		}
	}
	return nil
}

// feed gives the current row to a sink, with its numbers as they are if that can be.
func (r *rowReader) feed(line int64, to table.Sink) error {
	if r.roles != nil && r.readNumbers() {
		if taken, err := to.FastRow(r.numbers, r.fields); taken || err != nil {
			return err
		}
	}
	for _, column := range r.columns {
		r.fields[column.index] = column.Text(column.exact)
	}
	return to.Row(line, r.fields)
}

// readNumbers prepares the row for FastRow, and reports whether all its numbers are plain ones.
func (r *rowReader) readNumbers() bool {
	for _, column := range r.columns {
		role := r.roles[column.index]
		if role == table.Text {
			r.fields[column.index] = column.Text(column.exact)
			continue
		}
		number, ok := column.Number()
		if !ok {
			return false
		}
		r.numbers[role] = number
	}
	return true
}
