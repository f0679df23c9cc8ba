package columns

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// positionNames are the names of x and y, or else that of a geometry. One that is unknown is "".
type positionNames struct {
	x, y, geometry string
}

func (p *Planner) findPosition(plan *Plan) (err error) {
	header := plan.Header
	names := p.namePosition(header)
	if names.geometry != "" {
		if plan.Geometry, err = header.Find("--geometry", names.geometry); err != nil {
			return err
		}
		plan.LatitudeFirst = p.isLatitudeFirst(plan)
		return nil
	}

	if names.x == "" || names.y == "" {
		return fmt.Errorf("no columns are named like lon and lat, x and y, or geometry; give --x and --y two of: %s",
			words.List(header.Names))
	}
	if plan.X, err = header.Find("--x", names.x); err != nil {
		return err
	}
	if plan.Y, err = header.Find("--y", names.y); err != nil {
		return err
	}
	if plan.X == plan.Y {
		return fmt.Errorf("--x and --y are both the column %q; for a pair in one column, give --geometry",
			plan.Name(plan.X))
	}
	return nil
}

// namePosition takes the position from the flags, and guesses what they leave open.
func (p *Planner) namePosition(header *table.Header) positionNames {
	x, y := p.flags.X, p.flags.Y
	switch {
	case p.flags.Geometry != "":
		return positionNames{geometry: p.flags.Geometry}
	case x == "" && y == "":
		return p.guessPosition(header)
	case y == "":
		y = partner(header, x, xAxis)
	case x == "":
		x = partner(header, y, yAxis)
	}
	if x != "" && y != "" {
		return positionNames{x: x, y: y}
	}
	if pairs := namedPairs(header); pairs != nil {
		return positionNames{x: cmp.Or(x, pairs[0][xAxis]), y: cmp.Or(y, pairs[0][yAxis])}
	}
	if !header.Named {
		return p.guessByNumbers(header, x, y)
	}
	return positionNames{
		x: cmp.Or(x, firstPresent(header, "lon", "lng", "longitude", "x")),
		y: cmp.Or(y, firstPresent(header, "lat", "latitude", "y")),
	}
}

// guessPosition finds the position with no help from the flags.
func (p *Planner) guessPosition(header *table.Header) positionNames {
	if declared := header.Geometry; declared != "" {
		if slices.Contains(header.Names, declared+".x") { // GeoParquet's native points
			return positionNames{x: declared + ".x", y: declared + ".y"}
		}
		return positionNames{geometry: declared}
	}
	if pairs := namedPairs(header); pairs != nil {
		first := pairs[0]
		if len(pairs) > 1 {
			p.hints.Add("the position is %s and %s; for another, give --x %s --y %s",
				first[xAxis], first[yAxis], pairs[1][xAxis], pairs[1][yAxis])
		}
		return positionNames{x: first[xAxis], y: first[yAxis]}
	}
	if !header.Named {
		return p.guessByNumbers(header, "", "")
	}
	return positionNames{geometry: namedGeometry(header)}
}

// guessByNumbers fills in x and y with the first columns that hold numbers,
// passing over whole ones, such as ids, if two others have fractions.
func (p *Planner) guessByNumbers(header *table.Header, x, y string) positionNames {
	var numeric, fractional []string
	for column, name := range header.Names {
		values := header.Values(column)
		if len(values) == 0 || !parse.IsNumber(values[0]) || name == x || name == y {
			continue
		}
		numeric = append(numeric, name)
		if strings.ContainsAny(strings.Join(values, ""), ".,") {
			fractional = append(fractional, name)
		}
	}
	candidates := numeric
	if len(fractional) >= 2 {
		candidates = fractional
	}
	candidates = append(candidates, "1", "2") // With too few numbers, the rows will say what is wrong.
	if x == "" {
		x = candidates[0]
		candidates = candidates[1:]
	}
	y = cmp.Or(y, candidates[0])
	p.hints.Add("there is no header, so column %s was taken as x (longitude) and column %s as y; "+
		"--x and --y choose others", x, y)
	return positionNames{x: x, y: y}
}

// isLatitudeFirst settles the order of a pair in one field: by the flag, the
// column's name, a value that no latitude has, or custom.
func (p *Planner) isLatitudeFirst(plan *Plan) bool {
	if p.flags.Order != "" {
		return p.flags.Order == "latlon"
	}
	name := plan.Name(plan.Geometry)
	loose := table.Loose(name)
	latitudeAt := strings.Index(loose, "lat")
	longitudeAt := max(strings.Index(loose, "lon"), strings.Index(loose, "lng"))
	if latitudeAt >= 0 && longitudeAt >= 0 {
		return latitudeAt < longitudeAt
	}

	values := plan.Header.Values(plan.Geometry)
	if len(values) == 0 || !p.flags.inDegrees() || isGeometry(values[0]) {
		return false
	}
	for _, value := range values {
		firstText, secondText, _ := parse.Pair([]byte(value))
		first, axis, _ := parse.Degrees(firstText)
		second, _, _ := parse.Degrees(secondText)
		if axis != parse.NoAxis || math.Abs(first) > 90 || math.Abs(second) > 90 {
			return math.Abs(first) <= 90
		}
	}
	if values[0][0] == '[' { // A JSON list follows GeoJSON.
		p.hints.Add("%s was read as longitude, latitude; if it is the reverse, give --order latlon", name)
		return false
	}
	p.hints.Add("%s was read as latitude, longitude; if it is the reverse, give --order lonlat", name)
	return true
}

// isGeometry reports whether a value is meant as WKT, WKB or GeoJSON, sound or not.
func isGeometry(value string) bool {
	return !errors.Is(new(parse.Geometry).Read([]byte(value)), parse.ErrNotGeometry)
}
