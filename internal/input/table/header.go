package table

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/words"
)

// PreviewRows is how many rows a Header keeps.
const PreviewRows = 1000

// A Header names the columns of a table, and keeps its first rows to guess from.
type Header struct {
	Names []string
	// Named is false if the file has no header. Names are then the numbers from 1.
	Named bool
	// Unit is what rows are numbered as: "line", "row" or "record".
	Unit string
	// Preview is the first rows, trimmed. They are fed like all the others.
	Preview [][]string

	// Geometry is the column that the file declares to be its geometry, or "".
	Geometry string
	// System is the coordinate system that the file declares for its geometries, in any form
	// that crs.Parse reads. Systems has it by column where each has its own. A point that a file
	// stores as two numbers is the columns NAME.x and NAME.y, and its Geometry is NAME.
	System  string
	Systems map[string]string
	// Class is the column that the format has the rows coloured by unless a flag says otherwise, or "".
	Class string
	// Unreadable says why columns that the file has are left out of Names.
	Unreadable map[string]error
	// InUTC has the columns whose times, though written with no zone, are instants in UTC.
	InUTC map[string]bool
	// Zones has the zone that the file's writer showed such a column in, if the file says.
	Zones map[string]string

	// Localised is true if numbers were written for people, and so may have
	// decimal commas. Semicolons between the fields make that likelier.
	Localised  bool
	Semicolons bool
	// Open is true if later rows may have columns that the preview does not.
	Open bool
}

// NewHeader returns the header of a table whose first row is given. If named is
// false that row is data, and only counts the columns.
func NewHeader(first []string, named bool, unit string) *Header {
	h := &Header{Named: named, Unit: unit, Names: make([]string, len(first))}
	for i, name := range first {
		if named {
			h.Names[i] = parse.Label([]byte(name))
		} else {
			h.Names[i] = strconv.Itoa(i + 1)
		}
	}
	// NumPy writes its header as a comment: "# x,y". A lone "#" is a column of row numbers.
	if named && len(first) > 1 && len(first[0]) > 1 && first[0][0] == '#' {
		h.Names[0] = strings.TrimSpace(h.Names[0][1:])
	}
	return h
}

// Texts copies the fields of a row as trimmed strings, for a preview.
func Texts(fields [][]byte) []string {
	row := make([]string, len(fields))
	for i, field := range fields {
		row[i] = string(bytes.TrimSpace(field))
	}
	return row
}

// Loose returns the letters and digits of a name in lower case, so that
// "Point X" and "point_x" are the same.
func Loose(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Matching returns the columns whose names equal name once both are normalised.
func (h *Header) Matching(name string, normalise func(string) string) []int {
	wanted := normalise(name)
	if wanted == "" {
		return nil
	}
	var found []int
	for i, column := range h.Names {
		if normalise(column) == wanted {
			found = append(found, i)
		}
	}
	return found
}

// ByName returns the columns with a name: exactly, or else in any letter case, or else loosely.
func (h *Header) ByName(name string) []int {
	name = parse.Label([]byte(name))
	exact := func(name string) string { return name }
	for _, normalise := range []func(string) string{exact, strings.ToLower, Loose} {
		if found := h.Matching(name, normalise); len(found) > 0 {
			return found
		}
	}
	return nil
}

// Find returns the column that a flag names, or numbers from 1. An Open header
// gains a name that it lacks, and its table fails at the end if no row had it.
func (h *Header) Find(flag, name string) (int, error) {
	found := h.ByName(name)
	if len(found) == 1 {
		return found[0], nil
	}
	if len(found) > 1 {
		return 0, fmt.Errorf("columns %d and %d are both named %q; give %s the number of one",
			found[0]+1, found[1]+1, name, flag)
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(h.Names) {
		return number - 1, nil
	}
	if err := h.Unreadable[name]; err != nil {
		return 0, err
	}
	if h.Open && len(h.Preview) >= PreviewRows {
		h.Names = append(h.Names, name)
		return len(h.Names) - 1, nil
	}
	return 0, fmt.Errorf("%s: there is no column %q; %s", flag, name, words.Choices(name, h.Names))
}

// AddGeometry adds a last column for the shapes of a format that keeps them apart from its attributes.
// It returns the column's name, which no attribute has.
func (h *Header) AddGeometry() string {
	name := "geometry"
	for slices.Contains(h.Names, name) {
		name += "_"
	}
	h.Names = append(h.Names, name)
	return name
}

// Values returns a column of the preview, without its empty fields.
func (h *Header) Values(column int) []string {
	var values []string
	for _, row := range h.Preview {
		if column < len(row) && row[column] != "" {
			values = append(values, row[column])
		}
	}
	return values
}
