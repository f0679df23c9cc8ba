package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/pipeline/internal/parse"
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
	if names, _ := l.attributes(); len(names) > dtile.MaxAttributes {
		return nil, fmt.Errorf("%d attributes are over the limit of %d", len(names), dtile.MaxAttributes)
	} else if slices.Sort(names); len(slices.Compact(slices.Clone(names))) < len(names) {
		return nil, fmt.Errorf("two attributes would have one name: %s", words.List(names))
	}
	l.needed = 1 + slices.Max(l.used())
	l.findMarks(spec.Decimal)
	l.assignRoles()
	return l, nil
}

func (l *layout) used() []int {
	all := slices.Concat([]int{l.x, l.y, l.geometry, l.weight}, l.classes, l.wide, l.measures)
	return slices.Compact(slices.DeleteFunc(slices.Sorted(slices.Values(all)), func(column int) bool { return column < 0 }))
}

// namePosition returns the names of x and y, or else that of a geometry, as far as they can be found.
func (r *Reader) namePosition(l *layout) (x, y, geometry string) {
	x, y, geometry = r.spec.X, r.spec.Y, r.spec.Geometry
	if x != "" && y == "" {
		y = l.partner(x, 0)
	} else if x == "" && y != "" {
		x = l.partner(y, 1)
	}
	neither, declared := x+y == "", l.header.geometry
	switch pairs := l.pairs(); {
	case geometry != "", x != "" && y != "":
	case neither && declared != "" && slices.Contains(l.names, declared+".x"): // GeoParquet's native points
		x, y = declared+".x", declared+".y"
	case neither && declared != "":
		geometry = declared
	case pairs != nil:
		x, y = cmp.Or(x, pairs[0][0]), cmp.Or(y, pairs[0][1])
		if neither && len(pairs) > 1 {
			r.hint("the position is %s and %s; for another, give --x %s --y %s", x, y, pairs[1][0], pairs[1][1])
		}
	case !l.named:
		x, y = l.firstNumbers(x, y)
		r.hint("there is no header, so column %s was taken as x (longitude) and column %s as y; --x and --y choose others", x, y)
	case neither:
		geometry = l.usualGeometry()
	default:
		x, y = cmp.Or(x, l.usual([]string{"lon", "lng", "longitude", "x"})), cmp.Or(y, l.usual([]string{"lat", "latitude", "y"}))
	}
	return x, y, geometry
}

func (r *Reader) findPosition(l *layout) (err error) {
	x, y, geometry := r.namePosition(l)
	if geometry != "" {
		if l.geometry, err = l.find("--geometry", geometry); err == nil {
			r.findOrder(l)
		}
		return err
	}
	if x == "" || y == "" {
		return fmt.Errorf("no columns are named like lon and lat, x and y, or geometry; give --x and --y two of: %s", words.List(l.names))
	}
	if l.x, err = l.find("--x", x); err != nil {
		return err
	}
	if l.y, err = l.find("--y", y); err == nil && l.x == l.y {
		return fmt.Errorf("--x and --y are both the column %q; for a pair in one column, give --geometry", l.names[l.x])
	}
	return err
}

// firstNumbers fills in x and y with the first columns that hold numbers,
// passing over whole ones, such as ids, if two others have fractions.
func (l *layout) firstNumbers(x, y string) (_, _ string) {
	var numeric, fractional []string
	for column, name := range l.names {
		if values := l.values(column); len(values) > 0 && parse.IsNumber(values[0]) && name != x && name != y {
			if numeric = append(numeric, name); strings.ContainsAny(strings.Join(values, ""), ".,") {
				fractional = append(fractional, name)
			}
		}
	}
	if len(fractional) >= 2 {
		numeric = fractional
	}
	numeric = append(numeric, "1", "2")
	if x == "" {
		x, numeric = numeric[0], numeric[1:]
	}
	return x, cmp.Or(y, numeric[0])
}

