package input

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/words"
)

// A header names the columns of a table, and keeps its first rows for guessing.
type header struct {
	names  []string
	named  bool   // false if the file has no header, and the names are numbers
	unit   string // what rows are numbered as
	sample [][]string

	// What the file declares, if anything:
	geometry string // the column
	crs      string // such as "EPSG:4326"

	// localised is true if numbers were written for people, and may have decimal commas.
	localised, semicolons bool
	// open is true if later rows may have columns that the first do not.
	open bool
}

func newHeader(first []string, named bool, unit string) *header {
	h := &header{named: named, unit: unit, names: make([]string, len(first))}
	for i, name := range first {
		if h.names[i] = strconv.Itoa(i + 1); named {
			h.names[i], _, _ = parse.Label([]byte(name))
		}
	}
	if !named {
		h.sample = [][]string{first}
	} else if len(first) > 1 && strings.HasPrefix(first[0], "#") && len(first[0]) > 1 { // as NumPy writes it
		h.names[0] = strings.TrimSpace(h.names[0][1:])
	}
	return h
}

// plain keeps the letters and digits of a name, in lower case.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func (h *header) matching(name string, form func(string) string) (found []int) {
	for i, column := range h.names {
		if form(column) == form(name) && form(name) != "" {
			found = append(found, i)
		}
	}
	return found
}

// byName looks for the columns with a name: exactly, in any letter case, then loosely.
func (h *header) byName(name string) (found []int) {
	name, _, _ = parse.Label([]byte(name))
	for _, form := range []func(string) string{strings.Clone, strings.ToLower, plain} {
		if found = h.matching(name, form); len(found) > 0 {
			break
		}
	}
	return found
}

// find returns the column that a flag names or numbers.
func (h *header) find(flag, name string) (int, error) {
	switch found := h.byName(name); {
	case len(found) > 1:
		return 0, fmt.Errorf("columns %d and %d are both named %q; give %s the number of one", found[0]+1, found[1]+1, name, flag)
	case len(found) == 1:
		return found[0], nil
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(h.names) {
		return n - 1, nil
	}
	if h.open && len(h.sample) >= sampleRows { // The table checks at its end that the column came.
		h.names = append(h.names, name)
		return len(h.names) - 1, nil
	}
	return 0, fmt.Errorf("%s: there is no column %q; %s", flag, name, words.Choices(name, h.names))
}

// values returns a column of the sample, without the empty fields.
func (h *header) values(column int) (values []string) {
	for _, row := range h.sample {
		if column < len(row) && row[column] != "" {
			values = append(values, row[column])
		}
	}
	return values
}
