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
	csv    *csv.Writer
	fields []string
}

// NewWriter returns a Writer, which must be flushed.
func NewWriter(w io.Writer) *Writer { return &Writer{csv: csv.NewWriter(w)} }

// Write adds a record. An error is kept for Flush.
func (w *Writer) Write(fields ...string) {
	w.fields = w.fields[:0]
	for _, field := range fields {
		if start := strings.TrimLeft(field, " \t\r\n"); start != "" && strings.ContainsAny(start[:1], "=+-@") && !isNumber(start) {
			field = "'" + field
		}
		w.fields = append(w.fields, field)
	}
	_ = w.csv.Write(w.fields)
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && strings.ContainsAny(text, "0123456789")
}

// Flush writes what is buffered, and returns the first error.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}
