package input

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/densitile/densitile/internal/input/parse"
)

// The names that a column is found by when no flag gives it, the surest first.
// Letter case and all but letters and digits are ignored.
var (
	usualPairs = [][2]string{
		{"lon", "lat"}, {"lng", "lat"}, {"long", "lat"}, {"longitude", "latitude"}, {"lon", "latitude"}, {"longitude", "lat"},
		{"decimallongitude", "decimallatitude"}, {"x", "y"}, {"pointx", "pointy"},
	}
	// Within longer names these pair up when the rest is the same, as in pickup_longitude.
	usualParts    = [][2]string{{"longitude", "latitude"}, {"long", "lat"}, {"lon", "lat"}, {"lng", "lat"}, {"x", "y"}}
	usualGeometry = []string{
		"geometry", "geom", "wkt", "thegeom", "wkb", "wkbgeometry", "shape", "latlon", "latlng", "latlong", "lonlat", "lnglat",
		"latitudelongitude", "longitudelatitude", "coordinates", "coords", "location", "geolocation", "position", "point",
	}
	usualClass = []string{"class", "category", "label"}
)

// surelyGeometry is how many of usualGeometry mean nothing else.
const surelyGeometry = 6

// usual returns the first of the names that a column has, or "".
func (h *header) usual(names []string) string {
	for _, name := range names {
		if len(h.matching(name, plain)) > 0 {
			return name
		}
	}
	return ""
}

// pairs returns the names of the columns that may be x and y, the likeliest first.
func (h *header) pairs() (pairs [][2]string) {
	for _, pair := range usualPairs {
		if h.usual(pair[:1]) != "" && h.usual(pair[1:]) != "" {
			return [][2]string{pair}
		}
	}
	for _, parts := range usualParts {
		for _, name := range h.names {
			if other := h.swapped(name, parts[0], parts[1]); other != "" {
				pairs = append(pairs, [2]string{name, other})
			}
		}
		if pairs != nil {
			break
		}
	}
	return pairs
}

// partner returns the column that goes with the one that a flag gives for an
// axis (0 is x), as dropoff_lat goes with dropoff_lon; or "".
func (h *header) partner(given string, axis int) string {
	if column, err := h.find("", given); err == nil {
		for _, parts := range usualParts {
			if other := h.swapped(h.names[column], parts[axis], parts[1-axis]); other != "" {
				return other
			}
		}
	}
	return ""
}

// swapped returns the one column whose name is this with a word changed, or "".
// The word may also be run on to the end of the name, unless it is one letter.
func (h *header) swapped(name, from, to string) string {
	tokens := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if i := slices.Index(tokens, from); i >= 0 {
		tokens[i] = to
	} else if last := len(tokens) - 1; last >= 0 && len(from) > 1 && strings.HasSuffix(tokens[last], from) {
		tokens[last] = strings.TrimSuffix(tokens[last], from) + to
	} else {
		return ""
	}
	if found := h.matching(strings.Join(tokens, ""), plain); len(found) == 1 {
		return h.names[found[0]]
	}
	return ""
}

// namesPlace reports whether these names include those of the position.
func (h *header) namesPlace(spec *Spec) bool {
	has := func(name string) bool { return !parse.IsNumber(name) && len(h.byName(name)) > 0 }
	if spec.X+spec.Y+spec.Geometry != "" {
		return has(spec.Geometry) || has(spec.X) && (spec.Y == "" || has(spec.Y)) || spec.X == "" && has(spec.Y)
	}
	return h.pairs() != nil || h.usualGeometry() != ""
}

// usualGeometry returns a usual name for geometries whose column holds some, or "".
func (h *header) usualGeometry() string {
	isShape := func(value string) bool {
		first, second, _ := parse.Pair([]byte(value))
		_, _, firstIsAngle := parse.Degrees(first)
		_, _, secondIsAngle := parse.Degrees(second)
		return firstIsAngle && secondIsAngle || new(parse.Geometry).Read([]byte(value)) == nil
	}
	for i, name := range usualGeometry {
		for _, column := range h.matching(name, plain) {
			if i < surelyGeometry || slices.ContainsFunc(h.values(column), isShape) {
				return name
			}
		}
	}
	return ""
}

// categorical reports whether a column holds labels: words or whole numbers
// that repeat, or a few words.
func (h *header) categorical(column int) bool {
	const fewValues = 64
	distinct := map[string]bool{}
	numeric := true
	for _, value := range h.values(column) {
		v, verdict := parse.Number([]byte(value), parse.Either)
		if verdict == parse.Valid && v != math.Trunc(v) {
			return false
		}
		distinct[value], numeric = true, numeric && verdict == parse.Valid
	}
	few, repeats := len(distinct) <= fewValues, 2*len(distinct) <= len(h.sample)
	if numeric {
		return len(distinct) > 0 && few && repeats
	}
	return few || repeats
}

// mark finds a column's decimal mark from its own numbers, or else from those of the rest.
func (h *header) mark(column int) parse.Mark {
	if !h.localised {
		return parse.Point
	}
	seen := h.marksIn(column)
	for other := 0; other < len(h.names) && len(seen) == 0; other++ {
		seen = h.marksIn(other)
	}
	switch {
	case seen[parse.Comma] && !seen[parse.Point]:
		return parse.Comma
	case seen[parse.Point] && !seen[parse.Comma]:
		return parse.Point
	case len(seen) == 0 && !h.semicolons && !slices.ContainsFunc(h.values(column), func(v string) bool { return strings.Contains(v, ",") }):
		return parse.Point
	}
	return parse.Unknown
}

// marksIn returns the decimal marks that some number in a column must have.
func (h *header) marksIn(column int) map[parse.Mark]bool {
	seen := map[parse.Mark]bool{}
	for _, value := range h.values(column) {
		if mark := parse.Evidence([]byte(value)); mark != parse.Unknown {
			seen[mark] = true
		}
	}
	return seen
}
