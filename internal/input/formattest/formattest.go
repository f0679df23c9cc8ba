// Package formattest reads bytes through one format, for the format's own tests.
package formattest

import (
	"bufio"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/hints"
)

// A File is what a test gives a format.
type File struct {
	Data string
	// Sidecars has the files beside it, by ending.
	Sidecars map[string]string
	Options  table.Options
	// Asked are the columns that flags would name.
	Asked []string
}

// Source returns the file as a format is given it.
func (f File) Source(t testing.TB) *table.Source {
	f.Options.Hints = new(hints.List)
	return &table.Source{
		Options:  &f.Options,
		Name:     "input",
		Stream:   bufio.NewReaderSize(strings.NewReader(f.Data), 64<<10),
		Progress: func(int64) {},
		OnDisk: func() (string, error) {
			path := filepath.Join(t.TempDir(), "input")
			return path, os.WriteFile(path, []byte(f.Data), 0o600)
		},
		Sidecar: func(ending string) (io.ReadCloser, error) {
			data, ok := f.Sidecars[ending]
			if !ok {
				return nil, fs.ErrNotExist
			}
			return io.NopCloser(strings.NewReader(data)), nil
		},
	}
}

// A Result is all that a format has made of a file.
type Result struct {
	*table.Header
	Hints []string
	rows  [][]string
}

// Read reads the whole file.
func (f File) Read(t testing.TB, format *table.Format) (*Result, error) {
	source := f.Source(t)
	opened, err := format.Open(source)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	result := &Result{Header: opened.Header()}
	for _, name := range f.Asked {
		if _, err := result.Find("--class", name); err != nil {
			return nil, err
		}
	}
	err = table.EachRow(opened, func(_ int64, fields [][]byte) error {
		result.rows = append(result.rows, Strings(fields))
		return nil
	})
	result.Hints = source.Hints.All()
	return result, err
}

// Strings copies the fields of a row.
func Strings(fields [][]byte) []string {
	row := make([]string, len(fields))
	for i, field := range fields {
		row[i] = string(field)
	}
	return row
}

// MustRead is Read for a file that must be recognised and read.
func (f File) MustRead(t testing.TB, format *table.Format) *Result {
	t.Helper()
	if !format.Matches(f.Source(t)) {
		t.Fatalf("the file is not recognised as %s", format.Title)
	}
	result, err := f.Read(t, format)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// IsRefused checks that reading the file fails with an error that has a phrase.
func (f File) IsRefused(t testing.TB, format *table.Format, phrase string) {
	t.Helper()
	if _, err := f.Read(t, format); err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("the error is %v; want one with %q", err, phrase)
	}
}

// Rows returns some columns of every row, joined with bars. WKB is given as WKT.
func (r *Result) Rows(t testing.TB, columns ...string) (rows []string) {
	t.Helper()
	for _, row := range r.rows {
		var fields []string
		for _, name := range columns {
			column := slices.Index(r.Names, name)
			if column < 0 {
				t.Fatalf("there is no column %q among %q", name, r.Names)
			}
			fields = append(fields, readable(row[column]))
		}
		rows = append(rows, strings.Join(fields, "|"))
	}
	return rows
}

// HasRows checks Rows for the columns that a line such as "name|time" lists.
func (r *Result) HasRows(t testing.TB, columns string, want ...string) {
	t.Helper()
	if got := r.Rows(t, strings.Split(columns, "|")...); !slices.Equal(got, want) {
		t.Errorf("%s are\n%q; want\n%q", columns, got, want)
	}
}

func readable(field string) string {
	shape, err := wkb.Unmarshal([]byte(field))
	if err != nil {
		return field
	}
	if polygons, ok := shape.(orb.MultiPolygon); ok && len(polygons) == 1 {
		shape = polygons[0]
	}
	return wkt.MarshalString(shape)
}
