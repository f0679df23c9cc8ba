package columns

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// testPosition holds what has been settled of the position against the first rows.
// It mends a guess that they disprove, and hints at one that they leave open.
func (p *Planner) testPosition(plan *Plan) error {
	rows := plan.preview()
	if system, isSystem := plan.Convert.(*crs.System); isSystem {
		p.testSystem(plan, system, rows)
	} else if plan.InDegrees() {
		if err := plan.checkDegrees(rows); err != nil {
			return err
		}
		p.testOrder(plan, rows)
		plan.IsMostlyOffMap = rows.mostly(func(at orb.Point) bool { return math.Abs(at[1]) > space.MaxLatitude })
		p.hintAtPlane(plan, rows)
	}
	p.hintAtNumberedColumns(plan)
	return nil
}

// checkDegrees refuses a table that nothing says is in degrees, and that plainly is not.
// Its few rows that could be, such as those at 0, 0, would otherwise make a dataset.
func (plan *Plan) checkDegrees(rows preview) error {
	const rowsPerPlaceholder = 10 // Values that repeat more often than this may stand for "unknown".
	strange := rows.distinct(cannotBeDegrees)
	areVaried := strange >= 2 && strange*rowsPerPlaceholder >= rows.count(cannotBeDegrees)
	if plan.unitsStated || !rows.mostly(cannotBeDegrees) || !areVaried {
		return nil
	}
	var example orb.Point
	for _, example = range rows.points {
		if cannotBeDegrees(example) {
			break
		}
	}
	return fmt.Errorf("%s has numbers such as %s, %s, which cannot be degrees; %s",
		plan.positionName(), words.Number(example[0]), words.Number(example[1]), AskForSystem)
}

// AskForSystem is the advice for numbers that cannot be degrees.
const AskForSystem = "give the EPSG code of their coordinate system as --crs EPSG:N " +
	"(the publisher's notes or a .prj file have it), or --crs plane if they are not on a map"

func (plan *Plan) positionName() string {
	if plan.Geometry != None {
		return words.Printable(plan.Name(plan.Geometry))
	}
	return "the position in " + words.List([]string{plan.Name(plan.X), plan.Name(plan.Y)})
}

// testOrder settles which of two columns is the latitude, if their names do not say.
func (p *Planner) testOrder(plan *Plan, rows preview) {
	if !plan.OrderIsGuess || plan.Geometry != None {
		return
	}
	const rowsPerStray = 5 // One row in more than this many may be only a slip.
	against := rows.distinct(IsOnlyLatLon)
	isDisproved := against >= 2 || against == 1 && len(rows.points) <= rowsPerStray
	isProved := rows.count(isOnlyLonLat) > 0

	plan.OrderIsGuess = !isProved && !isDisproved
	if !isProved && (isDisproved || p.flags.ReverseGuess) {
		p.swapAxes(plan, "as the rows show")
	}
}

func (p *Planner) swapAxes(plan *Plan, reason string) {
	plan.X, plan.Y = plan.Y, plan.X
	if plan.Header.Named {
		p.hints.Add("%s was read as east and %s as north, %s; --x and --y choose otherwise",
			plan.Name(plan.X), plan.Name(plan.Y), reason)
	}
}

// ReverseFlags returns the flags that would read the position in the other order.
func (plan *Plan) ReverseFlags() string {
	switch {
	case plan.Geometry == None:
		return words.Printable(fmt.Sprintf("--x %s --y %s", plan.Name(plan.Y), plan.Name(plan.X)))
	case plan.LatitudeFirst:
		return "--order lonlat"
	}
	return "--order latlon"
}

// hintAtNumberedColumns says which columns of a table with no header were guessed.
func (p *Planner) hintAtNumberedColumns(plan *Plan) {
	header := plan.Header
	isGuess := !header.Named && plan.Geometry == None && (p.flags.X == "" || p.flags.Y == "")
	switch {
	case !isGuess || plan.Units == point.Pixels:
	case plan.Units != point.Plane:
		p.hints.Add("there is no header, so column %s was taken as x (longitude) and column %s as y; "+
			"--x and --y choose others", plan.Name(plan.X), plan.Name(plan.Y))
	case len(header.Names) > 2:
		p.hints.Add("there is no header, so column %s was taken as x and column %s as y; --x and --y choose others",
			plan.Name(plan.X), plan.Name(plan.Y))
	}
}

// gulfOfGuinea is the open sea round 0, 0.
var gulfOfGuinea = orb.Bound{Min: orb.Point{-10, -25}, Max: orb.Point{8, 4}}

// hintAtPlane doubts that x and y are degrees if they lie round 0, 0, as a scatterplot's do.
func (p *Planner) hintAtPlane(plan *Plan, rows preview) {
	const (
		fewestPoints = 10
		nearOrigin   = 1  // degree
		pointsPerWet = 30 // Points all over the globe would put fewer than one in this many in the gulf.
	)
	isSaid := plan.unitsStated || plan.Geometry != None || plan.declaredSystem() != ""
	if isSaid || len(rows.points) < fewestPoints || longitudeName.MatchString(table.Loose(plan.Name(plan.X))) {
		return
	}
	bound := orb.MultiPoint(rows.points).Bound()
	if bound.Pad(nearOrigin).Contains(orb.Point{}) && rows.count(gulfOfGuinea.Contains)*pointsPerWet >= len(rows.points) {
		p.hints.Add("%s and %s were read as longitude and latitude, and lie round 0, 0; "+
			"if they are not on a map, give --crs plane", plan.Name(plan.X), plan.Name(plan.Y))
	}
}

// testSystem looks at whether the rows land where their coordinate system is used.
func (p *Planner) testSystem(plan *Plan, system *crs.System, rows preview) {
	const margin = 5 // degrees; a grid is often used some way beyond its bounds
	area, known := system.AreaOfUse()
	area = area.Pad(margin)
	lands := func(p orb.Point) bool {
		longitude, latitude := system.ToDegrees(p[0], p[1])
		longitude = area.Center()[0] + math.Remainder(longitude-area.Center()[0], 360)
		return area.Contains(orb.Point{longitude, latitude})
	}
	landsSwapped := func(p orb.Point) bool { return lands(swapped(p)) }
	isGuess := plan.OrderIsGuess && plan.Geometry == None
	plan.OrderIsGuess = false

	switch {
	case system.Kind() == crs.Projected && rows.mostly(mayBeDegrees):
		p.hints.Add("the coordinates look like degrees, but were read in %s; if they are degrees, give --crs 4326", system)
	case !known || len(rows.points) == 0 || rows.mostly(lands):
	case rows.mostly(landsSwapped) && isGuess: // Many national grids call the northing x.
		p.swapAxes(plan, "since only then do they lie where "+system.String()+" is used")
	case rows.mostly(landsSwapped) && plan.Geometry == None:
		p.hints.Add("the points lie outside the area of %s, but would not with %s", system, plan.ReverseFlags())
	default:
		p.hints.Add("the points lie far outside the area of %s; if that is not their system, give --crs", system)
	}
}
