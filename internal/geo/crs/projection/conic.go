package projection

import "math"

// A cone is a conic map laid flat: meridians are rays from its apex, and parallels are arcs around it.
// In the southern hemisphere the constant and all radii are negative.
type cone struct {
	constant float64 // the angle between two rays, over the angle between their meridians
	apex     float64 // its northing, which is the radius of the origin's parallel
}

// polar returns a point's longitude, and the radius of its parallel.
func (c cone) polar(x, y float64) (longitude, radius float64) {
	sign := math.Copysign(1, c.constant)
	return math.Atan2(sign*x, sign*(c.apex-y)) / c.constant, sign * math.Hypot(x, c.apex-y)
}

// LambertConic is the conformal conic, with one standard parallel or two.
func LambertConic(p Parameters) Inverse {
	conformal := newConformal(p.Ellipsoid)
	first, second := p.standardParallels()
	isometric := conformal.isometric(first)
	c := cone{constant: math.Sin(first)}
	if math.Abs(first-second) > tiny {
		narrowing := p.ParallelRadius(first) / p.ParallelRadius(second)
		c.constant = math.Log(narrowing) / (conformal.isometric(second) - isometric)
	}
	firstRadius := p.Scale * p.ParallelRadius(first) / c.constant
	if !isPole(p.Latitude) {
		c.apex = firstRadius * math.Exp(c.constant*(isometric-conformal.isometric(p.Latitude)))
	}
	return func(x, y float64) (float64, float64) {
		longitude, radius := c.polar(x, y)
		return longitude, conformal.latitude(isometric - math.Log(radius/firstRadius)/c.constant)
	}
}

// Albers is the equal-area conic.
func Albers(p Parameters) Inverse {
	authalic := newAuthalic(p.Ellipsoid)
	first, second := p.standardParallels()
	area := 2 * authalic.radius * authalic.radius
	firstSquared := math.Pow(p.ParallelRadius(first), 2)
	firstSine := authalic.sine(first)
	c := cone{constant: math.Sin(first)}
	if math.Abs(first-second) > tiny {
		secondSquared := math.Pow(p.ParallelRadius(second), 2)
		c.constant = (firstSquared - secondSquared) / (area * (authalic.sine(second) - firstSine))
	}
	c.apex = math.Sqrt(firstSquared+area*c.constant*(firstSine-authalic.sine(p.Latitude))) / c.constant
	return func(x, y float64) (float64, float64) {
		longitude, radius := c.polar(x, y)
		return longitude, authalic.latitude(firstSine + (firstSquared/c.constant-radius*radius*c.constant)/area)
	}
}

// EquidistantConic keeps lengths along meridians.
func EquidistantConic(p Parameters) Inverse {
	meridian := newMeridian(p.Ellipsoid)
	first, second := p.standardParallels()
	c := cone{constant: math.Sin(first)}
	if math.Abs(first-second) > tiny {
		c.constant = (p.ParallelRadius(first) - p.ParallelRadius(second)) / (meridian.arc(second) - meridian.arc(first))
	}
	equatorRadius := p.ParallelRadius(first)/c.constant + meridian.arc(first)
	c.apex = equatorRadius - meridian.arc(p.Latitude)
	return func(x, y float64) (float64, float64) {
		longitude, radius := c.polar(x, y)
		return longitude, meridian.latitude(equatorRadius - radius)
	}
}

// Krovak is the oblique conformal conic of Czechia and Slovakia. Its origin is the cone's apex.
func Krovak(p Parameters) Inverse {
	sphere := newGaussSphere(p.Ellipsoid, p.Latitude)
	parallel, _ := p.standardParallels()
	c := cone{constant: math.Sin(parallel)}
	parallelRadius := p.Scale * sphere.radius / math.Tan(parallel)
	isometric := math.Asinh(math.Tan(parallel))
	cosAxis, sinAxis := math.Sincos(p.Azimuth) // of the axis's latitude, since Azimuth is its co-latitude
	return func(x, y float64) (float64, float64) {
		bearing, radius := c.polar(x, y)
		up, out := math.Sincos(gudermannian(isometric - math.Log(radius/parallelRadius)/c.constant))
		east, south := math.Sincos(bearing)
		return sphere.toEllipsoid(fromCentre(sinAxis, cosAxis, out*east, -out*south, up))
	}
}

// Polyconic is the American polyconic, in which each parallel has a cone of its own.
func Polyconic(p Parameters) Inverse {
	meridian := newMeridian(p.Ellipsoid)
	origin := meridian.arc(p.Latitude)
	forward := func(longitude, latitude float64) (x, y float64) {
		if latitude == 0 {
			return p.Radius * longitude, -origin
		}
		radius := p.NormalRadius(latitude) / math.Tan(latitude)
		sin, cos := math.Sincos(longitude * math.Sin(latitude) / 2)
		return 2 * radius * sin * cos, meridian.arc(latitude) - origin + 2*radius*sin*sin
	}
	return func(x, y float64) (float64, float64) {
		return solve(forward, x/p.Scale, y/p.Scale, x/p.Radius, meridian.latitude(origin+y))
	}
}
