// Package safecsv writes CSV that is safe to open in a spreadsheet.
package safecsv

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

// A Writer is a csv.Writer that puts an apostrophe before any text that a
// spreadsheet would run as a formula. Numbers are left as they are.
type Writer struct {
	// Escape, if not nil, rewrites each field first.
	Escape func(string) string

	csv    *csv.Writer
	record []string // reused by each Write
}

// NewWriter returns a Writer, which must be flushed.
func NewWriter(w io.Writer) *Writer { return &Writer{csv: csv.NewWriter(w)} }

// Write adds a record. An error is kept for Flush.
func (w *Writer) Write(fields ...string) {
	w.record = w.record[:0]
	for _, field := range fields {
		if w.Escape != nil {
			field = w.Escape(field)
		}
		if isFormula(field) {
			field = "'" + field
		}
		w.record = append(w.record, field)
	}
	_ = w.csv.Write(w.record)
}

// isFormula reports whether a spreadsheet might run a field. Some ignore the white space before a formula.
func isFormula(field string) bool {
	field = strings.TrimLeft(field, " \t\r\n")
	if field == "" {
		return false
	}
	return strings.ContainsAny(field[:1], "=+-@") && !isNumber(field)
}

// isNumber reports whether text is a number with digits. ParseFloat also takes "-Inf", which a spreadsheet would run.
func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && strings.ContainsAny(text, "0123456789")
}

// Flush writes what is buffered, and returns the first error.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}
