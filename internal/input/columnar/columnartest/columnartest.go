// Package columnartest reads whole files a column at a time, for the tests of a typed format.
package columnartest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/twpayne/go-geom/encoding/wkb"
	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/densitile/densitile/internal/input/formattest"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/hints"
)

// mostFields ends the reading of a file that a fuzzer has made very long.
const mostFields = 1 << 20

// A Table is all that a format gave for a file.
type Table struct {
	*table.Header
	Rows  [][]string
	Hints *hints.List
}

// Read gives a file to a format, and asks for all its columns.
func Read(t testing.TB, format *table.Format, data []byte) (*Table, error) {
	t.Helper()
	source := formattest.File{Data: string(data)}.Source(t)
	opened, err := format.Open(source)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	read := &Table{Header: opened.Header(), Hints: source.Hints}
	return read, table.EachRow(opened, func(_ int64, fields [][]byte) error {
		if len(read.Rows)*(len(fields)+1) > mostFields {
			return errors.New("there are too many fields for a test")
		}
		read.Rows = append(read.Rows, formattest.Strings(fields))
		return nil
	})
}

// MustRead is Read for a file that is sound.
func MustRead(t testing.TB, format *table.Format, data []byte) *Table {
	t.Helper()
	read, err := Read(t, format, data)
	if err != nil {
		t.Fatal(err)
	}
	return read
}

// Refuses checks that a file fails with an error that has a phrase.
func Refuses(t testing.TB, format *table.Format, data []byte, phrase string) {
	t.Helper()
	if _, err := Read(t, format, data); err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("a file of %d bytes gives the error %v; want one with %q", len(data), err, phrase)
	}
}

// Fixture returns a file of the folder testdata.
func Fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Has checks the values of a column. WKB is compared as WKT.
func (r *Table) Has(t testing.TB, name string, want ...string) {
	t.Helper()
	column := slices.Index(r.Names, name)
	if column < 0 {
		t.Errorf("there is no column %q among %q", name, r.Names)
		return
	}
	var got []string
	for _, row := range r.Rows {
		got = append(got, asWKT(row[column]))
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s is %q; want %q", name, got, want)
	}
}

// asWKT returns any value that is not WKB as it is.
func asWKT(value string) string {
	shape, err := wkb.Unmarshal([]byte(value))
	if err != nil {
		return value
	}
	text, err := wkt.Marshal(shape)
	if err != nil {
		return value
	}
	return text
}
