// Package xlsx reads one sheet of an Excel workbook.
package xlsx

import (
	"errors"
	"fmt"
	"iter"

	"github.com/xuri/excelize/v2"

	"github.com/densitile/densitile/internal/input/table"
)

// Format is an Excel workbook.
var Format = &table.Format{
	Name:      "xlsx",
	Title:     "xlsx",
	Endings:   []string{"xlsx"},
	ZipMember: "xl/workbook.xml",
	Matches:   table.Signature("PK\x03\x04"),
	Open:      open,
}

const maxUnzipped = 4 << 30

func open(source *table.Source) (table.Table, error) {
	path, err := source.OnDisk()
	if err != nil {
		return nil, err
	}
	options := excelize.Options{RawCellValue: true, TmpDir: source.TempDir, UnzipSizeLimit: maxUnzipped}
	book, err := excelize.OpenFile(path, options)
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be read: %w", err)
	}
	start, err := chooseSheet(book, source.Options)
	if err != nil {
		return nil, errors.Join(err, book.Close())
	}
	header := table.NewHeader(start.cells, start.named, "row")
	properties, _ := book.GetWorkbookProps() // Without any, dates count from 1900.
	header.DaysFrom1904 = properties.Date1904 != nil && *properties.Date1904
	return table.Sequential(header, records(book, start), book.Close)
}

// A row is the cells of a sheet's row, and its number from 1.
type row struct {
	number int64
	cells  []string
}

// A start is the row at which a sheet's table begins.
type start struct {
	row
	sheet string
	named bool // whether the row is a header
	score table.Score
}

// chooseSheet returns the start of the sheet that --layer names, or of the one that has positions.
func chooseSheet(book *excelize.File, options *table.Options) (start, error) {
	sheets := book.GetSheetList()
	starts := map[string]start{}
	var withPositions []string
	for _, sheet := range sheets {
		found, err := findStart(book, sheet, options)
		if err != nil {
			return start{}, err
		}
		starts[sheet] = found
		if found.score == table.NamesPosition {
			withPositions = append(withPositions, sheet)
		}
	}
	if len(withPositions) > 0 && options.Layer == "" {
		sheets = withPositions
	}
	sheet, err := options.ChooseLayer("sheet", sheets)
	if err != nil {
		return start{}, err
	}
	if starts[sheet].cells == nil {
		return start{}, table.ErrEmpty
	}
	return starts[sheet], nil
}

func findStart(book *excelize.File, sheet string, options *table.Options) (start, error) {
	var numbers []int64
	var top [][]string
	widest := 0
	for r, err := range rows(book, sheet) {
		if err != nil {
			return start{}, err
		}
		numbers = append(numbers, r.number)
		top = append(top, r.cells)
		widest = max(widest, len(r.cells))
		if len(top) == table.MostTitleRows {
			break
		}
	}
	for i, cells := range top {
		top[i] = append(cells, make([]string, widest-len(cells))...)
	}

	var best start
	for i, cells := range top {
		score, named := options.ScoreStart(top[i:min(i+table.ScoredRows, len(top))])
		if i == 0 || score > best.score {
			best = start{row: row{numbers[i], cells}, sheet: sheet, named: named, score: score}
		}
	}
	return best, nil
}

// records yields the rows of data from a start down.
func records(book *excelize.File, from start) iter.Seq2[table.Record, error] {
	first := from.number
	if from.named {
		first++
	}
	return func(yield func(table.Record, error) bool) {
		for r, err := range rows(book, from.sheet) {
			if err == nil && r.number < first {
				continue
			}
			fields := make([][]byte, min(len(r.cells), len(from.cells))) // Cells beyond the table are notes.
			for i := range fields {
				fields[i] = []byte(r.cells[i])
			}
			if !yield(table.Record{Line: r.number, Fields: fields}, err) {
				return
			}
		}
	}
}

// rows yields the rows of a sheet that are not blank. An error is the last that it yields.
func rows(book *excelize.File, sheet string) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		reader, err := book.Rows(sheet)
		if err != nil {
			yield(row{}, err)
			return
		}
		defer reader.Close()
		for number := int64(1); reader.Next(); number++ {
			cells, err := reader.Columns(excelize.Options{RawCellValue: true})
			if err != nil {
				yield(row{}, fmt.Errorf("row %d: %w", number, err))
				return
			}
			if table.Width(cells) > 0 && !yield(row{number, cells}, nil) {
				return
			}
		}
		if err := reader.Error(); err != nil {
			yield(row{}, err)
		}
	}
}
