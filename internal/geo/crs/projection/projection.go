// Package projection has the inverses of map projections.
//
// The formulas are the standard ones of EPSG's Guidance Note 7-2 and Snyder's "Map Projections: A Working Manual".
// They are written to be read: package crs gets its speed by fitting polynomials to them.
package projection

import (
	"math"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
)

// Parameters are what a method needs to become a projection. Angles are in radians.
// The false origin and the central meridian are not among them, because every method treats those alike.
type Parameters struct {
	geodesy.Ellipsoid
	Latitude  float64   // of the origin or the centre
	Parallels []float64 // the standard parallels: none, one or two
	Scale     float64
	Azimuth   float64 // of an oblique Mercator's centre line; for Krovak, the co-latitude of the cone's axis
	GridAngle float64 // from an oblique Mercator's centre line to grid north
	Height    float64 // of the plane above the ellipsoid, in metres
}

// An Inverse takes metres east and north of the false origin, and returns radians east of the central meridian
// and north of the equator. For a point that is off the map, one of them is NaN, or beyond π or π/2.
type Inverse func(x, y float64) (longitude, latitude float64)

// A Method is a family of projections.
type Method func(Parameters) Inverse

// standardParallels returns two parallels, which are the same if the projection has fewer.
func (p Parameters) standardParallels() (first, second float64) {
	if len(p.Parallels) == 0 {
		return p.Latitude, p.Latitude
	}
	return p.Parallels[0], p.Parallels[len(p.Parallels)-1]
}

// OnSphere is a method that ignores the flattening, as Web Mercator does.
func OnSphere(method Method) Method {
	return func(p Parameters) Inverse {
		p.Flattening = 0
		return method(p)
	}
}

// Slack is how far rounding may put a point beyond the edge of its map: about a metre.
const Slack = 1e-5 * geodesy.Degree

// tiny is an angle of under a millimetre on the ground.
const tiny = 1e-10

func nowhere() (longitude, latitude float64) { return math.NaN(), math.NaN() }

func isPole(latitude float64) bool { return math.Abs(latitude) > math.Pi/2-tiny }

// asin is math.Asin, but forgives the rounding that puts a pole just off the map.
func asin(sine float64) float64 {
	const rounding = 1e-8
	if over := math.Abs(sine) - 1; over > 0 && over < rounding {
		return math.Copysign(math.Pi/2, sine)
	}
	return math.Asin(sine)
}

// solve inverts a forward projection by Newton's method, from a guess.
func solve(
	forward func(longitude, latitude float64) (x, y float64), x, y, longitude, latitude float64,
) (float64, float64) {
	const (
		maxSteps = 20
		nudge    = 1e-7
	)
	for range maxSteps {
		hereX, hereY := forward(longitude, latitude)
		eastX, eastY := forward(longitude+nudge, latitude)
		northX, northY := forward(longitude, latitude+nudge)
		determinant := ((eastX-hereX)*(northY-hereY) - (northX-hereX)*(eastY-hereY)) / nudge
		east := ((x-hereX)*(northY-hereY) - (y-hereY)*(northX-hereX)) / determinant
		north := ((y-hereY)*(eastX-hereX) - (x-hereX)*(eastY-hereY)) / determinant
		longitude += east
		latitude += north
		if math.Abs(east)+math.Abs(north) < tiny {
			return longitude, latitude
		}
	}
	return nowhere()
}
