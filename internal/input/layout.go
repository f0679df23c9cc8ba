package input

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// A layout is the place of each field that is read in one table, and how it is read.
type layout struct {
	*header
	domain Domain

	x, y, geometry, weight  int // -1 if not read
	classes, wide, measures []int
	cuts                    []*cut // one for each class
	marks                   []parse.Mark
	latitudeFirst           bool // of a pair in one field

	needed int // the fewest fields that hold all that is read
	// roles has one for each column, if the fast paths can read the table.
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

// resolve matches the spec to a table.
func (r *Reader) resolve(h *header) (l *layout, err error) {
	spec := &r.spec
	l = &layout{header: h, domain: spec.Domain, x: -1, y: -1, geometry: -1, weight: -1}
	if err := r.findPosition(l); err != nil {
		return nil, err
	}
	if err := r.findUnits(l); err != nil {
		return nil, err
	}
	find := func(flag string, names ...string) (columns []int) {
		for _, name := range names {
			column, problem := h.find(flag, name)
			if problem == nil && slices.Contains(columns, column) {
				problem = fmt.Errorf("%s names the column %q twice", flag, h.names[column])
			}
			columns, err = append(columns, column), cmp.Or(err, problem)
		}
		return columns
	}
	if weight := spec.Weight; weight != "" || l.domain.Units == Pixels && len(spec.ClassColumns) == 0 && h.usual([]string{"count"}) != "" {
		l.weight = find("--weight", cmp.Or(weight, "count"))[0]
	}
	l.wide, l.measures = find("--class-columns", spec.ClassColumns...), find("--measure", spec.Measures...)
	if r.cuts == nil && err == nil {
		r.cuts, err = r.chooseClasses(l)
	}
	for _, c := range r.cuts {
		l.classes, l.cuts = append(l.classes, find("--class", c.column)...), append(l.cuts, c)
	}
	if err != nil {
		return nil, err
	}
	names, _ := l.attributes()
	if len(names) > dtile.MaxAttributes {
		return nil, fmt.Errorf("%d attributes are over the limit of %d", len(names), dtile.MaxAttributes)
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(names))); len(distinct) < len(names) {
		return nil, fmt.Errorf("two attributes would have one name: %s", words.List(names))
	}
	l.needed = 1 + slices.Max(l.used())
	l.findMarks(spec.Decimal)
	l.assignRoles()
	return l, nil
}

// used returns the columns that are read, in order.
func (l *layout) used() []int {
	all := slices.Concat([]int{l.x, l.y, l.geometry, l.weight}, l.classes, l.wide, l.measures)
	return slices.Compact(slices.DeleteFunc(slices.Sorted(slices.Values(all)), func(column int) bool { return column < 0 }))
}

// attributes returns the name and the cut of each. That of a wide table comes first.
func (l *layout) attributes() (names []string, cuts []*cut) {
	names = []string{}
	if len(l.wide) > 0 {
		names, cuts = append(names, usualClass[0]), append(cuts, new(cut))
	}
	for i, column := range l.classes {
		name := l.names[column]
		switch {
		case slices.Index(l.classes, column) < i || slices.Contains(l.classes[i+1:], column): // as in date:month and date:hour
			name = cmp.Or(l.cuts[i].kind, name)
		case !l.named && len(l.classes) == 1:
			name = usualClass[0]
		case !l.named:
			name = "column" + name
		}
		names, cuts = append(names, name), append(cuts, l.cuts[i])
	}
	return names, cuts
}

func (l *layout) namesOf(columns []int) (names []string) {
	for _, column := range columns {
		names = append(names, l.names[column])
	}
	return names
}

func (l *layout) axisNames() (names [2]string) {
	if l.named && l.x >= 0 {
		copy(names[:], l.namesOf([]int{l.x, l.y}))
	}
	return names
}

func (l *layout) findMarks(flag string) {
	stated := map[string]parse.Mark{".": parse.Point, "point": parse.Point, ",": parse.Comma, "comma": parse.Comma}[flag]
	l.marks = make([]parse.Mark, len(l.names))
	for _, column := range l.used() {
		if l.marks[column] = stated; stated == parse.Unknown {
			l.marks[column] = l.mark(column)
		}
		if (column == l.x || column == l.y) && l.domain.Units == Degrees { // No angle has thousands.
			l.marks[column] = parse.Either
		}
	}
}

// assignRoles opens the fast paths to a table whose x, y and weight are plain numbers, and are read as nothing else.
func (l *layout) assignRoles() {
	if l.geometry >= 0 || len(l.wide) > 0 {
		return
	}
	roles := slices.Repeat([]role{textRole}, len(l.names))
	for r, column := range [...]int{xRole: l.x, yRole: l.y, weightRole: l.weight} {
		if column < 0 {
			continue
		}
		shared := roles[column] != textRole || slices.Contains(l.classes, column) || slices.Contains(l.measures, column)
		if mark := l.marks[column]; shared || mark != parse.Point && mark != parse.Either {
			return
		}
		roles[column] = role(r)
	}
	l.roles = roles
}
