package input

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"
)

// openWorkbook reads the sheet that --layer names, or the one that has positions.
func (r *Reader) openWorkbook(path string) (t table, err error) {
	book, err := excelize.OpenFile(path, excelize.Options{RawCellValue: true, TmpDir: r.spec.TempDir, UnzipSizeLimit: 4 << 30})
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be read: %w", err)
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, book.Close())
		}
	}()
	if properties, _ := book.GetWorkbookProps(); properties.Date1904 != nil && *properties.Date1904 && slices.ContainsFunc(r.spec.Classes, cutsDates.MatchString) {
		return nil, errors.New("the workbook counts its dates from 1904; save it as CSV")
	}
	sheets := book.GetSheetList()
	starts, located := map[string]sheetStart{}, []string{}
	for _, sheet := range sheets {
		if starts[sheet], err = r.sniffSheet(book, sheet); err != nil {
			return nil, err
		}
		if starts[sheet].score == namesColumns {
			located = append(located, sheet)
		}
	}
	if len(located) > 0 && r.spec.Layer == "" {
		sheets = located
	}
	sheet, err := r.chooseLayer("sheet", sheets)
	if err != nil {
		return nil, err
	}
	start := starts[sheet]
	if start.first == nil {
		return nil, errEmpty
	}
	h := newHeader(start.first, start.named, "row")
	h.sample = nil // It is read again.
	return newSequential(h, func(yield func(record, error) bool) {
		err := eachRow(book, sheet, func(line int64, row []string) bool {
			if line < start.line || line == start.line && start.named {
				return true
			}
			fields := make([][]byte, min(len(row), len(h.names))) // Cells beyond the table are notes.
			for i := range fields {
				fields[i] = []byte(row[i])
			}
			return yield(record{line, fields}, nil)
		})
		if err != nil {
			yield(record{}, err)
		}
	}, book.Close)
}

var cutsDates = regexp.MustCompile(`:(year|month|weekday)$`)

// A sheetStart is where a sheet's table begins.
type sheetStart struct {
	line  int64
	first []string
	named bool
	score int
}

func (r *Reader) sniffSheet(book *excelize.File, sheet string) (best sheetStart, err error) {
	var rows [][]string
	var lines []int64
	widest := 0
	err = eachRow(book, sheet, func(line int64, row []string) bool {
		rows, lines, widest = append(rows, row), append(lines, line), max(widest, len(row))
		return len(rows) < mostTitleLines
	})
	for i, row := range rows {
		rows[i] = append(row, make([]string, widest-len(row))...)
	}
	for i, row := range rows {
		named, score := r.judge(rows[i:min(i+sniffedRows, len(rows))])
		if score > best.score || i == 0 {
			best = sheetStart{lines[i], row, named, score}
		}
	}
	return best, err
}

// eachRow visits the rows that are not blank, for as long as visit returns true.
func eachRow(book *excelize.File, sheet string, visit func(line int64, row []string) bool) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return err
	}
	defer rows.Close()
	for line := int64(1); rows.Next(); line++ {
		row, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return fmt.Errorf("row %d: %w", line, err)
		}
		if slices.ContainsFunc(row, func(cell string) bool { return cell != "" }) && !visit(line, row) {
			return nil
		}
	}
	return rows.Error()
}
