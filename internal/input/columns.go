package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/words"
)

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
	lat, lon := strings.Index(name, "lat"), max(strings.Index(name, "lon"), strings.Index(name, "lng"))
	switch {
	case r.spec.Order != "":
		l.latitudeFirst = r.spec.Order == "latlon"
		return
	case lat >= 0 && lon >= 0:
		l.latitudeFirst = lat < lon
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
	used := l.used()
	for i, name := range l.names {
		isID := l.domain.Units != Pixels && slices.Contains([]string{"id", "fid", "ogcfid"}, plain(name))
		if name == "" || isID || slices.Contains(used, i) {
			continue
		}
		spare = append(spare, name)
		if l.categorical(i) {
			candidates = append(candidates, name)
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
