package projection

import (
	"math"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
)

// This file has the auxiliary latitudes. Each maps the ellipsoid to a sphere and keeps one property: angles, areas,
// or lengths along meridians. A projection of that sphere is then a projection of the ellipsoid.

// A series holds the coefficients of sin 2x, sin 4x, sin 6x and sin 8x.
type series [4]float64

// correct returns x plus the series at x, by Clenshaw's recurrence.
func (s *series) correct(x float64) float64 {
	sin, cos := math.Sincos(2 * x)
	third := s[2] + 2*cos*s[3]
	second := s[1] + 2*cos*third - s[3]
	first := s[0] + 2*cos*second - third
	return x + first*sin
}

// thirdFlattening is the small number in whose powers the series are written.
func thirdFlattening(e geodesy.Ellipsoid) float64 { return e.Flattening / (2 - e.Flattening) }

// conformal keeps angles.
type conformal struct {
	eccentricity float64
	toGeodetic   series
}

func newConformal(e geodesy.Ellipsoid) *conformal {
	n := thirdFlattening(e)
	return &conformal{
		eccentricity: math.Sqrt(e.E2()),
		toGeodetic: series{
			n * (2 + n*(-2.0/3+n*(-2+n*116/45))),
			n * n * (7.0/3 + n*(-8.0/5-n*227/45)),
			n * n * n * (56.0/15 - n*136/35),
			n * n * n * n * 4279 / 630,
		},
	}
}

// isometric returns the northing of a latitude on a Mercator map of radius 1.
func (c *conformal) isometric(latitude float64) float64 {
	return math.Asinh(math.Tan(latitude)) - c.eccentricity*math.Atanh(c.eccentricity*math.Sin(latitude))
}

// latitude is the inverse of isometric.
func (c *conformal) latitude(isometric float64) float64 {
	return c.toGeodetic.correct(gudermannian(isometric))
}

// gudermannian returns the latitude on a sphere that has the given isometric latitude.
func gudermannian(isometric float64) float64 { return 2*math.Atan(math.Exp(isometric)) - math.Pi/2 }

// gaussSphere keeps angles too, and fits the ellipsoid as closely as it can around one latitude.
type gaussSphere struct {
	radius    float64
	centre    float64 // that latitude, on the sphere
	stretch   float64 // of longitudes and isometric latitudes
	offset    float64 // of isometric latitudes
	conformal *conformal
}

func newGaussSphere(e geodesy.Ellipsoid, latitude float64) *gaussSphere {
	sin, cos := math.Sincos(latitude)
	g := &gaussSphere{
		radius:    math.Sqrt(e.MeridianRadius(latitude) * e.NormalRadius(latitude)),
		stretch:   math.Sqrt(1 + e.E2()*math.Pow(cos, 4)/(1-e.E2())),
		conformal: newConformal(e),
	}
	g.centre = math.Asin(sin / g.stretch)
	g.offset = math.Asinh(math.Tan(g.centre)) - g.stretch*g.conformal.isometric(latitude)
	return g
}

// toEllipsoid takes a longitude and the sine of a latitude on the sphere.
func (g *gaussSphere) toEllipsoid(longitude, sinLatitude float64) (float64, float64) {
	return longitude / g.stretch, g.conformal.latitude((math.Atanh(sinLatitude) - g.offset) / g.stretch)
}

// authalic keeps areas.
type authalic struct {
	radius     float64
	e2         float64
	toGeodetic series
}

func newAuthalic(e geodesy.Ellipsoid) *authalic {
	n := thirdFlattening(e)
	a := &authalic{
		e2: e.E2(),
		toGeodetic: series{
			n * (4.0/3 + n*(4.0/45+n*(-16.0/35-n*2582/14175))),
			n * n * (46.0/45 + n*(152.0/945-n*11966/14175)),
			n * n * n * (3044.0/2835 + n*3802/14175),
			n * n * n * n * 6059 / 4725,
		},
	}
	a.radius = e.Radius * math.Sqrt(a.zone(math.Pi/2)/2)
	return a
}

// zone is in proportion to the area between the equator and a latitude. Snyder calls it q.
func (a *authalic) zone(latitude float64) float64 {
	sin := math.Sin(latitude)
	if a.e2 == 0 {
		return 2 * sin
	}
	e := math.Sqrt(a.e2)
	return (1 - a.e2) * (sin/(1-a.e2*sin*sin) + math.Atanh(e*sin)/e)
}

// sine returns the sine of the authalic latitude.
func (a *authalic) sine(latitude float64) float64 { return a.zone(latitude) / a.zone(math.Pi/2) }

// latitude is the inverse of sine.
func (a *authalic) latitude(sine float64) float64 { return a.toGeodetic.correct(asin(sine)) }

// meridian keeps lengths along meridians.
type meridian struct {
	radius                   float64
	fromGeodetic, toGeodetic series
}

func newMeridian(e geodesy.Ellipsoid) *meridian {
	n := thirdFlattening(e)
	n2 := n * n
	return &meridian{
		radius:       e.Radius / (1 + n) * (1 + n2/4 + n2*n2/64),
		fromGeodetic: series{n * (-1.5 + n2*9/16), n2 * (15.0/16 - n2*15/32), -n * n2 * 35 / 48, n2 * n2 * 315 / 512},
		toGeodetic:   series{n * (1.5 - n2*27/32), n2 * (21.0/16 - n2*55/32), n * n2 * 151 / 96, n2 * n2 * 1097 / 512},
	}
}

// arc returns the distance from the equator to a latitude.
func (m *meridian) arc(latitude float64) float64 { return m.radius * m.fromGeodetic.correct(latitude) }

// latitude is the inverse of arc.
func (m *meridian) latitude(arc float64) float64 { return m.toGeodetic.correct(arc / m.radius) }
