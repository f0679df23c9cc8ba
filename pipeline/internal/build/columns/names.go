package columns

import (
	"regexp"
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
	axisWords = []pair{
		{"longitude", "latitude"}, {"long", "lat"}, {"lon", "lat"}, {"lng", "lat"}, {"x", "y"},
		{"longitudee7", "latitudee7"}, {"lnge7", "late7"}, {"lone7", "late7"},
		{"longitudee6", "latitudee6"}, {"lnge6", "late6"}, {"lone6", "late6"},
		{"longitud", "latitud"}, {"längengrad", "breitengrad"},
		{"longitudine", "latitudine"}, //nolint:misspell // It is Italian.
		{"долгота", "широта"}, {"经度", "纬度"}, {"経度", "緯度"}, {"경도", "위도"},
		{"easting", "northing"}, {"eastings", "northings"}, {"rechtswert", "hochwert"},
		{"xcoord", "ycoord"}, {"coordx", "coordy"}, {"xcoordinate", "ycoordinate"}, {"utmx", "utmy"}, {"utme", "utmn"},
	}
	// numberedAxes come before the number of an embedding's axis, as in UMAP_1. Pandas writes the bare number.
	numberedAxes = []string{"umap", "xumap", "tsne", "xtsne", "pacmap", "phate", "pc", "pca", "xpca", "dim", "v", ""}

	// sureGeometries mean nothing else, while the values of likelyGeometries must show what they are.
	sureGeometries   = []string{"geometry", "geom", "wkt", "thegeom", "wkb", "wkbgeometry"}
	likelyGeometries = []string{
		"shape", "latlon", "latlng", "latlong", "lonlat", "lnglat", "latitudelongitude", "longitudelatitude",
		"coordinates", "coords", "location", "geolocation", "position", "point",
	}
)

// What the loose name of a column of x says of its values.
var (
	longitudeName = regexp.MustCompile(`lon|lng|längengrad|долгота|经度|経度|경도`)
	embeddingName = regexp.MustCompile(`^x?(umap|tsne|pacmap|phate)|(umap|tsne)[x\d]$|^x?pca?\d$`)
	// scaledName has the power of ten that degrees are multiplied by, as in Google's longitudeE7.
	scaledName = regexp.MustCompile(`(?:lon|lng|longitude)e([67])$`)
)

// NamesPosition reports whether a header has the position's columns: those that
// the flags name, or else some with usual names.
func (f *Flags) NamesPosition(header *table.Header) bool {
	has := func(name string) bool { return !parse.IsNumber(name) && len(header.ByName(name)) > 0 }
	switch {
	case len(f.Dimensions) > 0:
		return !slices.ContainsFunc(f.Dimensions, func(name string) bool { return !has(name) })
	case f.Geometry != "":
		return has(f.Geometry)
	case f.X != "" && f.Y != "":
		return has(f.X) && has(f.Y)
	case f.X != "" || f.Y != "":
		return has(f.X + f.Y)
	}
	hasWordyPair := slices.ContainsFunc(namedPairs(header), func(names pair) bool { return has(names[xAxis]) })
	return header.Geometry != "" || hasWordyPair || namedGeometry(header) != ""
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

// looseNames has the names of a header's columns by their loose forms.
type looseNames map[string][]string

func looseNamesOf(header *table.Header) looseNames {
	names := looseNames{}
	for _, name := range header.Names {
		loose := table.Loose(name)
		names[loose] = append(names[loose], name)
	}
	return names
}

// spell returns the name of the column that has a loose name. If several have, it leaves
// the name loose, for Header.Find to choose by letter case or to refuse.
func (names looseNames) spell(loose string) string {
	if len(names[loose]) == 1 {
		return names[loose][0]
	}
	return loose
}

// namedPairs returns the names of the columns that may be x and y, the likeliest first.
func namedPairs(header *table.Header) []pair {
	if !header.Named {
		return nil
	}
	names := looseNamesOf(header)
	var pairs []pair
	add := func(x, y string) {
		if !slices.Contains(pairs, pair{x, y}) {
			pairs = append(pairs, pair{x, y})
		}
	}
	addIfPresent := func(x, y string) bool {
		present := names[x] != nil && names[y] != nil
		if present {
			add(names.spell(x), names.spell(y))
		}
		return present
	}

	for _, usual := range usualPairs {
		addIfPresent(usual[xAxis], usual[yAxis])
	}
	for _, words := range axisWords {
		for _, x := range header.Names {
			if y := names.withWordChanged(x, words[xAxis], words[yAxis]); y != "" {
				add(x, y)
			}
		}
	}
	for _, stem := range numberedAxes {
		if !addIfPresent(stem+"0", stem+"1") && stem != "" {
			addIfPresent(stem+"1", stem+"2")
		}
	}
	return pairs
}

// partner returns the column that goes with the one that a flag gives for an
// axis, as dropoff_lat goes with dropoff_lon; or "".
func partner(header *table.Header, given string, axis int) string {
	column, err := header.Find("", given)
	if err != nil {
		return ""
	}
	name := header.Names[column]
	names := looseNamesOf(header)
	for _, words := range axisWords {
		if other := names.withWordChanged(name, words[axis], words[1-axis]); other != "" {
			return other
		}
	}
	for _, named := range namedPairs(header) {
		if named[axis] == name {
			return named[1-axis]
		}
	}
	return ""
}

// withWordChanged returns the one column whose name is this name with a word changed,
// or "". The word may also be run on to the end of the name, unless it is one letter.
func (names looseNames) withWordChanged(name, from, to string) string {
	words := wordsOf(name)
	joined := strings.Join(words, "")
	switch whole := slices.Index(words, from); {
	case whole >= 0:
		words[whole] = to
		joined = strings.Join(words, "")
	case len(from) > 1 && strings.HasSuffix(joined, from):
		joined = strings.TrimSuffix(joined, from) + to
	default:
		return ""
	}
	if len(names[joined]) == 1 {
		return names[joined][0]
	}
	return ""
}

// wordsOf splits a name into its runs of letters and digits, in lower case.
func wordsOf(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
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
	return firstIsAngle && secondIsAngle || isShape(value)
}

// isShape reports whether a value is sound WKT, WKB or GeoJSON.
func isShape(value string) bool { return new(parse.Geometry).Read([]byte(value)) == nil }
