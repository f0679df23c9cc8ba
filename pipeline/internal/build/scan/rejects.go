package scan

import (
	"bytes"
	"encoding/hex"
	"io"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/safecsv"
)

// RejectsKind tells a file of rejects, which may be replaced, from any other.
var RejectsKind = atomicfile.KindWithPrefix("a file of rejects", "input,line,reason")

// A rejectsFile is the CSV of --rejects. With no writer it does nothing.
type rejectsFile struct {
	w     io.Writer
	names []string // in the header that was written last
}

// startTable writes a header for a table's rejects, unless it is the same as the last.
func (f *rejectsFile) startTable(names []string) error {
	if f.w == nil || slices.Equal(names, f.names) {
		return nil
	}
	f.names = names
	csv := safecsv.NewWriter(f.w)
	csv.Write(append([]string{"input", "line", "reason"}, names...)...)
	return csv.Flush()
}

// A rejectsBuffer holds the rejects of one part until those of earlier parts are written.
type rejectsBuffer struct {
	to   io.Writer // or nil
	text bytes.Buffer
}

// add takes a skipped row.
func (b *rejectsBuffer) add(fileName string, line int64, why reason, fields [][]byte, geometry int) error {
	if b.to == nil {
		return nil
	}
	record := []string{fileName, strconv.FormatInt(line, 10), reasonNames[why]}
	for i, field := range fields {
		record = append(record, fieldText(field, i == geometry))
	}
	csv := safecsv.NewWriter(&b.text)
	csv.Write(record...)
	return csv.Flush()
}

// fieldText returns a field as it is written to CSV. A geometry that is binary is in hex.
func fieldText(field []byte, isGeometry bool) string {
	if isGeometry && (!utf8.Valid(field) || slices.Contains(field, 0)) {
		return hex.EncodeToString(field)
	}
	return parse.Label(field)
}

func (b *rejectsBuffer) pending() bool { return b.text.Len() > 0 }

func (b *rejectsBuffer) flush() error {
	if !b.pending() {
		return nil
	}
	_, err := b.text.WriteTo(b.to)
	return err
}
