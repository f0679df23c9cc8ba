package columns

import (
	"math"
	"regexp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A candidate is two columns whose names suit a position, with their first rows.
type candidate struct {
	names pair
	rows  preview
}

func newCandidate(header *table.Header, names pair) candidate {
	x := header.ByName(names[xAxis])[0]
	y := header.ByName(names[yAxis])[0]
	return candidate{names: names, rows: previewColumns(header, x, y, parse.EitherMark)}
}

func (c candidate) isNamed(pattern *regexp.Regexp) bool {
	return pattern.MatchString(table.Loose(c.names[xAxis]))
}

func (c candidate) hasWord(word string) bool { return slices.Contains(wordsOf(c.names[xAxis]), word) }

// choosePair returns the likeliest two columns that the rows do not speak against, and hints at any rival.
func (p *Planner) choosePair(header *table.Header) (chosen pair, found bool) {
	pairs := namedPairs(header)
	if len(pairs) == 0 {
		return pair{}, false
	}
	var fitting []candidate
	for _, names := range pairs {
		if c := newCandidate(header, names); c.fits(p.flags.Coordinates) {
			fitting = append(fitting, c)
		}
	}
	if len(fitting) == 0 { // The rows will say what is wrong with the first, unless a geometry will do.
		return pairs[0], namedGeometry(header) == ""
	}

	best := fitting[0]
	shapes, hasShapes := geometryCandidate(header, p.flags.Coordinates)
	if hasShapes && !best.isNamed(longitudeName) && !best.hasWord("x") {
		return pair{}, false // Beside a geometry, v1 and v2 are only values.
	}
	isRival := func(other candidate) bool { return other.rivals(best, p.flags.Coordinates) }
	if i := slices.IndexFunc(fitting, isRival); i >= 0 {
		rival := fitting[i].names
		p.hints.Add("the position is %s and %s; for another, give --x %s --y %s",
			best.names[xAxis], best.names[yAxis], rival[xAxis], rival[yAxis])
	} else if hasShapes && isRival(shapes) {
		p.hints.Add("the position is %s and %s; for another, give --geometry %s",
			best.names[xAxis], best.names[yAxis], shapes.names[xAxis])
	}
	return best.names, true
}

// geometryCandidate returns the column that is named like a geometry, as both
// of a candidate's names, if its rows could be the coordinates that are expected.
func geometryCandidate(header *table.Header, expected Coordinates) (c candidate, found bool) {
	columns := header.ByName(namedGeometry(header))
	if len(columns) == 0 {
		return candidate{}, false
	}
	plan := Plan{Header: header, Geometry: columns[0], LatitudeFirst: true}
	name := plan.Name(plan.Geometry)
	c = candidate{names: pair{name, name}, rows: plan.preview()}
	return c, len(c.rows.points) > 0 && c.fits(expected)
}

// fits reports whether the rows could be the coordinates that are expected. No rows at all could.
func (c candidate) fits(expected Coordinates) bool {
	switch {
	case len(c.rows.points) == 0:
		return c.rows.unreadable == 0
	case expected.AreLengths():
		return c.rows.count(cannotBeDegrees) > 0
	case expected.Units == point.Degrees && !c.isNamed(scaledName) && !c.isNamed(embeddingName):
		return c.rows.count(mayBeDegrees) > 0
	}
	return true
}

// rivals reports whether a user could have meant this candidate, and would then get another picture.
func (c candidate) rivals(chosen candidate, expected Coordinates) bool {
	const sameValue = 1e-3
	areClose := func(a, b orb.Point) bool { return math.Hypot(a[0]-b[0], a[1]-b[1]) < sameValue }
	if len(c.rows.points) == 0 || slices.EqualFunc(c.rows.points, chosen.rows.points, areClose) {
		return false
	}
	// Beside a longitude and a latitude, speed_x and speed_y are no position.
	isOnMap := expected.InDegrees() && chosen.isNamed(longitudeName)
	return !isOnMap || c.isNamed(longitudeName)
}
