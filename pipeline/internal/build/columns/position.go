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
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// positionNames are the names of x and y, or else that of a geometry. One that is unknown is "".
type positionNames struct {
	x, y, geometry string
	// orderIsGuess is true if x and y could be the other way round.
	orderIsGuess bool
}

func (p *Planner) findPosition(plan *Plan) (err error) {
	header := plan.Header
	names := p.namePosition(header)
	if names.geometry != "" {
		if plan.Geometry, err = header.Find("--geometry", names.geometry); err != nil {
			return err
		}
		p.findOrder(plan)
		return nil
	}

	if names.x == "" || names.y == "" {
		return fmt.Errorf("no columns are named like lon and lat, x and y, or geometry; "+
			"give --x and --y two of: %s (or --geometry one)", words.List(header.Names))
	}
	plan.OrderIsGuess = names.orderIsGuess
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
	if chosen, found := p.choosePair(header); found {
		isLongitude := longitudeName.MatchString(table.Loose(chosen[xAxis]))
		return positionNames{x: chosen[xAxis], y: chosen[yAxis], orderIsGuess: !isLongitude}
	}
	if !header.Named {
		return p.guessByNumbers(header, "", "")
	}
	if name := namedGeometry(header); name != "" {
		return positionNames{geometry: name}
	}
	return p.guessByValues(header)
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
	orderIsGuess := x == "" && y == ""
	if orderIsGuess && len(numeric) < 2 {
		if names := p.guessByValues(header); names.geometry != "" {
			return names
		}
	}
	candidates := numeric
	if len(fractional) >= 2 && p.flags.Coordinates.Units != point.Pixels {
		candidates = fractional
	}
	candidates = append(candidates, "1", "2") // With too few numbers, the rows will say what is wrong.
	if x == "" {
		x = candidates[0]
		candidates = candidates[1:]
	}
	y = cmp.Or(y, candidates[0])
	return positionNames{x: x, y: y, orderIsGuess: orderIsGuess}
}

// findOrder settles the order of a pair in one field: by the flag, the
// column's name, a value that no latitude has, or custom.
func (p *Planner) findOrder(plan *Plan) {
	name := plan.Name(plan.Geometry)
	loose := table.Loose(name)
	latitudeAt := strings.Index(loose, "lat")
	longitudeAt := max(strings.Index(loose, "lon"), strings.Index(loose, "lng"))
	values := plan.Header.Values(plan.Geometry)
	switch {
	case p.flags.Order != "":
		plan.LatitudeFirst = p.flags.Order == "latlon"
		return
	case latitudeAt >= 0 && longitudeAt >= 0:
		plan.LatitudeFirst = latitudeAt < longitudeAt
		return
	case len(values) == 0 || !p.flags.Coordinates.InDegrees() || isGeometry(values[0]):
		return
	}

	for _, value := range values {
		firstText, secondText, _ := parse.Pair([]byte(value))
		first, axis, _ := parse.Degrees(firstText)
		second, _, _ := parse.Degrees(secondText)
		if axis != parse.NoAxis || math.Abs(first) > 90 || math.Abs(second) > 90 {
			plan.LatitudeFirst = math.Abs(first) <= 90
			return
		}
	}
	isJSON := values[0][0] == '[' // A JSON list follows GeoJSON.
	plan.LatitudeFirst = isJSON == p.flags.ReverseGuess
	plan.OrderIsGuess = true
	order := "longitude, latitude"
	if plan.LatitudeFirst {
		order = "latitude, longitude"
	}
	p.hints.Add("%s was read as %s; if it is the reverse, give %s", name, order, plan.ReverseFlags())
}

// isGeometry reports whether a value is meant as WKT, WKB or GeoJSON, sound or not.
func isGeometry(value string) bool {
	return !errors.Is(new(parse.Geometry).Read([]byte(value)), parse.ErrNotGeometry)
}
