package scan

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// Limits narrow the coordinates that a point may have.
type Limits struct {
	// Extent, if not nil, leaves out the points beyond it.
	Extent *dtile.Box
	// Axes are those of a plane.
	Axes dtile.Axes
	// WorldPixels is the width of the world, for points that are in point.Pixels.
	WorldPixels float64
}

// A domain is the coordinates that the points of a table may have.
type domain struct {
	Limits
	columns.Coordinates
	// extentIsUnconverted is true if the extent is in the file's own metres or feet, and not in degrees.
	extentIsUnconverted bool
	// isWholeMap is true if the coordinates are plain degrees, with no extent.
	isWholeMap bool
}

func newDomain(limits Limits, coordinates columns.Coordinates) domain {
	d := domain{Limits: limits, Coordinates: coordinates}
	if extent := d.Extent; extent != nil && d.Convert != nil {
		d.extentIsUnconverted = !CouldBeDegrees(*extent)
	}
	d.isWholeMap = d.Units == point.Degrees && d.Convert == nil && d.Extent == nil
	return d
}

// admitsUnchanged is the fast path of admit. If it reports false, admit may still take the point.
func (d *domain) admitsUnchanged(x, y float64) bool {
	return d.isWholeMap && x >= -180 && x <= 180 && y >= -space.MaxLatitude && y <= space.MaxLatitude
}

// CouldBeDegrees reports whether an extent is read as degrees where the coordinates are converted to them.
func CouldBeDegrees(extent dtile.Box) bool {
	return max(-extent.West, extent.East) <= 360 && max(-extent.South, extent.North) <= 90
}

// admit takes a point in the file's coordinates. It returns the point in the
// domain's units, with a longitude in -180..180, or a reason to skip it.
func (d *domain) admit(p orb.Point) (orb.Point, reason) {
	const slack = 1 + 1e-6 // The edges of the world are often written rounded up.
	x, y := p[0], p[1]
	if d.Convert != nil {
		if x, y = d.Convert.ToDegrees(x, y); math.IsNaN(x + y) {
			return p, outsideSystem
		}
	}

	why := usable
	switch d.Units {
	case point.Degrees:
		switch {
		case x < -180 || x > 360:
			return p, badLongitude
		case math.Abs(y) > 90:
			return p, badLatitude
		case math.Abs(y) > space.MaxLatitude*slack:
			why = polar
		}
		if x > 180 {
			x -= 360
		}
	case point.Metres:
		if math.Abs(x) > space.MaxMetres*slack || math.Abs(y) > space.MaxMetres*slack {
			return p, badMetres
		}
	case point.Plane:
		if !d.Axes.X.Holds(x) || !d.Axes.Y.Holds(y) {
			return p, notPositive
		}
	case point.Pixels:
		if !d.isPixel(x) || !d.isPixel(y) {
			return p, badPixel
		}
		return p, usable // The query has applied the extent.
	}

	at := orb.Point{x, y}
	if why == usable && d.Extent != nil && !d.meetsExtent(p.Bound(), at.Bound()) {
		why = outsideExtent
	}
	return at, why
}

func (d *domain) isPixel(v float64) bool { return v >= 0 && v < d.WorldPixels && v == math.Trunc(v) }

// admitPolygons lets polygons pass if they lie in the world, and their bounds reach into the extent.
func (d *domain) admitPolygons(polygons []orb.Polygon) fault {
	bound := polygons[0].Bound()
	for _, polygon := range polygons {
		for _, ring := range polygon {
			bound = bound.Union(ring.Bound())
		}
	}
	anywhere := *d
	anywhere.Extent = nil
	centre := bound.Center()
	converted := bound
	if d.Convert == nil {
		for _, corner := range [...]orb.Point{bound.Min, bound.Max} {
			if _, why := anywhere.admit(corner); why != usable && why != polar {
				return fault{why: why, at: corner}
			}
		}
	} else if d.Extent != nil {
		converted = d.convertedBound(polygons)
	}

	if _, why := anywhere.admit(centre); why != usable {
		return fault{why: why, at: centre}
	}
	if d.Extent != nil && !d.meetsExtent(bound, converted) {
		return fault{why: outsideExtent, at: centre}
	}
	return fault{}
}

func (d *domain) convertedBound(polygons []orb.Polygon) orb.Bound {
	var corners orb.MultiPoint
	for _, polygon := range polygons {
		for _, p := range polygon[0] {
			longitude, latitude := d.Convert.ToDegrees(p[0], p[1])
			corners = append(corners, orb.Point{longitude, latitude})
		}
	}
	return corners.Bound()
}

// meetsExtent takes one bound twice: in the file's coordinates, and in the domain's units.
func (d *domain) meetsExtent(unconverted, b orb.Bound) bool {
	extent := d.Extent
	isOnGlobe := d.Units == point.Degrees && !d.extentIsUnconverted
	if d.extentIsUnconverted {
		b = unconverted
	}
	if b.Top() < extent.South || b.Bottom() > extent.North {
		return false
	}
	if extent.West > extent.East { // It crosses the antimeridian.
		return b.Right() >= extent.West || b.Left() <= extent.East
	}
	meets := func(shift float64) bool { return b.Right()+shift >= extent.West && b.Left()+shift <= extent.East }
	return meets(0) || isOnGlobe && (meets(360) || meets(-360))
}

// explain says why admit refused a point, and what the likely cause is.
func (d *domain) explain(why reason, p orb.Point) string {
	x, y := d.Axes.X.Text(p[0]), d.Axes.Y.Text(p[1])
	switch {
	case why == outsideExtent:
		return fmt.Sprintf("%s, %s is outside --extent %s", x, y, d.Axes.Text(*d.Extent))
	case why == notPositive && !d.Axes.X.Holds(p[0]):
		return fmt.Sprintf("x is %s, and --log x needs values above 0", x)
	case why == notPositive:
		return fmt.Sprintf("y is %s, and --log y needs values above 0", y)
	case why == badPixel:
		return fmt.Sprintf("%s, %s is not a whole pixel from 0 to %s; is --max-zoom that of the query?",
			x, y, words.Number(d.WorldPixels-1))
	case why == badMetres:
		return fmt.Sprintf("%s, %s is over 20,037,508 metres from the origin; is the data really in EPSG:3857?", x, y)
	case d.Convert != nil:
		return fmt.Sprintf("%s, %s is nowhere on a web map; is --crs right?", x, y)
	case why == badLongitude:
		return fmt.Sprintf("longitude %s is outside -180..360; %s", x, whyNotDegrees(p))
	case why == badLatitude:
		return fmt.Sprintf("latitude %s is outside -90..90; %s", y, whyNotDegrees(p))
	}
	return fmt.Sprintf("latitude %s is beyond 85.05, where web maps end; %s", y, whyNotDegrees(p))
}

// whyNotDegrees asks about the likely cause of a point that is off the map.
func whyNotDegrees(p orb.Point) string {
	if math.Abs(p[0]) <= 90 && p[1] >= -180 && p[1] <= 360 {
		return "are --x and --y swapped?"
	}
	return "if the numbers are not degrees, " + columns.AskForSystem
}
