package crs

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/projection"
	"github.com/densitile/densitile/internal/geo/crs/registry"
	"github.com/densitile/densitile/internal/text/words"
)

// A placement says where a system's coordinates are on its own ellipsoid.
type placement struct {
	xAxis, yAxis direction // the metres that one unit of each goes
	origin       direction // the false origin
	inverse      projection.Inverse
	meridian     float64 // the central one, in radians east of Greenwich
}

type direction struct{ east, north float64 }

var compass = map[string]direction{"east": {1, 0}, "west": {-1, 0}, "north": {0, 1}, "south": {0, -1}}

// toPlane returns metres east and north of the false origin.
func (p *placement) toPlane(x, y float64) (east, north float64) {
	return x*p.xAxis.east + y*p.yAxis.east - p.origin.east, x*p.xAxis.north + y*p.yAxis.north - p.origin.north
}

// toEllipsoid returns radians, or NaNs. Longitudes run on past π, so that they are smooth across the antimeridian.
func (p *placement) toEllipsoid(east, north float64) (longitude, latitude float64) {
	const slack = projection.Slack
	longitude, latitude = p.inverse(east, north)
	if math.Abs(longitude) <= math.Pi+slack && math.Abs(latitude) <= math.Pi/2+slack && !math.IsInf(north, 0) {
		return longitude + p.meridian, max(-math.Pi/2, min(math.Pi/2, latitude))
	}
	return math.NaN(), math.NaN()
}

// probes returns coordinates around the false origin. Most of them are on the map of any sound projection.
func (p *placement) probes() [][2]float64 {
	var probes [][2]float64
	unitSquared := p.xAxis.east*p.xAxis.east + p.xAxis.north*p.xAxis.north
	for _, offset := range []direction{{2e5, 5e5}, {-3e5, 1e5}, {1e5, -4e5}, {-2e5, -6e5}} {
		east := (p.origin.east + offset.east) / unitSquared
		north := (p.origin.north + offset.north) / unitSquared
		x := east*p.xAxis.east + north*p.xAxis.north
		y := east*p.yAxis.east + north*p.yAxis.north
		probes = append(probes, [2]float64{x, y})
	}
	return probes
}

// agrees reports whether two placements put coordinates within about a metre of each other.
// That compares definitions however they are worded: in other units, say, or with their parallels the other way round.
func (p *placement) agrees(other *placement) bool {
	const tolerance = 1.5e-7 // radians
	compared := false
	for _, probe := range p.probes() {
		longitude, latitude := p.toEllipsoid(p.toPlane(probe[0], probe[1]))
		if math.IsNaN(longitude) {
			continue
		}
		otherLongitude, otherLatitude := other.toEllipsoid(other.toPlane(probe[0], probe[1]))
		east := math.Remainder(longitude-otherLongitude, 2*math.Pi) * math.Cos(latitude)
		if compared = math.Hypot(east, latitude-otherLatitude) < tolerance; !compared {
			break
		}
	}
	return compared
}

// place builds the placement of a definition.
func (d *definition) place() (*placement, error) {
	switch {
	case d.form != registry.Geographic && d.form != registry.Projected:
		return nil, d.notCovered("it is a %s system", d.form)
	case !d.ellipsoid.OfEarth():
		return nil, d.notCovered("its ellipsoid is not the earth's")
	case !(d.unit > 0):
		return nil, fmt.Errorf("the unit of %s has no size", d)
	}
	p := &placement{meridian: (d.meridian + d.get(centralMeridian, 0)) * geodesy.Degree}
	metres := d.unit
	axes := d.axes
	if d.form == registry.Geographic {
		p.inverse = projection.Unprojected(projection.Parameters{Ellipsoid: d.ellipsoid})
		metres *= geodesy.Degree * d.ellipsoid.Radius
	} else {
		m, err := d.findMethod()
		if err != nil {
			return nil, err
		}
		p.inverse = m.project(d.projectionParameters(m.names[0]))
		p.origin = direction{d.get(falseEasting, 0), d.get(falseNorthing, 0)}
		if axes, err = d.projectedAxes(m.names[0]); err != nil {
			return nil, err
		}
	}
	x, y := gisOrder(axes)
	p.xAxis = direction{x.east * metres, x.north * metres}
	p.yAxis = direction{y.east * metres, y.north * metres}
	return p, nil
}

