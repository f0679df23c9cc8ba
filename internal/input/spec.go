package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/densitile/densitile/internal/text/words"
)

// A Spec is the flags that say how to read. Columns are given by name or by
// number from 1, and what is empty is detected.
type Spec struct {
	X, Y, Geometry string
	Classes        []string // each COLUMN or COLUMN:CUT
	ClassColumns   []string
	Weight         string
	Measures       []string

	Domain Domain
	// Stated is true if Domain.Units comes from the user, and overrides what a file declares.
	Stated bool

	Format, Delimiter, Decimal, Encoding string
	Order, DateOrder, Layer              string
	NoHeader                             bool

	Strict  bool
	TempDir string
	// Stream, if not nil, is what the path "-" reads, and StreamName what it is called.
	Stream     io.Reader
	StreamName string
	Progress   func(stage string, done, total int64)
}

// formats has the values of --format.
var formats = []string{"csv", "json", "parquet", "xlsx", "gpkg", "buffers"}

func formatNamed(name string) string {
	name = strings.ToLower(name)
	return cmp.Or(map[string]string{
		"tsv": "csv", "geojson": "json", "jsonl": "json", "ndjson": "json", "geojsonl": "json", "geoparquet": "parquet", "geopackage": "gpkg",
	}[name], name)
}

// check refuses flags that have no meaning.
func (s *Spec) check() error {
	for _, flag := range []struct {
		name, value string
		valid       []string
	}{
		{"--format", formatNamed(s.Format), formats},
		{"--decimal", s.Decimal, []string{".", ",", "point", "comma"}},
		{"--order", s.Order, []string{"latlon", "lonlat"}},
		{"--date-order", s.DateOrder, []string{"dmy", "mdy"}},
	} {
		if flag.value != "" && !slices.Contains(flag.valid, flag.value) {
			return fmt.Errorf("%s %s is unknown; %s", flag.name, flag.value, words.Choices(flag.value, flag.valid))
		}
	}
	_, err := htmlindex.Get(cmp.Or(s.Encoding, "utf-8"))
	switch {
	case err != nil:
		return fmt.Errorf("--encoding %s is unknown; try utf-8, utf-16le, windows-1252, windows-1251, gbk or shift_jis", s.Encoding)
	case s.Delimiter != "" && delimiterNamed(s.Delimiter) == 0:
		return fmt.Errorf("--delimiter %q is not one character, or tab or space", s.Delimiter)
	case s.Geometry != "" && s.X+s.Y != "":
		return errors.New("give --geometry or --x and --y, not both")
	case s.Weight != "" && len(s.ClassColumns) > 0:
		return errors.New("--class-columns hold the counts, so leave out --weight")
	case len(s.Measures) > 0 && (len(s.ClassColumns) > 0 || s.Domain.Units == Pixels):
		return errors.New("--measure needs a row for each point, and these rows are counts of several")
	}
	return nil
}
