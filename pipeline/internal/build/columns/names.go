package columns

import (
	"slices"
	"strings"
	"unicode"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// A pair is something of x and something of y.
type pair [2]string

// The indices of a pair.
const (
	xAxis = iota
	yAxis
)

// The names that a position is found by when no flag gives it, the surest first.
// They are compared as table.Loose makes them.
var (
	usualPairs = []pair{
		{"lon", "lat"},
		{"lng", "lat"},
		{"long", "lat"},
		{"longitude", "latitude"},
		{"lon", "latitude"},
		{"longitude", "lat"},
		{"decimallongitude", "decimallatitude"},
		{"x", "y"},
		{"pointx", "pointy"},
	}
	// axisWords pair up longer names that are otherwise the same, as in pickup_longitude.
	axisWords = []pair{{"longitude", "latitude"}, {"long", "lat"}, {"lon", "lat"}, {"lng", "lat"}, {"x", "y"}}

	// sureGeometries mean nothing else, while the values of likelyGeometries must show what they are.
	sureGeometries   = []string{"geometry", "geom", "wkt", "thegeom", "wkb", "wkbgeometry"}
	likelyGeometries = []string{
		"shape", "latlon", "latlng", "latlong", "lonlat", "lnglat", "latitudelongitude", "longitudelatitude",
		"coordinates", "coords", "location", "geolocation", "position", "point",
	}
)

// NamesPosition reports whether a header has the position's columns: those that
// the flags name, or else some with usual names.
func (f *Flags) NamesPosition(header *table.Header) bool {
	has := func(name string) bool { return !parse.IsNumber(name) && len(header.ByName(name)) > 0 }
	switch {
	case f.Geometry != "":
		return has(f.Geometry)
	case f.X != "" && f.Y != "":
		return has(f.X) && has(f.Y)
	case f.X != "" || f.Y != "":
		return has(f.X + f.Y)
	}
	return header.Geometry != "" || namedPairs(header) != nil || namedGeometry(header) != ""
}

// firstPresent returns the first of some names that a column has, or "".
func firstPresent(header *table.Header, names ...string) string {
	for _, name := range names {
		if len(header.Matching(name, table.Loose)) > 0 {
			return name
		}
	}
	return ""
}

// namedPairs returns the names of the columns that may be x and y, the likeliest first.
func namedPairs(header *table.Header) []pair {
	for _, usual := range usualPairs {
		if firstPresent(header, usual[xAxis]) != "" && firstPresent(header, usual[yAxis]) != "" {
			return []pair{usual}
		}
	}
	for _, words := range axisWords {
		var pairs []pair
		for _, x := range header.Names {
			if y := withWordChanged(header, x, words[xAxis], words[yAxis]); y != "" {
				pairs = append(pairs, pair{x, y})
			}
		}
		if pairs != nil {
			return pairs
		}
	}
	return nil
}

// partner returns the column that goes with the one that a flag gives for an
// axis, as dropoff_lat goes with dropoff_lon; or "".
func partner(header *table.Header, given string, axis int) string {
	column, err := header.Find("", given)
	if err != nil {
		return ""
	}
	for _, words := range axisWords {
		if other := withWordChanged(header, header.Names[column], words[axis], words[1-axis]); other != "" {
			return other
		}
	}
	return ""
}

// withWordChanged returns the one column whose name is this name with a word changed,
// or "". The word may also be run on to the end of the name, unless it is one letter.
func withWordChanged(header *table.Header, name, from, to string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	whole := slices.Index(words, from)
	last := len(words) - 1
	switch {
	case whole >= 0:
		words[whole] = to
	case last >= 0 && len(from) > 1 && strings.HasSuffix(words[last], from):
		words[last] = strings.TrimSuffix(words[last], from) + to
	default:
		return ""
	}
	if found := header.Matching(strings.Join(words, ""), table.Loose); len(found) == 1 {
		return header.Names[found[0]]
	}
	return ""
}

// namedGeometry returns a usual name for geometries whose column holds some, or "".
func namedGeometry(header *table.Header) string {
	if name := firstPresent(header, sureGeometries...); name != "" {
		return name
	}
	for _, name := range likelyGeometries {
		for _, column := range header.Matching(name, table.Loose) {
			if slices.ContainsFunc(header.Values(column), isPosition) {
				return name
			}
		}
	}
	return ""
}

// isPosition reports whether a value is a sound geometry, or a pair of angles.
func isPosition(value string) bool {
	first, second, _ := parse.Pair([]byte(value))
	_, _, firstIsAngle := parse.Degrees(first)
	_, _, secondIsAngle := parse.Degrees(second)
	return firstIsAngle && secondIsAngle || new(parse.Geometry).Read([]byte(value)) == nil
}
