package projection

import "math"

// fromCentre takes a unit vector as its parts east, north and up at a centre on the meridian 0 of a sphere.
func fromCentre(sinCentre, cosCentre, east, north, up float64) (longitude, sinLatitude float64) {
	return math.Atan2(east, up*cosCentre-north*sinCentre), max(-1, min(1, up*sinCentre+north*cosCentre))
}

// fromStereographic returns the unit vector of a point whose x and y are in diameters of the sphere.
func fromStereographic(centre, x, y float64) (longitude, sinLatitude float64) {
	sin, cos := math.Sincos(centre)
	shrink := 2 / (1 + x*x + y*y)
	return fromCentre(sin, cos, x*shrink, y*shrink, shrink-1)
}

// PolarStereographic has either a scale at the pole or a standard parallel, whose sign says which pole.
func PolarStereographic(p Parameters) Inverse {
	conformal := newConformal(p.Ellipsoid)
	parallel, _ := p.standardParallels()
	pole := math.Copysign(1, parallel)
	e := conformal.eccentricity
	equatorRadius := 2 * p.Radius / math.Sqrt(math.Pow(1+e, 1+e)*math.Pow(1-e, 1-e))
	if !isPole(parallel) {
		equatorRadius = p.ParallelRadius(parallel) * math.Exp(conformal.isometric(math.Abs(parallel)))
	}
	equatorRadius *= p.Scale
	return func(x, y float64) (float64, float64) {
		onSphere := math.Pi/2 - 2*math.Atan(math.Sqrt(x*x+y*y)/equatorRadius)
		return math.Atan2(x, -pole*y), pole * conformal.toGeodetic.correct(onSphere)
	}
}

// DoubleStereographic goes by way of Gauss's sphere. EPSG calls it Oblique Stereographic.
func DoubleStereographic(p Parameters) Inverse {
	if isPole(p.Latitude) {
		return PolarStereographic(p)
	}
	sphere := newGaussSphere(p.Ellipsoid, p.Latitude)
	diameter := 2 * p.Scale * sphere.radius
	return func(x, y float64) (float64, float64) {
		return sphere.toEllipsoid(fromStereographic(sphere.centre, x/diameter, y/diameter))
	}
}

// Stereographic goes by way of the conformal latitude, as Snyder's does.
func Stereographic(p Parameters) Inverse {
	if isPole(p.Latitude) {
		return PolarStereographic(p)
	}
	conformal := newConformal(p.Ellipsoid)
	centre := gudermannian(conformal.isometric(p.Latitude))
	diameter := 2 * p.Scale * p.ParallelRadius(p.Latitude) / math.Cos(centre)
	return func(x, y float64) (float64, float64) {
		longitude, sine := fromStereographic(centre, x/diameter, y/diameter)
		return longitude, conformal.toGeodetic.correct(math.Asin(sine))
	}
}

// LambertAzimuthal is the equal-area azimuthal projection.
func LambertAzimuthal(p Parameters) Inverse {
	authalic := newAuthalic(p.Ellipsoid)
	sinCentre := authalic.sine(p.Latitude)
	cosCentre := math.Sqrt(1 - sinCentre*sinCentre)
	widen := 1.0 // makes the scale at the centre the same in every direction
	if !isPole(p.Latitude) {
		widen = p.ParallelRadius(p.Latitude) / (authalic.radius * cosCentre)
	}
	return func(x, y float64) (float64, float64) {
		x /= authalic.radius * widen
		y /= authalic.radius / widen
		chordSquared := x*x + y*y
		shrink := math.Sqrt(1 - chordSquared/4)
		longitude, sine := fromCentre(sinCentre, cosCentre, x*shrink, y*shrink, 1-chordSquared/2)
		return longitude, authalic.latitude(sine)
	}
}

// AzimuthalEquidistant follows the geodesic from the centre, by Vincenty's formulas and with his letters.
func AzimuthalEquidistant(p Parameters) Inverse {
	const steps = 4 // Each gains nearly three digits.
	f := p.Flattening
	sinU, cosU := math.Sincos(math.Atan((1 - f) * math.Tan(p.Latitude)))
	return func(x, y float64) (float64, float64) {
		distance := math.Hypot(x, y)
		if distance > math.Pi*p.Radius {
			return nowhere()
		}
		sinBearing, cosBearing := math.Sincos(math.Atan2(x, y))
		sigma1 := math.Atan2(sinU, cosU*cosBearing)
		sinAlpha := cosU * sinBearing
		cos2Alpha := 1 - sinAlpha*sinAlpha
		u2 := cos2Alpha * p.E2() / (1 - p.E2())
		a := 1 + u2/16384*(4096+u2*(-768+u2*(320-175*u2)))
		b := u2 / 1024 * (256 + u2*(-128+u2*(74-47*u2)))
		c := f / 16 * cos2Alpha * (4 + f*(4-3*cos2Alpha))

		first := distance / (p.Radius * (1 - f) * a)
		sigma := first
		sin, cos := math.Sincos(sigma)
		middle := math.Cos(2*sigma1 + sigma)
		for range steps {
			inner := cos*(2*middle*middle-1) - b/6*middle*(4*sin*sin-3)*(4*middle*middle-3)
			sigma = first + b*sin*(middle+b/4*inner)
			sin, cos = math.Sincos(sigma)
			middle = math.Cos(2*sigma1 + sigma)
		}
		longitude, sine := fromCentre(sinU, cosU, sin*sinBearing, sin*cosBearing, cos)
		longitude -= (1 - c) * f * sinAlpha * (sigma + c*sin*(middle+c*cos*(2*middle*middle-1)))
		return longitude, math.Atan2(sine, (1-f)*math.Sqrt(1-sine*sine))
	}
}