// findOrder settles which of a pair in one field is the latitude: by the flag,
// the column's name, a value that no latitude has, or custom.
func (r *Reader) findOrder(l *layout) {
	name, values := plain(l.names[l.geometry]), l.values(l.geometry)
	if lat, lon := strings.Index(name, "lat"), max(strings.Index(name, "lon"), strings.Index(name, "lng")); r.spec.Order != "" || lat >= 0 && lon >= 0 {
		l.latitudeFirst = r.spec.Order == "latlon" || r.spec.Order == "" && lat < lon
		return
	}
	if len(values) == 0 || l.domain.Units != Degrees || !errors.Is(new(parse.Geometry).Read([]byte(values[0])), parse.ErrNotGeometry) {
		return
	}
	for _, value := range values {
		first, second, _ := parse.Pair([]byte(value))
		a, axis, _ := parse.Degrees(first)
		b, _, _ := parse.Degrees(second)
		if axis != parse.NoAxis || max(a, -a, b, -b) > 90 {
			l.latitudeFirst = max(a, -a) <= 90
			return
		}
	}
	if l.latitudeFirst = values[0][0] != '['; l.latitudeFirst { // A JSON list follows GeoJSON.
		r.hint("%s was read as latitude, longitude; if it is the reverse, give --order lonlat", l.names[l.geometry])
	} else {
		r.hint("%s was read as longitude, latitude; if it is the reverse, give --order latlon", l.names[l.geometry])
	}
}

// findUnits honours the coordinate system that a file declares, unless the user has stated one.
func (r *Reader) findUnits(l *layout) error {
	if l.geometry >= 0 && l.crs == "" {
		var first parse.Geometry
		if values := l.values(l.geometry); len(values) > 0 && first.Read([]byte(values[0])) == nil && first.SRID != 0 {
			l.crs = fmt.Sprint("EPSG:", first.SRID)
		}
	}
	// What a file declares is of its geometry, and not of other columns that hold coordinates.
	applies := l.geometry >= 0 || strings.HasPrefix(l.names[l.x], l.header.geometry+".")
	if r.spec.Stated || l.crs == "" || !applies {
		return nil
	}
	units, err := unitsOf(l.crs)
	l.domain.Units = units
	return err
}

// A foreignCRS is a coordinate system that is neither of the two that are read.
type foreignCRS string

func (c foreignCRS) Error() string {
	return fmt.Sprintf("its coordinates are in %s, not EPSG:4326 or EPSG:3857", string(c))
}

func unitsOf(crs string) (Units, error) {
	switch code := strings.ToUpper(crs[strings.LastIndexAny(crs, ":/")+1:]); code {
	case "4326", "4979", "CRS84", "CRS84H":
		return Degrees, nil
	case "3857", "900913", "102100":
		return Metres, nil
	}
	return 0, foreignCRS(crs)
}

// chooseClasses reads the --class flags. With none, it takes a column with a
// usual name, or the only spare one if it looks categorical, or leaves a hint.
func (r *Reader) chooseClasses(l *layout) (cuts []*cut, err error) {
	cuts = []*cut{}
	for _, flag := range r.spec.Classes {
		c, err := r.newCut(flag, l.header)
		if err != nil {
			return nil, err
		}
		cuts = append(cuts, c)
	}
	if len(cuts)+len(l.wide) > 0 {
		return cuts, nil
	}
	var spare, candidates []string
	for i, name := range l.names {
		if !slices.Contains(l.used(), i) && name != "" && (l.domain.Units == Pixels || !slices.Contains([]string{"id", "fid", "ogcfid"}, plain(name))) {
			if spare = append(spare, name); l.categorical(i) {
				candidates = append(candidates, name)
			}
		}
	}
	switch name := l.usual(usualClass); {
	case l.domain.Units == Pixels: // Whatever was grouped by is a class.
		candidates = spare
	case name != "":
		candidates = []string{name}
	case len(spare) > 1 && len(candidates) > 0:
		r.hint("all points are one class; to colour them, give --class one of: %s", words.List(candidates))
		candidates = nil
	}
	for _, name := range candidates {
		cuts = append(cuts, &cut{column: name})
	}
	return cuts, nil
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

func (l *layout) assignRoles() {
	roles := slices.Repeat([]role{textRole}, len(l.names))
	for r, column := range [...]int{xRole: l.x, yRole: l.y, weightRole: l.weight} {
		if column < 0 {
			continue
		}
		if mark := l.marks[column]; roles[column] != textRole || slices.Contains(l.classes, column) || slices.Contains(l.measures, column) ||
			mark != parse.Point && mark != parse.Either {
			return
		}
		roles[column] = role(r)
	}
	if l.geometry < 0 && len(l.wide) == 0 {
		l.roles = roles
	}
}
