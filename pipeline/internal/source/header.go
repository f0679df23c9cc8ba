package source

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/store"
)

// The names that a column is found by when no flag gives it, the surest first.
var (
	usualX     = []string{"lon", "lng", "longitude", "long", "x"}
	usualY     = []string{"lat", "latitude", "y"}
	usualClass = []string{"class", "category", "label"}
)

// fewValues is the most distinct values that a column is guessed to be a class with.
const fewValues = 64

// A header names the columns of a table, and keeps its first rows for guessing.
type header struct {
	names  []string
	named  bool // false if the file has no header, and the names are numbers
	sample [][]string
}

// newHeader takes the first record as the names, unless it starts like a point.
func newHeader(first []string) header {
	if len(first) < 2 || !isNumber(first[0]) || !isNumber(first[1]) {
		return header{names: first, named: true}
	}
	h := header{sample: [][]string{first}}
	for i := range first {
		h.names = append(h.names, strconv.Itoa(i+1))
	}
	return h
}

// attributeName says what to call a column that is one of n attributes.
func (h header) attributeName(column, n int) string {
	switch {
	case h.named:
		return h.names[column]
	case n == 1:
		return usualClass[0]
	}
	return "column" + h.names[column]
}

// columns holds the place in a record of each field that is read.
type columns struct {
	names   []string
	x, y    int
	weight  int // or -1
	classes []int
	needed  int // the fewest fields that hold all of these
	// roles has one for each column, unless a column has two.
	roles []role
}

// A role is what a column is read as.
type role uint8

const (
	xRole role = iota
	yRole
	weightRole
	textRole
)

func (c *columns) assignRoles() {
	roles := slices.Repeat([]role{textRole}, len(c.names))
	for r, column := range [...]int{xRole: c.x, yRole: c.y, weightRole: c.weight} {
		if column < 0 {
			continue
		}
		if roles[column] != textRole || slices.Contains(c.classes, column) {
			return
		}
		roles[column] = role(r)
	}
	c.roles = roles
}

func (h header) resolve(spec Spec) (c columns, err error) {
	c = columns{names: h.names, weight: -1}
	if !h.named {
		spec.X, spec.Y = cmp.Or(spec.X, "1"), cmp.Or(spec.Y, "2")
	}
	if c.x, err = h.coordinate("--x", spec.X, usualX); err != nil {
		return c, err
	}
	if c.y, err = h.coordinate("--y", spec.Y, usualY); err != nil {
		return c, err
	}
	if c.x == c.y {
		return c, fmt.Errorf("--x and --y are both the column %q", h.names[c.x])
	}
	if spec.Weight != "" {
		if c.weight, err = h.find("--weight", spec.Weight); err != nil {
			return c, err
		}
	}
	if len(spec.Classes) > store.MaxAttributes {
		return c, fmt.Errorf("%d --class columns are over the limit of %d", len(spec.Classes), store.MaxAttributes)
	}
	for _, name := range spec.Classes {
		i, err := h.find("--class", name)
		if err != nil {
			return c, err
		}
		if slices.Contains(c.classes, i) {
			return c, fmt.Errorf("--class names the column %q twice", h.names[i])
		}
		c.classes = append(c.classes, i)
	}
	c.needed = 1 + slices.Max(append([]int{c.x, c.y, c.weight}, c.classes...))
	c.assignRoles()
	return c, nil
}

func (h header) coordinate(flag, name string, usual []string) (int, error) {
	if name = cmp.Or(name, h.firstOf(usual)); name == "" {
		return 0, fmt.Errorf("no column is named %s; give %s one of: %s", strings.Join(usual, ", "), flag, words.List(h.names))
	}
	return h.find(flag, name)
}

// firstOf returns the first of the names that a column has, or "".
func (h header) firstOf(names []string) string {
	for _, name := range names {
		if len(h.matching(name, strings.EqualFold)) > 0 {
			return name
		}
	}
	return ""
}

// find looks for a column by its exact name, in any letter case, then by number.
func (h header) find(flag, name string) (int, error) {
	found := h.matching(name, func(a, b string) bool { return a == b })
	if len(found) == 0 {
		found = h.matching(name, strings.EqualFold)
	}
	if len(found) > 1 {
		return 0, fmt.Errorf("columns %d and %d are both named %q; give %s the number of one", found[0]+1, found[1]+1, name, flag)
	}
	if len(found) == 1 {
		return found[0], nil
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(h.names) {
		return n - 1, nil
	}
	return 0, fmt.Errorf("%s: there is no column %q; %s", flag, name, words.Choices(name, h.names))
}

func (h header) matching(name string, equal func(a, b string) bool) (found []int) {
	for i, column := range h.names {
		if equal(column, name) {
			found = append(found, i)
		}
	}
	return found
}

// guessClass picks the class column when none is given: one with a usual name,
// or the only spare column if it looks categorical. Failing that it has a hint.
func (h header) guessClass(spec Spec) (classes, hints []string, err error) {
	if name := h.firstOf(usualClass); name != "" {
		return []string{name}, nil, nil
	}
	used, err := h.resolve(spec)
	if err != nil {
		return nil, nil, err
	}
	var spare int
	var candidates []string
	for i, name := range h.names {
		if i == used.x || i == used.y || i == used.weight || name == "" {
			continue
		}
		if spare++; h.categorical(i) {
			candidates = append(candidates, name)
		}
	}
	switch {
	case len(candidates) == 0:
		return nil, nil, nil
	case spare == 1:
		return candidates, nil, nil
	}
	return nil, []string{"all points are one class; to colour them, give --class one of: " + words.List(candidates)}, nil
}

// categorical reports whether a column holds labels: words or whole numbers
// that repeat, or a few words.
func (h header) categorical(column int) bool {
	distinct := map[string]bool{}
	numeric := true
	for _, row := range h.sample {
		if column >= len(row) || row[column] == "" {
			continue
		}
		v, ok := parseNumber([]byte(row[column]))
		if ok && v != math.Trunc(v) {
			return false
		}
		distinct[row[column]], numeric = true, numeric && ok
	}
	few, repeats := len(distinct) <= fewValues, 2*len(distinct) <= len(h.sample)
	if numeric {
		return len(distinct) > 0 && few && repeats
	}
	return few || repeats
}
