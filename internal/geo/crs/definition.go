package crs

import (
	"fmt"
	"math"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
	"github.com/densitile/densitile/internal/text/words"
)

// The forms of a definition, besides registry.Geographic and registry.Projected.
const (
	localForm      = "local"
	geocentricForm = "geocentric"
	verticalForm   = "vertical"
	derivedForm    = "derived"
)

// A definition is what a code, WKT or PROJJSON says, in degrees and metres.
type definition struct {
	code  string // from the registry, and so fit to print
	claim string // the code that a file gives, which is still to be checked
	title string
	form  string

	datumNames []string // codes and names of the datum and of its geographic system, the most telling first
	ellipsoid  geodesy.Ellipsoid
	meridian   float64
	shift      *geodesy.Helmert // to WGS 84, if the file gives one

	method            string
	parameters        map[parameter]float64
	unknownParameters []string // by their names

	unit float64  // of the coordinates
	axes []string // their directions
}

func newDefinition() *definition {
	return &definition{unit: 1, parameters: map[parameter]float64{}}
}

// units are what a parameter is multiplied by, whichever kind it turns out to be.
type units struct{ angle, length, scale float64 }

// degreesPer takes the radians in a unit. Files round those of a degree and a grad, some to a few digits.
func degreesPer(radians float64) float64 {
	const grad = 0.9
	degrees := radians / geodesy.Degree
	for _, exact := range []float64{1, grad} {
		if math.Abs(degrees-exact) < 1e-4 {
			return exact
		}
	}
	return degrees
}

// set records a parameter of the projection, by its name or EPSG number.
func (d *definition) set(name string, value float64, in units) {
	p, ok := parametersByKey[registry.Key(name)]
	switch {
	case !ok:
		d.unknownParameters = append(d.unknownParameters, name)
	case p < firstLength:
		d.parameters[p] = value * in.angle
	case p < firstRatio:
		d.parameters[p] = value * in.length
	default:
		d.parameters[p] = value * in.scale
	}
}

// get returns a parameter, or what it is taken to be when it is left out.
func (d *definition) get(p parameter, otherwise float64) float64 {
	if value, ok := d.parameters[p]; ok {
		return value
	}
	return otherwise
}

// setShift records the transformation of a bound system. Its numbers are in the units and order of TOWGS84.
// One by a grid, or to a datum other than WGS 84, is passed over: the registry's shift is then the best at hand.
func (d *definition) setShift(method string, target *definition, numbers [7]float64) {
	if !isWGS84(target.findDatum()) {
		return
	}
	switch key := registry.Key(method); {
	case strings.HasPrefix(key, "coordinateframe"):
		for i := 3; i < 6; i++ {
			numbers[i] = -numbers[i]
		}
	case !strings.HasPrefix(key, "positionvector") && !strings.HasPrefix(key, "geocentrictranslation"):
		return
	}
	d.shift = new(geodesy.NewHelmert(numbers))
}

// shiftParameters are the keys of a Helmert transformation's parameters, in the order of TOWGS84.
var shiftParameters = []string{
	"xaxistranslation", "yaxistranslation", "zaxistranslation",
	"xaxisrotation", "yaxisrotation", "zaxisrotation", "scaledifference",
}

// complete reports whether the definition can do without its code.
func (d *definition) complete() bool {
	switch d.form {
	case "":
		return false
	case registry.Geographic:
		return d.ellipsoid.Radius != 0
	case registry.Projected:
		return d.ellipsoid.Radius != 0 && d.method != ""
	}
	return true
}

func (d *definition) String() string {
	if d.code == "" && d.claim != "" {
		return words.Quote(d.title) + " (" + d.claim + ")"
	}
	return name(d.code, d.title)
}

func (d *definition) notCovered(format string, arguments ...any) error {
	return fmt.Errorf("%s %w: %s", d, ErrNotCovered, fmt.Sprintf(format, arguments...))
}
