package input

import (
	"fmt"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// Units are what coordinates are measured in.
type Units int

// The units of EPSG:4326, of EPSG:3857, and of a plane.
const (
	Degrees Units = iota
	Metres
	Plane
	// Pixels are world pixels at the dataset's maximum zoom.
	Pixels
)

// The edges of the Web Mercator square.
const (
	MaxLatitude = 85.0511287798066
	MaxMetres   = 20037508.342789244
)

// A Domain is the coordinates that a point may have.
type Domain struct {
	Units  Units
	Extent *dtile.Box // if not nil, points outside it are skipped
	World  float64    // its width in Pixels
}

// admit returns x with a longitude brought into -180..180, or a reason to skip the point.
func (d *Domain) admit(x, y float64) (float64, reason) {
	const slack = 1 + 1e-6 // The edges are often written rounded up.
	switch d.Units {
	case Degrees:
		switch {
		case x < -180 || x > 360:
			return x, badLongitude
		case math.Abs(y) > 90:
			return x, badLatitude
		case math.Abs(y) > MaxLatitude*slack:
			return x, polar
		}
		if x > 180 {
			x -= 360
		}
	case Metres:
		if math.Abs(x) > MaxMetres*slack || math.Abs(y) > MaxMetres*slack {
			return x, badMetres
		}
	case Pixels:
		if x < 0 || y < 0 || x >= d.World || y >= d.World || x != math.Trunc(x) || y != math.Trunc(y) {
			return x, badPixel
		}
		return x, usable
	case Plane:
	}
	if d.Extent != nil && !d.contains(x, y) {
		return x, outsideExtent
	}
	return x, usable
}

func (d *Domain) contains(x, y float64) bool {
	e := *d.Extent
	if y < e.South || y > e.North {
		return false
	}
	within := func(x float64) bool { return x >= e.West && x <= e.East }
	if e.West > e.East {
		return x >= e.West || x <= e.East
	}
	return within(x) || d.Units == Degrees && (within(x+360) || within(x-360))
}

// explain says why admit refused a point, and what the likely cause is.
func (d *Domain) explain(why reason, x, y float64) string {
	cause := "are they Web Mercator metres (--crs 3857), or not on a map (--crs plane)?"
	switch {
	case math.Abs(x) <= 90 && y >= -180 && y <= 360:
		cause = "are --x and --y swapped?"
	case max(math.Abs(x), math.Abs(y)) > MaxMetres:
		cause = "are --x and --y the right columns, or is this not a map (--crs plane)?"
	}
	switch why {
	case badLongitude:
		return fmt.Sprintf("longitude %s is outside -180..360; %s", words.Number(x), cause)
	case badLatitude:
		return fmt.Sprintf("latitude %s is outside -90..90; %s", words.Number(y), cause)
	case polar:
		return fmt.Sprintf("latitude %s is beyond 85.05, where web maps end; %s", words.Number(y), cause)
	case badPixel:
		return fmt.Sprintf("%s, %s is not a whole pixel from 0 to %s; is --max-zoom that of the query?", words.Number(x), words.Number(y), words.Number(d.World-1))
	case badMetres:
		return fmt.Sprintf("%s, %s is over 20,037,508 metres from the origin; is the data really in EPSG:3857?", words.Number(x), words.Number(y))
	default:
		extent, _ := d.Extent.MarshalText()
		return fmt.Sprintf("%s, %s is outside --extent %s", words.Number(x), words.Number(y), extent)
	}
}
