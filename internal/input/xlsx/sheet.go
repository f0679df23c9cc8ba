package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// mostColumns is Excel's own limit: its last column is XFD.
const mostColumns = 1 << 14

// A row is the cells of a sheet's row that are not empty, and its number from 1.
type row struct {
	number int64
	cells  []cell
}

// width counts the columns up to the last that has text.
func (r row) width() int {
	width := 0
	for _, c := range r.cells {
		if len(c.text) > 0 {
			width = max(width, c.column+1)
		}
	}
	return width
}

// size is about how many bytes the row takes, once it is laid out in so many columns.
func (r row) size(width int) int {
	const (
		columnBytes = 16
		cellBytes   = 48
	)
	size := width * columnBytes
	for _, c := range r.cells {
		size += cellBytes + len(c.text)
	}
	return size
}

// texts lays the row out in so many columns. Cells beyond them are notes beside the table.
func (r row) texts(width int, textOf func(cell) []byte) []string {
	texts := make([]string, width)
	for _, c := range r.cells {
		if c.column < width {
			texts[c.column] = string(textOf(c))
		}
	}
	return texts
}

// errStopped ends the reading of a sheet whose other rows are not wanted.
var errStopped = errors.New("stopped")

// rows yields the rows of a sheet that are not blank. An error is the last that it yields.
func (b *workbook) rows(s sheet) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		reader := &sheetReader{book: b, yield: yield}
		err := errors.New("the workbook lacks its part")
		if file := b.file(s.path); file != nil {
			err = readPart(file, reader.readRows)
		}
		if err != nil && !errors.Is(err, errStopped) {
			yield(row{}, fmt.Errorf("sheet %s%s: %w", words.Quote(s.name), reader.place(), err))
		}
	}
}

type sheetReader struct {
	book  *workbook
	yield func(row, error) bool

	// row is the one that is being read, or else the last that was.
	row   row
	inRow bool
	// textBytes counts the text of the row, of which shared strings may be far more than its XML.
	textBytes  int
	nextColumn int
	value      []byte
}

// place says how far the reader has come, for an error.
func (r *sheetReader) place() string {
	switch {
	case r.inRow:
		return fmt.Sprintf(", row %d", r.row.number)
	case r.row.number > 0:
		return fmt.Sprintf(", after row %d", r.row.number)
	}
	return ""
}

// readRows reads a child of the worksheet.
func (r *sheetReader) readRows(p *part, e element) error {
	p.startRecord()
	if e.Name.Local != "sheetData" {
		return nil
	}
	return p.each("row", func(e element) error {
		p.startRecord()
		if err := r.readRow(p, e); err != nil {
			return err
		}
		if r.row.width() > 0 && !r.yield(r.row, nil) {
			return errStopped
		}
		return nil
	})
}

// readRow reads a row. A row or a cell that does not say where it is follows the one before.
func (r *sheetReader) readRow(p *part, e element) error {
	number, err := strconv.ParseInt(e.attribute("r"), 10, 32)
	if err != nil || number < 1 {
		number = r.row.number + 1
	}
	r.row = row{number: number, cells: make([]cell, 0, len(r.row.cells))}
	r.textBytes = 0
	r.nextColumn = 0
	err = p.each("c", func(e element) error { return r.addCell(p, e) })
	r.inRow = err != nil
	return err
}

func (r *sheetReader) addCell(p *part, e element) error {
	column := columnOf(e.attribute("r"), r.nextColumn)
	if column >= mostColumns || len(r.row.cells) == mostColumns {
		return fmt.Errorf("it is over the limit of %d columns", mostColumns)
	}
	r.nextColumn = column + 1

	c, err := r.readCell(p, e)
	if err != nil {
		return err
	}
	if r.textBytes += len(c.text); r.textBytes > table.MaxRecord {
		return errTooLong
	}
	if len(c.text) > 0 || c.kind == uncomputedCell {
		c.column = column
		r.row.cells = append(r.row.cells, c)
	}
	return nil
}

// columnOf returns the column, from 0, of a reference such as AB12, or a default if it names none.
func columnOf(reference string, otherwise int) int {
	number := 0
	for _, c := range bytes.ToUpper([]byte(reference)) {
		if c >= 'A' && c <= 'Z' && number <= mostColumns {
			number = 26*number + int(c-'A') + 1
		}
	}
	if number == 0 {
		return otherwise
	}
	return number - 1
}

// readCell reads the value of a cell. A formula's value is the result that was saved with it.
func (r *sheetReader) readCell(p *part, e element) (cell, error) {
	cellType := e.attribute("t")
	hasFormula := false
	r.value = r.value[:0]
	err := p.children(func(child element) (err error) {
		switch child.Name.Local {
		case "f":
			hasFormula = true
		case "v":
			if len(r.value) == 0 {
				r.value, err = p.appendText(r.value)
			}
		case "is":
			cellType = "inlineStr"
			r.value, err = p.appendRichText(r.value[:0])
		}
		return err
	})
	if err != nil {
		return cell{}, err
	}

	value := bytes.TrimSpace(r.value)
	switch {
	case cellType == "str" || cellType == "inlineStr" || cellType == "e":
		return cell{text: slices.Clone(unescape(r.value))}, nil
	case len(value) == 0 && hasFormula:
		return cell{kind: uncomputedCell}, nil
	case len(value) == 0:
		return cell{}, nil
	case cellType == "s":
		text, err := r.book.strings.get(value)
		return cell{text: text}, err
	case cellType == "b":
		return booleanCell(value), nil
	case cellType == "d":
		return r.book.isoCell(value, r.book.format(e.attribute("s"))), nil
	}
	return r.book.numericCell(value, r.book.format(e.attribute("s"))), nil
}
