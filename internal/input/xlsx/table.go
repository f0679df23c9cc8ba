package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/internal/text/words"
)

// A sheetTable is the rows of a sheet from its start down.
type sheetTable struct {
	table.Closers
	hints  *hints.List
	header *table.Header
	// firstRow is the number of the first row of data.
	firstRow int64
	pull     func() (row, error, bool)
	// previewed is the first batch, until Next has returned it.
	previewed *batch
}

func (t *sheetTable) open(archive *zip.Reader, options *table.Options) error {
	t.hints = options.Hints
	book := new(workbook)
	book.strings.texts.folder = options.TempDir
	book.strings.spans.folder = options.TempDir
	t.Add(book.strings.close)
	if err := book.load(archive); err != nil {
		return fmt.Errorf("the workbook cannot be read: %w", err)
	}
	start, err := chooseSheet(book, options)
	if err != nil {
		return err
	}
	t.header = table.NewHeader(start.texts, start.named, "row")
	t.firstRow = start.number
	if start.named {
		t.firstRow++
	}

	pull, stop := iter.Pull2(book.rows(start.sheet))
	t.pull = pull
	t.Add(func() error {
		stop()
		return nil
	})
	if t.previewed, err = t.read(); errors.Is(err, io.EOF) {
		return table.ErrNoRows
	} else if err != nil {
		return err
	}
	fillPreview(t.header, t.previewed.rows)
	return nil
}

func (t *sheetTable) Header() *table.Header { return t.header }

func (t *sheetTable) Next(table.Part) (table.Part, error) {
	if first := t.previewed; first != nil {
		t.previewed = nil
		return first, nil
	}
	return t.read()
}

func (t *sheetTable) read() (*batch, error) {
	b := &batch{table: t}
	for size := 0; len(b.rows) < table.PreviewRows && size < batchBytes; {
		r, err, more := t.pull()
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		if r.number >= t.firstRow {
			b.rows = append(b.rows, r)
			size += r.size(len(t.header.Names))
		}
	}
	if len(b.rows) == 0 {
		return nil, io.EOF
	}
	return b, nil
}

// A batch is some rows of a sheet. It is a table.Part.
type batch struct {
	table *sheetTable
	rows  []row
}

func (b *batch) Feed(want *table.Want, to table.Sink) error {
	fields := make([][]byte, len(b.table.header.Names))
	for _, r := range b.rows {
		clear(fields)
		for _, c := range r.cells {
			switch {
			case c.column >= len(fields): // It is a note beside the table.
			case c.kind == uncomputedCell:
				b.table.hintAtFormulas(want, c.column)
			case slices.Contains(want.Numeric, c.column):
				fields[c.column] = c.asNumber()
			default:
				fields[c.column] = c.text
			}
		}
		if err := to.Row(r.number, fields); err != nil {
			return err
		}
	}
	return nil
}

func (t *sheetTable) hintAtFormulas(want *table.Want, column int) {
	if slices.Contains(want.Columns, column) {
		t.hints.Add("the column %s has formulas that were saved without their results, and are read as empty; "+
			"open the workbook in a spreadsheet and save it again", words.Quote(t.header.Names[column]))
	}
}

// fillPreview gives a header its first rows, and says whether its texts have decimal commas.
func fillPreview(header *table.Header, rows []row) {
	header.Localised = haveDecimalCommas(rows, len(header.Names))
	textOf := func(c cell) []byte {
		if c.kind == numberCell && header.Localised {
			return c.withoutMark()
		}
		return bytes.TrimSpace(c.text)
	}
	for _, r := range rows {
		header.Preview = append(header.Preview, r.texts(len(header.Names), textOf))
	}
}
