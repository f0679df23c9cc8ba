package columns

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs"
	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// planeSystem is what --crs, or a file, gives for coordinates that are on no map.
const planeSystem = "plane"

// A Converter turns a file's coordinates into degrees. It returns NaNs for a point that is nowhere.
type Converter interface {
	ToDegrees(x, y float64) (longitude, latitude float64)
}

// Coordinates say what the numbers of a position mean.
type Coordinates struct {
	// Convert, if not nil, must be applied to each point.
	Convert Converter
	// Units are those of a point after that.
	Units point.Units
}

// InDegrees reports whether the numbers are longitudes and latitudes as they stand.
func (c Coordinates) InDegrees() bool { return c.Units == point.Degrees && c.Convert == nil }

// AreLengths reports whether the numbers are the metres or feet of a projection.
func (c Coordinates) AreLengths() bool {
	system, isSystem := c.Convert.(*crs.System)
	return c.Units == point.Metres || isSystem && system.Kind() == crs.Projected
}

// ParseCoordinates reads a value of --crs, or what a file declares.
func ParseCoordinates(declaration string) (Coordinates, *crs.System, error) {
	if strings.EqualFold(declaration, planeSystem) {
		return Coordinates{Units: point.Plane}, nil, nil
	}
	system, err := crs.Parse(declaration)
	if err != nil {
		return Coordinates{}, nil, err
	}
	switch system.Kind() {
	case crs.WebMercator:
		return Coordinates{Units: point.Metres}, system, nil
	case crs.Geographic, crs.Projected:
		return Coordinates{Units: point.Degrees, Convert: system}, system, nil
	case crs.Local:
		return Coordinates{Units: point.Plane}, system, nil
	}
	return Coordinates{Units: point.Degrees}, system, nil
}

// HintAtCaveat says why a system's positions may be wrong, if they may. The system may be nil.
func HintAtCaveat(hints *hints.List, system *crs.System) {
	if system != nil && system.Caveat() != "" {
		hints.Add("%s", system.Caveat())
	}
}

// A SystemError is the error for a declared system that cannot be used.
type SystemError struct{ error }

func (e SystemError) Unwrap() error { return e.error }

// findCoordinates takes the system that the user states, or else that the file declares, or that the names imply.
func (p *Planner) findCoordinates(plan *Plan) error {
	plan.Coordinates = p.flags.Coordinates
	plan.unitsStated = p.flags.UnitsStated
	declared := plan.declaredSystem()
	xName := ""
	if plan.X != None {
		xName = table.Loose(plan.Name(plan.X))
	}

	switch power := scaledName.FindStringSubmatch(xName); {
	case power != nil && plan.InDegrees() && plan.hasBeyondDegrees():
		exponent, _ := strconv.Atoi(power[1])
		plan.Convert = scaledDegrees(math.Pow10(exponent))
	case plan.unitsStated:
	case declared == planeSystem || declared == "" && embeddingName.MatchString(xName):
		plan.Units = point.Plane
		p.hints.Add("the points were taken to be on a plane; if they are longitudes and latitudes, give --crs 4326")
	case declared != "":
		return p.takeDeclared(plan, declared)
	}
	return nil
}

func (plan *Plan) hasBeyondDegrees() bool {
	return previewColumns(plan.Header, plan.X, plan.Y, parse.EitherMark).count(cannotBeDegrees) > 0
}

func (p *Planner) takeDeclared(plan *Plan, declared string) error {
	if declared != p.lastDeclared.text { // The parts of an export all declare the same.
		coordinates, system, err := ParseCoordinates(declared)
		if err != nil {
			return SystemError{err}
		}
		p.lastDeclared = declaration{text: declared, coordinates: coordinates, system: system}
	}
	system := p.lastDeclared.system
	if system.Kind() == crs.Local { // Programs also write this when they were told no system.
		p.hints.Add("the file's system, %s, is tied to no place, so its coordinates were read as degrees; "+
			"--crs gives another, or plane", system)
		return nil
	}
	plan.Coordinates = p.lastDeclared.coordinates
	HintAtCaveat(p.hints, system)
	return nil
}

// A declaration is a system as a file gives it, and what that means.
type declaration struct {
	text        string
	coordinates Coordinates
	system      *crs.System
}

// declaredSystem returns the coordinate system of the position's columns, or "". What a
// file declares is of its geometries, and not of other columns that hold coordinates.
func (plan *Plan) declaredSystem() string {
	header := plan.Header
	if header.System == planeSystem {
		return planeSystem
	}
	if plan.Geometry == None {
		geometry, isNativePoint := strings.CutSuffix(plan.Name(plan.X), ".x")
		if !isNativePoint {
			return ""
		}
		if geometry == header.Geometry {
			return cmp.Or(header.Systems[geometry], header.System)
		}
		return header.Systems[geometry]
	}
	if system := cmp.Or(header.Systems[plan.Name(plan.Geometry)], header.System); system != "" {
		return system
	}
	var shape parse.Geometry
	for _, value := range header.Values(plan.Geometry) {
		if shape.Read([]byte(value)) == nil && shape.SRID != 0 {
			return sridName(shape.SRID)
		}
	}
	return ""
}

func sridName(srid int) string { return fmt.Sprint("EPSG:", srid) }

// CheckSRID refuses a geometry whose own EPSG code goes against the plan.
func (plan *Plan) CheckSRID(srid int) error {
	if plan.unitsStated {
		return nil
	}
	own, _, err := ParseCoordinates(sridName(srid))
	if err != nil {
		return SystemError{err}
	}
	if own.Units != plan.Units || fmt.Sprint(own.Convert) != fmt.Sprint(plan.Convert) {
		return fmt.Errorf("this geometry is in %s, and those before it are not", sridName(srid))
	}
	return nil
}

// scaledDegrees is the Converter for whole numbers of which so many make a degree.
type scaledDegrees float64

func (perDegree scaledDegrees) ToDegrees(x, y float64) (longitude, latitude float64) {
	return signed(x) / float64(perDegree), signed(y) / float64(perDegree)
}

// signed mends a negative 32-bit number that was written as unsigned, as in some of Google's exports.
func signed(v float64) float64 {
	if v > math.MaxInt32 && v <= math.MaxUint32 {
		return v - (1 << 32)
	}
	return v
}
