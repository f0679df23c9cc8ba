package columns

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// A preview is the positions of a table's first rows, in the file's own coordinates. Guesses are
// tested against it. It leaves out 0, 0, which stands for "unknown" in any system.
type preview struct {
	points []orb.Point
	// unreadable counts the rows that have something else than numbers for a position.
	unreadable int
}

func (v *preview) add(p orb.Point) {
	if p != (orb.Point{}) {
		v.points = append(v.points, p)
	}
}

func (v *preview) addFields(xField, yField []byte, mark parse.Mark) {
	if parse.IsMissing(xField) || parse.IsMissing(yField) {
		return
	}
	x, xIsNumber := previewNumber(xField, mark)
	y, yIsNumber := previewNumber(yField, mark)
	if xIsNumber && yIsNumber {
		v.add(orb.Point{x, y})
	} else {
		v.unreadable++
	}
}

func previewNumber(field []byte, mark parse.Mark) (v float64, ok bool) {
	if v, status := parse.Number(field, mark); status == parse.Valid {
		return v, true
	}
	v, _, ok = parse.Degrees(field)
	return v, ok
}

// previewColumns reads a preview from two columns.
func previewColumns(header *table.Header, x, y int, mark parse.Mark) preview {
	var v preview
	for _, row := range header.Preview {
		if max(x, y) < len(row) {
			v.addFields([]byte(row[x]), []byte(row[y]), mark)
		}
	}
	return v
}

// preview reads the positions that the plan gives. One point stands for each geometry.
func (plan *Plan) preview() preview {
	if plan.Geometry == None {
		return previewColumns(plan.Header, plan.X, plan.Y, plan.Marks[plan.X])
	}
	var v preview
	var shape parse.Geometry
	for _, value := range plan.Header.Values(plan.Geometry) {
		x, y, isPair := parse.Pair([]byte(value))
		switch isShape := shape.Read([]byte(value)) == nil; {
		case isShape && len(shape.Points) > 0:
			v.add(shape.Points[0])
		case isShape && len(shape.Polygons) > 0:
			v.add(shape.Polygons[0][0][0])
		case isShape && len(shape.Lines) > 0:
			v.add(shape.Lines[0][0])
		case isPair && plan.LatitudeFirst:
			v.addFields(y, x, parse.EitherMark)
		case isPair:
			v.addFields(x, y, parse.EitherMark)
		}
	}
	return v
}

// count returns how many of the points pass a test.
func (v preview) count(passes func(orb.Point) bool) int {
	count := 0
	for _, p := range v.points {
		if passes(p) {
			count++
		}
	}
	return count
}

// mostly reports whether over half of the points pass a test.
func (v preview) mostly(passes func(orb.Point) bool) bool { return 2*v.count(passes) > len(v.points) }

// distinct returns how many different points pass a test. A placeholder such as 999, 999 counts once.
func (v preview) distinct(passes func(orb.Point) bool) int {
	seen := map[orb.Point]bool{}
	for _, p := range v.points {
		if passes(p) {
			seen[p] = true
		}
	}
	return len(seen)
}

func swapped(p orb.Point) orb.Point { return orb.Point{p[1], p[0]} }

func isLonLat(p orb.Point) bool { return p[0] >= -180 && p[0] <= 360 && math.Abs(p[1]) <= 90 }

// mayBeDegrees reports whether a point is a longitude and a latitude, in either order.
func mayBeDegrees(p orb.Point) bool { return isLonLat(p) || isLonLat(swapped(p)) }

func cannotBeDegrees(p orb.Point) bool { return !mayBeDegrees(p) }

// IsOnlyLatLon reports whether a point can be degrees only if x is its latitude.
func IsOnlyLatLon(p orb.Point) bool { return !isLonLat(p) && isLonLat(swapped(p)) }

func isOnlyLonLat(p orb.Point) bool { return IsOnlyLatLon(swapped(p)) }
