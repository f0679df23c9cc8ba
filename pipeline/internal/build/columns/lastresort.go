package columns

import (
	"regexp"
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// These match loose names that are too vague to go by unless no column has a usual one.
var (
	// The group is what follows the axis, as in lonWGS84 and latWGS84.
	vagueLongitude = regexp.MustCompile(`^x?(?:longitude?|long|lon|lng)(.*)$`)
	vagueLatitude  = regexp.MustCompile(`^y?(?:latitude?|lat)(.*)$`)
	// vaguePair is the name of a column whose two numbers may be a position.
	vaguePair = regexp.MustCompile(`geo|gps|coord|koord|location|position|point|centroid|latl|lonlat|lnglat`)
)

// guessByValues finds the position of a table that has no usual names for one. It may find none.
func (p *Planner) guessByValues(header *table.Header) positionNames {
	if names, found := vaguelyNamedPair(header); found {
		return positionNames{x: names[xAxis], y: names[yAxis]}
	}
	var shapes, pairs []string
	for column, name := range header.Names {
		values := header.Values(column)
		if mostAre(values, isShape) {
			shapes = append(shapes, name)
		} else if vaguePair.MatchString(table.Loose(name)) && mostAre(values, isPosition) {
			pairs = append(pairs, name)
		}
	}
	found := slices.Concat(shapes, pairs)
	if len(found) == 0 {
		return positionNames{}
	}
	if len(found) > 1 {
		p.hints.Add("the position is %s; for another, give --geometry %s", found[0], found[1])
	}
	return positionNames{geometry: found[0]}
}

// vaguelyNamedPair returns two columns of degrees whose names start like longitude and latitude, and end alike.
func vaguelyNamedPair(header *table.Header) (names pair, found bool) {
	latitudes := map[string]int{} // by the end of the name
	for y, name := range header.Names {
		if match := vagueLatitude.FindStringSubmatch(table.Loose(name)); match != nil {
			latitudes[match[1]] = y
		}
	}
	for x, name := range header.Names {
		match := vagueLongitude.FindStringSubmatch(table.Loose(name))
		if match == nil {
			continue
		}
		y, hasLatitude := latitudes[match[1]]
		if hasLatitude && previewColumns(header, x, y, parse.EitherMark).mostly(mayBeDegrees) {
			return pair{name, header.Names[y]}, true
		}
	}
	return pair{}, false
}

// mostAre reports whether over half of some values pass a test.
func mostAre(values []string, passes func(string) bool) bool {
	count := 0
	for _, value := range values {
		if passes(value) {
			count++
		}
	}
	return 2*count > len(values)
}