// gisOrder returns the directions of x and y as GDAL stores them: east and north, whatever the order of the axes,
// unless one points west or south. The two axes of a polar map, which both point north or both south, do not count.
func gisOrder(axes []string) (x, y direction) {
	if len(axes) >= 2 {
		x = compass[axes[0]]
		y = compass[axes[1]]
		perpendicular := x.east*y.north != x.north*y.east
		if perpendicular && min(x.east, x.north, y.east, y.north) < 0 {
			return x, y
		}
	}
	return compass["east"], compass["north"]
}

// webMercatorTitle matches the titles under which WKT 1 passes off Web Mercator as the Mercator of the ellipsoid.
var webMercatorTitle = regexp.MustCompile(`pseudomercator|webmercator|sphericalmercator|google|popularvisuali`)

func (d *definition) findMethod() (method, error) {
	name := d.method
	if d.ellipsoid.Flattening == 0 { // On an ellipsoid, versions of PROJ differ over what these methods mean.
		name = strings.TrimSuffix(name, spherical)
	}
	m, ok := methodsByKey[registry.Key(name)]
	switch {
	case !ok:
		return m, d.notCovered("its projection is %s", words.Quote(d.method))
	case len(d.unknownParameters) > 0:
		return m, d.notCovered("its projection has the parameter %s", words.Quote(d.unknownParameters[0]))
	case d.get(sphereType, 0) != 0:
		return m, d.notCovered("its auxiliary sphere is not that of Web Mercator")
	case m.names[0] == mercator && (d.claim == webMercatorCode || webMercatorTitle.MatchString(registry.Key(d.title))):
		return methodsByKey[registry.Key(pseudoMercator)], nil
	}
	return m, nil
}

// usualParallels are the standard parallels that some methods have without saying.
var usualParallels = map[string]float64{behrmann: 30, krovak: 78.5}

func (d *definition) projectionParameters(method string) projection.Parameters {
	const swissAzimuth = 90
	lineAzimuth := d.get(azimuth, swissAzimuth)
	p := projection.Parameters{
		Ellipsoid: d.ellipsoid,
		Latitude:  d.get(originLatitude, 0) * geodesy.Degree,
		Scale:     d.get(scaleFactor, 1),
		Azimuth:   lineAzimuth * geodesy.Degree,
		GridAngle: d.get(gridAngle, lineAzimuth) * geodesy.Degree,
		Height:    d.get(planeHeight, 0),
	}
	if minor, ok := d.parameters[semiMinor]; ok { // GeoTools projects from a figure other than the datum's this way.
		p.Radius = d.get(semiMajor, p.Radius)
		p.Flattening = 1 - minor/p.Radius
	}
	for _, parallel := range []parameter{firstParallel, secondParallel} {
		if value, ok := d.parameters[parallel]; ok {
			p.Parallels = append(p.Parallels, value*geodesy.Degree)
		}
	}
	if usual, ok := usualParallels[method]; ok && p.Parallels == nil {
		p.Parallels = []float64{usual * geodesy.Degree}
	}
	return p
}

// projectedAxes returns the axes, for which ESRI's WKT has only the method and its parameters.
func (d *definition) projectedAxes(method string) ([]string, error) {
	turn := []float64{d.get(xScale, 1), d.get(yScale, 1), d.get(gridAngle, 0)}
	_, turned := d.parameters[xScale]
	switch {
	case method == krovak && turned && slices.Equal(turn, []float64{1, 1, 0}):
		return []string{"south", "west"}, nil
	case method == krovak && slices.Equal(turn, []float64{-1, 1, 90}):
		return nil, nil
	case turn[0] != 1, turn[1] != 1, method == krovak && turn[2] != 0:
		return nil, d.notCovered("its plane is scaled or turned")
	case method == southOrientated && len(d.axes) == 0:
		return []string{"west", "south"}, nil
	}
	return d.axes, nil
}
