package markup

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// maxColumns bounds the columns that the first rows may bring. A flag can still name any other.
const maxColumns = 1000

// Rows gathers named values into the records of a table. The names in the first
// rows become its columns, and a flag may ask for one that comes only later.
type Rows struct {
	header *table.Header
	// columns has the place in the header of each name that has been seen.
	columns map[string]int
	// settled is true once the preview is read. From then on new names add no columns.
	settled bool
	emit    table.Emit
}

// A Row is the fields of one record, by column.
type Row [][]byte

// NewTable returns the table of the rows that read emits. The columns that header has already are always there.
func NewTable(header *table.Header, read func(*Rows) error) (table.Table, error) {
	header.Named = true
	header.Unit = "line"
	header.Open = true
	rows := &Rows{header: header, columns: map[string]int{}}
	for column, name := range header.Names {
		rows.columns[name] = column
	}

	opened, err := table.Sequential(header, func(emit table.Emit) error {
		rows.emit = emit
		if err := read(rows); err != nil {
			return err
		}
		return rows.checkColumnsCame()
	})
	rows.settled = true
	if errors.Is(err, table.ErrNoRows) { // XML has no header for rows to be below.
		return nil, fmt.Errorf("%w of places", table.ErrEmpty)
	}
	return opened, err
}

// Set puts a value in a row, under a name. An empty value changes nothing.
func (r *Rows) Set(row *Row, name string, value []byte) {
	if len(value) == 0 {
		return
	}
	column, ok := r.columnOf(name)
	if !ok {
		return
	}
	for len(*row) <= column {
		*row = append(*row, nil)
	}
	(*row)[column] = value
}

// Emit hands a row over to the table. Its error must end the reading.
func (r *Rows) Emit(line int64, row Row) error {
	return r.emit(table.Record{Line: line, Fields: row})
}

// columnOf returns the place of a name in the header, adding it while that is allowed.
func (r *Rows) columnOf(name string) (column int, ok bool) {
	if column, ok := r.columns[name]; ok {
		return column, true
	}
	label := parse.Label([]byte(name))
	switch {
	case r.settled:
		// A flag may have added the column, in any letter case.
		column = slices.IndexFunc(r.header.Names, func(asked string) bool { return strings.EqualFold(asked, label) })
		if column < 0 || r.hasCome(column) {
			return 0, false
		}
	case len(r.header.Names) >= maxColumns:
		return 0, false
	default:
		column = len(r.header.Names)
		r.header.Names = append(r.header.Names, label)
	}
	r.columns[name] = column
	return column, true
}

func (r *Rows) hasCome(column int) bool {
	for _, seen := range r.columns {
		if seen == column {
			return true
		}
	}
	return false
}

// checkColumnsCame refuses a column that a flag has added to the header and no row has had.
func (r *Rows) checkColumnsCame() error {
	for column, name := range r.header.Names {
		if !r.hasCome(column) {
			others := slices.Delete(slices.Clone(r.header.Names), column, column+1)
			return fmt.Errorf("no row has %q; %s", name, words.Choices(name, others))
		}
	}
	return nil
}
