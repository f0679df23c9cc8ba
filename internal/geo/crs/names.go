package crs

import (
	"github.com/densitile/densitile/internal/geo/crs/projection"
	"github.com/densitile/densitile/internal/geo/crs/registry"
)

// This file has the names that EPSG, GDAL, ESRI and GeoTools give to methods and parameters.
// Case and punctuation do not count.

// The methods that are singled out elsewhere.
const (
	mercator        = "Mercator"
	pseudoMercator  = "Popular Visualisation Pseudo Mercator"
	southOrientated = "Transverse Mercator (South Orientated)"
	krovak          = "Krovak"
	cassini         = "Cassini-Soldner"
	polyconic       = "American Polyconic"
	behrmann        = "Behrmann"
	spherical       = "(Spherical)"
)

// A method is known by the first of its names.
type method struct {
	project projection.Method
	names   []string
}

func named(project projection.Method, names ...string) method { return method{project, names} }

var methods = []method{
	named(projection.TransverseMercator, "Transverse Mercator", "Gauss Kruger", "Transverse Mercator Complex"),
	named(projection.TransverseMercator, southOrientated, "Transverse Mercator (South Oriented)"),
	named(projection.LambertConic, "Lambert Conformal Conic",
		"Lambert Conformal Conic 1SP", "Lambert Conformal Conic 2SP",
		"Lambert Conic Conformal (1SP)", "Lambert Conic Conformal (2SP)", "Lambert Conic Conformal (2SP Michigan)"),
	named(projection.Albers, "Albers Equal Area", "Albers Conic Equal Area", "Albers"),
	named(projection.EquidistantConic, "Equidistant Conic"),
	named(projection.Polyconic, polyconic, "Polyconic"),
	named(projection.Krovak, krovak, "Krovak (North Orientated)", "Krovak Oblique Conic Conformal"),

	named(projection.LambertAzimuthal, "Lambert Azimuthal Equal Area"),
	named(projection.PolarStereographic, "Polar Stereographic",
		"Polar Stereographic (variant A)", "Polar Stereographic (variant B)",
		"Stereographic North Pole", "Stereographic South Pole"),
	named(projection.DoubleStereographic, "Oblique Stereographic", "Double Stereographic"),
	named(projection.Stereographic, "Stereographic"),
	named(projection.AzimuthalEquidistant, "Azimuthal Equidistant", "Modified Azimuthal Equidistant"),

	named(projection.Mercator, mercator, "Mercator (variant A)", "Mercator (variant B)",
		"Mercator 1SP", "Mercator 2SP"),
	named(projection.OnSphere(projection.Mercator), pseudoMercator, "Mercator Auxiliary Sphere"),
	named(projection.ObliqueMercatorFromEquator, "Hotine Oblique Mercator (variant A)", "Hotine Oblique Mercator",
		"Hotine Oblique Mercator Azimuth Natural Origin", "Rectified Skew Orthomorphic Natural Origin"),
	named(projection.ObliqueMercator, "Hotine Oblique Mercator (variant B)", "Oblique Mercator",
		"Hotine Oblique Mercator Azimuth Center", "Rectified Skew Orthomorphic Center", "Swiss Oblique Cylindrical"),
	named(projection.Cassini, cassini, "Cassini"),
	named(projection.CylindricalEqualArea, "Lambert Cylindrical Equal Area", "Cylindrical Equal Area"),
	named(projection.CylindricalEqualArea, behrmann),
	named(projection.EquidistantCylindrical, "Equidistant Cylindrical", "Equirectangular", "Plate Carree",
		"Equidistant Cylindrical (Spherical)"),

	named(projection.ColombiaUrban, "Colombia Urban", "IGAC Plano Cartesiano"),
	named(projection.NewZealandMapGrid, "New Zealand Map Grid"),

	named(projection.EqualEarth, "Equal Earth"),
	named(projection.Mollweide, "Mollweide"),
	named(projection.Robinson, "Robinson"),
	named(projection.Sinusoidal, "Sinusoidal"),
	named(projection.EckertIV, "Eckert IV"),
}

var methodsByKey = func() map[string]method {
	byKey := map[string]method{}
	for _, m := range methods {
		for _, name := range m.names {
			byKey[registry.Key(name)] = m
		}
	}
	return byKey
}()

// A parameter is the part that a number plays in a projection.
type parameter int

// Angles come first, then lengths, then ratios.
const (
	originLatitude parameter = iota
	centralMeridian
	firstParallel
	secondParallel
	azimuth
	gridAngle

	falseEasting
	falseNorthing

	scaleFactor
	planeHeight // This and the semi-axes are in metres whatever the unit of the coordinates.
	semiMajor
	semiMinor
	xScale
	yScale
	sphereType

	firstLength = falseEasting
	firstRatio  = scaleFactor
)

var parameterNames = map[parameter][]string{
	originLatitude: {
		"8801", "Latitude of natural origin", "8811", "Latitude of projection centre",
		"8821", "Latitude of false origin", "Latitude of origin", "Latitude of center", "Central parallel",
	},
	centralMeridian: {
		"8802", "Longitude of natural origin", "8812", "Longitude of projection centre",
		"8822", "Longitude of false origin", "8833", "Longitude of origin", "Central meridian", "Longitude of center",
	},
	firstParallel: {
		"8823", "Latitude of 1st standard parallel", "8832", "Latitude of standard parallel",
		"8818", "Latitude of pseudo standard parallel", "Standard parallel 1", "Pseudo standard parallel 1",
	},
	secondParallel: {"8824", "Latitude of 2nd standard parallel", "Standard parallel 2"},
	azimuth: {
		"8813", "Azimuth of initial line", "Azimuth at projection centre",
		"1036", "Co-latitude of cone axis", "Azimuth",
	},
	gridAngle: {"8814", "Angle from Rectified to Skew Grid", "Rectified grid angle", "XY Plane Rotation"},
	falseEasting: {
		"8806", "False easting", "8816", "Easting at projection centre", "8826", "Easting at false origin",
	},
	falseNorthing: {
		"8807", "False northing", "8817", "Northing at projection centre", "8827", "Northing at false origin",
	},
	scaleFactor: {
		"8805", "Scale factor at natural origin", "8815", "Scale factor on initial line",
		"Scale factor at projection centre", "8819", "Scale factor on pseudo standard parallel",
		"1038", "Ellipsoid scaling factor", "Scale factor",
	},
	planeHeight: {"1039", "Projection plane origin height", "Height"},
	semiMajor:   {"Semi major"},
	semiMinor:   {"Semi minor"},
	xScale:      {"X Scale"},
	yScale:      {"Y Scale"},
	sphereType:  {"Auxiliary Sphere Type"},
}

var parametersByKey = func() map[string]parameter {
	byKey := map[string]parameter{}
	for p, names := range parameterNames {
		for _, name := range names {
			byKey[registry.Key(name)] = p
		}
	}
	return byKey
}()
