package gtfs

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// eachRow visits the rows of CSV that are not blank. Their fields are the required columns and then the optional ones.
func eachRow(text io.Reader, required, optional []string, visit func(line int64, fields []string) error) error {
	reader := csv.NewReader(text)
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = true
	reader.ReuseRecord = true

	var columns []int // nil until the header is read
	fields := make([]string, len(required)+len(optional))
	for {
		record, err := reader.Read()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return table.ReadError(err)
		case !slices.ContainsFunc(record, isFilled):
		case columns == nil:
			columns, err = findColumns(record, required, optional)
		default:
			for i, column := range columns {
				fields[i] = ""
				if column >= 0 && column < len(record) {
					fields[i] = strings.TrimSpace(record[column])
				}
			}
			line, _ := reader.FieldPos(0)
			err = visit(int64(line), fields)
		}
		if err != nil {
			return err
		}
	}
}

func isFilled(field string) bool { return strings.TrimSpace(field) != "" }

// findColumns returns the place of each name in a header, or -1 for an optional one that it lacks.
func findColumns(header, required, optional []string) ([]int, error) {
	if strings.Contains(strings.TrimSpace(strings.Join(header, ",")), "\r") { // The whole file has been read as one line.
		return nil, errors.New("its lines end in a lone CR; save it with LF or CRLF, as GTFS requires")
	}
	var columns []int
	for i, name := range slices.Concat(required, optional) {
		column := slices.IndexFunc(header, func(has string) bool { return table.Loose(has) == table.Loose(name) })
		if column < 0 && i < len(required) {
			return nil, fmt.Errorf("GTFS needs a column %s, and the header, split at commas, has: %s", name, words.List(header))
		}
		columns = append(columns, column)
	}
	return columns, nil
}
