package scan

import (
	"fmt"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// Limits narrow the coordinates that a point may have.
type Limits struct {
	// Extent, if not nil, leaves out the points beyond it.
	Extent *dtile.Box
	// WorldPixels is the width of the world, for points that are in point.Pixels.
	WorldPixels float64
}

// A domain is the coordinates that a point may have in some units.
type domain struct {
	Limits
	units point.Units
}

// admit returns x with a longitude brought into -180..180, or a reason to skip the point.
func (d *domain) admit(x, y float64) (float64, reason) {
	const slack = 1 + 1e-6 // The edges of the world are often written rounded up.
	switch d.units {
	case point.Degrees:
		switch {
		case x < -180 || x > 360:
			return x, badLongitude
		case math.Abs(y) > 90:
			return x, badLatitude
		case math.Abs(y) > point.MaxLatitude*slack:
			return x, polar
		}
		if x > 180 {
			x -= 360
		}
	case point.Metres:
		if math.Abs(x) > point.MaxMetres*slack || math.Abs(y) > point.MaxMetres*slack {
			return x, badMetres
		}
	case point.Pixels:
		if !d.isPixel(x) || !d.isPixel(y) {
			return x, badPixel
		}
		return x, usable // The query has applied the extent.
	}
	if d.Extent != nil && !d.inExtent(x, y) {
		return x, outsideExtent
	}
	return x, usable
}

func (d *domain) isPixel(v float64) bool { return v >= 0 && v < d.WorldPixels && v == math.Trunc(v) }

func (d *domain) inExtent(x, y float64) bool {
	extent := d.Extent
	if y < extent.South || y > extent.North {
		return false
	}
	if extent.West > extent.East { // It crosses the antimeridian.
		return x >= extent.West || x <= extent.East
	}
	spans := func(x float64) bool { return x >= extent.West && x <= extent.East }
	return spans(x) || d.units == point.Degrees && (spans(x+360) || spans(x-360))
}

// explain says why admit refused a point, and what the likely cause is.
func (d *domain) explain(why reason, x, y float64) string {
	xText, yText := words.Number(x), words.Number(y)
	switch why {
	case badLongitude:
		return fmt.Sprintf("longitude %s is outside -180..360; %s", xText, whyNotDegrees(x, y))
	case badLatitude:
		return fmt.Sprintf("latitude %s is outside -90..90; %s", yText, whyNotDegrees(x, y))
	case polar:
		return fmt.Sprintf("latitude %s is beyond 85.05, where web maps end; %s", yText, whyNotDegrees(x, y))
	case badPixel:
		return fmt.Sprintf("%s, %s is not a whole pixel from 0 to %s; is --max-zoom that of the query?",
			xText, yText, words.Number(d.WorldPixels-1))
	case badMetres:
		return fmt.Sprintf("%s, %s is over 20,037,508 metres from the origin; is the data really in EPSG:3857?",
			xText, yText)
	}
	extent, _ := d.Extent.MarshalText()
	return fmt.Sprintf("%s, %s is outside --extent %s", xText, yText, extent)
}

// whyNotDegrees asks about the likely cause of a point that is off the map.
func whyNotDegrees(x, y float64) string {
	switch {
	case math.Abs(x) <= 90 && y >= -180 && y <= 360:
		return "are --x and --y swapped?"
	case max(math.Abs(x), math.Abs(y)) > point.MaxMetres:
		return "are --x and --y the right columns, or is this not a map (--crs plane)?"
	}
	return "are they Web Mercator metres (--crs 3857), or not on a map (--crs plane)?"
}
