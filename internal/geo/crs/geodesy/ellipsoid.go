// Package geodesy has the figure of the earth, and the shift from one datum to another.
// Angles are in radians and lengths in metres, unless a name says otherwise.
package geodesy

import "math"

// Degree and ArcSecond are those angles in radians.
const (
	Degree    = math.Pi / 180
	ArcSecond = Degree / 3600
)

// An Ellipsoid is a figure of the earth. A sphere has no flattening.
type Ellipsoid struct {
	Radius     float64 // at the equator
	Flattening float64
}

// WGS84 is the ellipsoid of GPS and of web maps.
var WGS84 = NewEllipsoid(6378137, 298.257223563)

// NewEllipsoid takes an ellipsoid as definitions give it: an inverse flattening of 0 means a sphere.
func NewEllipsoid(radius, inverseFlattening float64) Ellipsoid {
	if inverseFlattening == 0 {
		return Ellipsoid{Radius: radius}
	}
	return Ellipsoid{Radius: radius, Flattening: 1 / inverseFlattening}
}

// E2 is the square of the eccentricity.
func (e Ellipsoid) E2() float64 { return e.Flattening * (2 - e.Flattening) }

func (e Ellipsoid) polarRadius() float64 { return e.Radius * (1 - e.Flattening) }

// Within reports whether both radii of two ellipsoids differ by less than a distance.
func (e Ellipsoid) Within(distance float64, other Ellipsoid) bool {
	return math.Abs(e.Radius-other.Radius) < distance && math.Abs(e.polarRadius()-other.polarRadius()) < distance
}

// OfSatelliteAge reports whether e is WGS 84, GRS 80 or one of their near copies.
// Nearly every datum on those is centred on the earth, and so agrees with WGS 84 to a few metres.
func (e Ellipsoid) OfSatelliteAge() bool {
	const tolerance = 2.5 // IAG 1975 is 3 m larger, and Xian 1980, which uses it, is not centred.
	return e.Within(tolerance, WGS84)
}

// OfEarth reports whether e has about the size and shape of the earth.
func (e Ellipsoid) OfEarth() bool {
	const tolerance = 50_000
	return e.Flattening >= 0 && e.Within(tolerance, WGS84)
}

// NormalRadius is the radius of curvature from east to west.
func (e Ellipsoid) NormalRadius(latitude float64) float64 {
	sin := math.Sin(latitude)
	return e.Radius / math.Sqrt(1-e.E2()*sin*sin)
}

// MeridianRadius is the radius of curvature from north to south.
func (e Ellipsoid) MeridianRadius(latitude float64) float64 {
	normal := e.NormalRadius(latitude)
	return (1 - e.E2()) * normal * normal * normal / (e.Radius * e.Radius)
}

// ParallelRadius is the distance of a parallel from the earth's axis.
func (e Ellipsoid) ParallelRadius(latitude float64) float64 {
	return e.NormalRadius(latitude) * math.Cos(latitude)
}

// A Vector is a place measured from the earth's centre: X toward Greenwich's meridian, Z toward the north pole.
type Vector [3]float64

// Vector returns the place of a point on the surface.
func (e Ellipsoid) Vector(longitude, latitude float64) Vector {
	sinLongitude, cosLongitude := math.Sincos(longitude)
	sin, cos := math.Sincos(latitude)
	normal := e.Radius / math.Sqrt(1-e.E2()*sin*sin)
	return Vector{normal * cos * cosLongitude, normal * cos * sinLongitude, normal * (1 - e.E2()) * sin}
}

// Angles is the inverse of Vector, for places near the surface, by Bowring's formula.
func (e Ellipsoid) Angles(v Vector) (longitude, latitude float64) {
	fromAxis := math.Sqrt(v[0]*v[0] + v[1]*v[1])
	squash := 1 - e.Flattening
	length := math.Sqrt(v[2]*v[2] + fromAxis*fromAxis*squash*squash)
	sin := v[2] / length
	cos := fromAxis * squash / length
	bulge := e.E2() * e.Radius
	return math.Atan2(v[1], v[0]), math.Atan2(v[2]+bulge/squash*sin*sin*sin, fromAxis-bulge*cos*cos*cos)
}
