package line

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// The WGS 84 ellipsoid, in kilometres.
var (
	earthRadius = geodesy.WGS84.Radius / 1000
	earthE2     = geodesy.WGS84.E2()
)

// A place is a point on the ellipsoid, with what it takes to measure from it and to draw it.
type place struct {
	// longitude is in radians. It runs on past the antimeridian, so that a path has no jump.
	longitude float64
	// fromAxis and north are the distances in kilometres from the earth's axis and from the plane of the equator.
	fromAxis, north float64
	// v runs from 0 to 1 down the map, and on beyond it near the poles.
	v float64
}

// placeAt takes a point in degrees, or in the metres of Web Mercator.
func placeAt(p orb.Point, units point.Units) place {
	if units == point.Metres {
		const radiansPerMetre = math.Pi / space.MaxMetres
		y := p[1] * radiansPerMetre
		return newPlace(p[0]*radiansPerMetre, math.Tanh(y), 1/math.Cosh(y))
	}
	sin, cos := math.Sincos(p[1] * geodesy.Degree)
	return newPlace(p[0]*geodesy.Degree, sin, cos)
}

// newPlace takes the sine and the cosine of a latitude.
func newPlace(longitude, sin, cos float64) place {
	const nearPole = 1 - 1e-12 // A pole itself is infinitely far up the map.
	normal := earthRadius / math.Sqrt(1-earthE2*sin*sin)
	mapSin := max(-nearPole, min(sin, nearPole))
	return place{
		longitude: longitude,
		fromAxis:  normal * cos,
		north:     normal * (1 - earthE2) * sin,
		v:         0.5 - math.Log((1+mapSin)/(1-mapSin))/(4*math.Pi),
	}
}

func (p place) inWorld() space.WorldPoint {
	return space.WorldPoint{0.5 + p.longitude/(2*math.Pi), p.v}
}

// beside returns p with its longitude moved by a whole turn, if that brings it nearer to another place.
func (p place) beside(other place) place {
	if east := p.longitude - other.longitude; math.Abs(east) > math.Pi {
		p.longitude -= math.Copysign(2*math.Pi, east)
	}
	return p
}

// distance returns the kilometres along the ground between two places. Up to longestChord it is right to a millionth.
func distance(a, b place) float64 {
	outward := b.fromAxis - a.fromAxis
	north := b.north - a.north
	turn := 2 * math.Sin((b.longitude-a.longitude)/2)
	squared := outward*outward + north*north + a.fromAxis*b.fromAxis*turn*turn // of the straight way, under the ground
	return math.Sqrt(squared) * (1 + squared/(24*earthRadius*earthRadius))
}

// midway returns the place that lies above the middle of the straight way between two others, as seen from the earth's
// centre. Such places make up the great ellipse, which is at most 0.2% longer than the geodesic.
func midway(a, b place) place {
	sin, cos := math.Sincos(b.longitude - a.longitude)
	x := a.fromAxis + b.fromAxis*cos // toward a's meridian
	y := b.fromAxis * sin
	north := a.north + b.north
	outward := math.Sqrt(x*x+y*y) * (1 - earthE2)
	length := math.Sqrt(outward*outward + north*north)

	const millimetre = 1e-6
	if length < millimetre { // The places are opposite, so any way will do.
		return newPlace((a.longitude+b.longitude)/2, 0, 1)
	}
	return newPlace(a.longitude+math.Atan2(y, x), north/length, outward/length)
}

// longestChord is in kilometres.
const longestChord = 100

// isStraight reports whether the way between two places, of some length, may be drawn as one chord
// on a map that is worldPixels wide.
func isStraight(a, b place, length, worldPixels float64) bool {
	const (
		mostSag  = 0.1   // pixels between the chord and the way
		mostBend = 0.005 // This bounds the change in the map's scale along a chord, too.
	)
	if length > longestChord {
		return false
	}
	if max(a.v, b.v) < 0 || min(a.v, b.v) > 1 { // It is off the map.
		return true
	}
	bend := length * math.Abs(a.north) / (a.fromAxis * earthRadius) // in radians
	pixels := length * worldPixels / (2 * math.Pi * a.fromAxis)
	return pixels <= 1 || bend <= mostBend && bend*pixels/8 <= mostSag
}
