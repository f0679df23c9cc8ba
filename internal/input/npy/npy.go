// Package npy reads NumPy's .npy files: a plain array of rows and columns, such
// as an embedding, or a structured array whose fields have names.
package npy

import (
	"errors"
	"fmt"
	"io"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
)

// Format is NumPy's.
var Format = &table.Format{
	Name:    "npy",
	Aliases: []string{"numpy"},
	Title:   "NumPy",
	Endings: []string{"npy"},
	Matches: table.Signature(signature),
	Open:    open,
}

const (
	// partBytes is about how much of the file one part is.
	partBytes = 4 << 20
	// wide is how many columns a plain array has before its first two are unlikely to be its position.
	wide = 10
)

type fileTable struct {
	table.Closers
	array *array
	data  *io.SectionReader

	rowsBefore int64 // in the parts that have been handed out
	progress   func(bytes int64)
}

func open(source *table.Source) (table.Table, error) {
	t := &fileTable{progress: source.Progress}
	if err := t.readStart(source); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	if columns := len(t.array.columns); !t.array.header.Named && columns > wide && !positionIsStated(source.Options) {
		source.Hints.Add("the array has %d columns, and only two are drawn; "+
			"reduce it to two first, as UMAP, t-SNE or PCA does, or choose two with --x and --y", columns)
	}
	return t, nil
}

// positionIsStated reports whether flags name the position's columns. Only
// then is a declared geometry not enough for a header that has no columns.
func positionIsStated(options *table.Options) bool {
	return options.NamesPosition != nil && !options.NamesPosition(&table.Header{Geometry: "any"})
}

func (t *fileTable) readStart(source *table.Source) error {
	file, err := source.OpenFile(&t.Closers)
	if err != nil {
		return err
	}
	described, start, err := readDescription(file)
	if err != nil {
		return err
	}
	if t.array, err = newArray(described); err != nil {
		return err
	}
	t.data = io.NewSectionReader(file, start, file.Size()-start)
	switch a := t.array; {
	case a.rows > t.data.Size()/a.rowSize:
		return table.ErrCutShort
	case a.rows*a.rowSize < t.data.Size():
		return fmt.Errorf("%d bytes follow the array; save each array in a file of its own",
			t.data.Size()-a.rows*a.rowSize)
	case a.rows == 0:
		return table.ErrEmpty
	}
	return t.part(min(t.array.rows, table.PreviewRows)).Preview(t.array.header)
}

// part returns the next rows.
func (t *fileTable) part(rows int64) *columnar.Batch {
	first := t.rowsBefore
	return &columnar.Batch{
		Rows:       rows,
		RowsBefore: first,
		Columns:    len(t.array.columns),
		Open:       func(i int) columnar.Cursor { return t.array.columns[i].open(t.data, first, rows) },
	}
}

func (t *fileTable) Header() *table.Header { return t.array.header }

func (t *fileTable) Next(table.Part) (table.Part, error) {
	rows := min(t.array.rows-t.rowsBefore, max(partBytes/t.array.rowSize, 1))
	if rows == 0 {
		return nil, io.EOF
	}
	next := t.part(rows)
	t.rowsBefore += rows
	t.progress(rows * t.array.rowSize)
	return next, nil
}
