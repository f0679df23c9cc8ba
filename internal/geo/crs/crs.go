// Package crs turns coordinates in a declared system into longitude and latitude.
//
// A code, WKT or PROJJSON is first read into a definition. The definition gives a placement, which has the exact
// formulas of package projection, and a datum, which has the shifts to WGS 84. A System answers from polynomials that
// it fits to those as it goes.
package crs

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/projection"
	"github.com/densitile/densitile/internal/text/words"
)

// Limits on a declaration. Each is many times what a real one needs.
const (
	maxDeclarationBytes = 64 << 10
	maxNesting          = 32
	maxShiftMetres      = 100_000
)

// ErrNotCovered is wrapped by the error for a system that is sound, but that this package cannot convert.
var ErrNotCovered = errors.New("cannot be converted here")

// A Kind says what a system's coordinates need before they can go on a map.
type Kind int

const (
	// Degrees are longitude and latitude as they stand: WGS 84, or a datum that needs no shift to it.
	Degrees Kind = iota
	// WebMercator is the metres of EPSG:3857.
	WebMercator
	// Geographic coordinates are angles that need a shift, another unit or another prime meridian.
	Geographic
	// Projected coordinates are lengths on any other projection.
	Projected
	// Local coordinates are tied to no place on the earth.
	Local
)

// A System is a coordinate reference system. It is safe for concurrent use.
type System struct {
	code, title string
	kind        Kind
	area        orb.Bound
	caveat      string

	placement *placement
	main      *surface
	regions   []region // where another shift is better than main's, the best first
}

// Parse reads a system as a user or a file declares it: a code in any of its spellings, WKT 1 or 2, or PROJJSON.
func Parse(declaration string) (*System, error) {
	if len(declaration) > maxDeclarationBytes {
		return nil, fmt.Errorf("the definition of a coordinate system is longer than %d bytes", maxDeclarationBytes)
	}
	text := strings.Trim(declaration, " \t\r\n\x00\ufeff")
	if code, ok := readCode(text); ok {
		return fromCode(code)
	}
	var read func(string) (*definition, error)
	switch lower := strings.ToLower(text); {
	case strings.HasPrefix(lower, "undefined"):
		return &System{title: text, kind: Local}, nil
	case strings.HasPrefix(text, "{"):
		read = readPROJJSON
	case wktStart.MatchString(text):
		read = readWKT
	case strings.Contains(lower, "+proj="), strings.HasPrefix(lower, "projection "): // PROJ's and ArcInfo's own
		return nil, fmt.Errorf("%s %w: it is not a code, WKT or PROJJSON", words.Quote(text), ErrNotCovered)
	default:
		return nil, fmt.Errorf("%s is not a coordinate system: give a code such as EPSG:27700", words.Quote(text))
	}
	d, err := read(text)
	if err != nil {
		return nil, fmt.Errorf("the coordinate system %s cannot be read: %w", words.Quote(text), err)
	}
	return fromDefinition(d)
}

// String names the system for a message: "EPSG:27700 (OSGB36 / British National Grid)", or else a quoted title.
func (s *System) String() string { return name(s.code, s.title) }

func name(code, title string) string {
	switch {
	case code == "":
		return words.Quote(title)
	case title == "":
		return code
	}
	return code + " (" + title + ")"
}

// Kind says what the system's coordinates are.
func (s *System) Kind() Kind { return s.kind }

// Caveat returns a sentence on why positions may be wrong, for a hint. Nearly always there is none, and it is "".
func (s *System) Caveat() string { return s.caveat }

// AreaOfUse returns where the system is meant to be used, in degrees, if that is known.
// Across the antimeridian its eastern longitude is over 180.
func (s *System) AreaOfUse() (area orb.Bound, known bool) { return s.area, !s.area.IsZero() }

// ToDegrees returns the WGS 84 longitude and latitude of a point, or NaNs if it is nowhere on the earth.
// x and y are in the order that GIS files have them: the longitude or the easting first.
// Coordinates of the kind Degrees come back as they are, unchecked. The result depends on nothing but x and y.
func (s *System) ToDegrees(x, y float64) (longitude, latitude float64) {
	switch s.kind {
	case Degrees:
		return x, y
	case Local:
		return math.NaN(), math.NaN()
	}
	east, north := s.placement.toPlane(x, y)
	longitude, latitude = s.main.at(east, north)
	if better := s.regionAt(longitude, latitude); better != nil {
		longitude, latitude = better.at(east, north)
	}
	if math.Abs(longitude) > 180 {
		longitude = wrap(longitude)
	}
	return longitude, latitude
}

// wrap brings a longitude into -180..180. One that rounding put just past the edge stays on its own side.
func wrap(longitude float64) float64 {
	if math.Abs(longitude) < 180+projection.Slack/geodesy.Degree {
		return math.Copysign(180, longitude)
	}
	return math.Remainder(longitude, 360)
}
