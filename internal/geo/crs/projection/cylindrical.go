package projection

import (
	"math"
	"math/cmplx"
)

// Unprojected is no projection at all: x and y are the angles times the radius.
func Unprojected(p Parameters) Inverse {
	return func(x, y float64) (float64, float64) { return aroundCylinder(x / p.Radius), y / p.Radius }
}

// Mercator has either a scale at the equator or a standard parallel.
func Mercator(p Parameters) Inverse {
	parallel, _ := p.standardParallels()
	radius := p.Scale * p.ParallelRadius(parallel)
	conformal := newConformal(p.Ellipsoid)
	return func(x, y float64) (float64, float64) {
		return aroundCylinder(x / radius), conformal.latitude(y / radius)
	}
}

// CylindricalEqualArea is Lambert's, Behrmann's, and that of the EASE grids.
func CylindricalEqualArea(p Parameters) Inverse {
	parallel, _ := p.standardParallels()
	radius := p.Scale * p.ParallelRadius(parallel)
	authalic := newAuthalic(p.Ellipsoid)
	return func(x, y float64) (float64, float64) {
		return aroundCylinder(x / radius), authalic.latitude(y * radius / (authalic.radius * authalic.radius))
	}
}

// EquidistantCylindrical works on a sphere, as in PROJ 9.1 and ArcGIS, whatever the ellipsoid.
func EquidistantCylindrical(p Parameters) Inverse {
	radius := p.Radius
	if len(p.Parallels) > 0 {
		radius *= math.Cos(p.Parallels[0])
	}
	return func(x, y float64) (float64, float64) { return aroundCylinder(x / radius), p.Latitude + y/p.Radius }
}

// aroundCylinder lets a map go on past its edge for half a turn, as maps of the Pacific do.
func aroundCylinder(longitude float64) float64 {
	if size := math.Abs(longitude); size > math.Pi+Slack && size <= 2*math.Pi+Slack {
		return longitude - math.Copysign(2*math.Pi, longitude)
	}
	return longitude
}

// TransverseMercator uses Krüger's series, which is good to a millimetre 4,000 km from the central meridian.
func TransverseMercator(p Parameters) Inverse {
	const maxEasting = 2.6 // radii; the series diverges beyond
	n := thirdFlattening(p.Ellipsoid)
	toSphere := series{
		n * (0.5 + n*(-2.0/3+n*(37.0/96-n/360))),
		n * n * (1.0/48 + n*(1.0/15-n*437/1440)),
		n * n * n * (17.0/480 - n*37/840),
		n * n * n * n * 4397 / 161280,
	}
	meridian := newMeridian(p.Ellipsoid)
	conformal := newConformal(p.Ellipsoid)
	origin := meridian.arc(p.Latitude)
	return func(x, y float64) (float64, float64) {
		east := x / p.Scale / meridian.radius
		north := (y/p.Scale + origin) / meridian.radius
		if math.Abs(east) > maxEasting || math.Abs(north) > math.Pi {
			return nowhere()
		}
		onSphere := complex(north, east)
		for i, coefficient := range toSphere {
			multiple := float64(2 * (i + 1))
			onSphere -= complex(coefficient, 0) * cmplx.Sin(complex(multiple*north, multiple*east))
		}
		sin, cos := math.Sincos(real(onSphere))
		sinh := math.Sinh(imag(onSphere))
		return math.Atan2(sinh, cos), conformal.toGeodetic.correct(math.Atan2(sin, math.Hypot(sinh, cos)))
	}
}

// Cassini is the Cassini-Soldner projection, which its forward series defines.
func Cassini(p Parameters) Inverse {
	meridian := newMeridian(p.Ellipsoid)
	origin := meridian.arc(p.Latitude)
	forward := func(longitude, latitude float64) (x, y float64) {
		sin, cos := math.Sincos(latitude)
		normal := p.NormalRadius(latitude)
		a := longitude * cos
		t := sin * sin / (cos * cos)
		c := p.E2() * cos * cos / (1 - p.E2())
		x = normal * a * (1 - t*a*a*(1.0/6+(8-t+8*c)*a*a/120))
		y = meridian.arc(latitude) - origin + normal*sin/cos*a*a*(0.5+(5-t+6*c)*a*a/24)
		return p.Scale * x, p.Scale * y
	}
	return func(x, y float64) (float64, float64) {
		footpoint := meridian.latitude(origin + y)
		return solve(forward, x, y, x/p.ParallelRadius(footpoint), footpoint)
	}
}

// ObliqueMercator is Hotine's with the false origin at the centre (variant B).
// The Swiss and Hungarian grids are the case in which both angles are right angles.
func ObliqueMercator(p Parameters) Inverse {
	sphere := newGaussSphere(p.Ellipsoid, p.Latitude)
	radius := p.Scale * sphere.radius
	sinGrid, cosGrid := math.Sincos(p.GridAngle)
	sinCentre, cosCentre := math.Sincos(sphere.centre)
	sinAzimuth, cosAzimuth := math.Sincos(p.Azimuth)
	cosAzimuth = math.Abs(cosAzimuth) // Hotine's centre line always runs northward.
	return func(x, y float64) (float64, float64) {
		along := (y*cosGrid + x*sinGrid) / radius
		across := (x*cosGrid - y*sinGrid) / radius
		if math.Abs(along) > math.Pi {
			return nowhere()
		}
		// The point as a unit vector, seen from the centre.
		ahead, up := math.Sincos(along)
		ahead /= math.Cosh(across)
		up /= math.Cosh(across)
		right := math.Tanh(across)
		east := ahead*sinAzimuth + right*cosAzimuth
		north := ahead*cosAzimuth - right*sinAzimuth
		return sphere.toEllipsoid(fromCentre(sinCentre, cosCentre, east, north, up))
	}
}

// ObliqueMercatorFromEquator has the false origin where the centre line crosses the equator (variant A).
func ObliqueMercatorFromEquator(p Parameters) Inverse {
	if math.Abs(math.Cos(p.Azimuth)) < tiny { // Old versions of GDAL wrote the Swiss grids under this method's name.
		return ObliqueMercator(p)
	}
	sphere := newGaussSphere(p.Ellipsoid, p.Latitude)
	toCentre := p.Scale * sphere.radius * math.Atan2(math.Tan(sphere.centre), math.Abs(math.Cos(p.Azimuth)))
	sinGrid, cosGrid := math.Sincos(p.GridAngle)
	centred := ObliqueMercator(p)
	return func(x, y float64) (float64, float64) { return centred(x-toCentre*sinGrid, y-toCentre*cosGrid) }
}
