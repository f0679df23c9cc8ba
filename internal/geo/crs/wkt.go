package crs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
	"github.com/densitile/densitile/internal/text/words"
)

// wktForms has the keywords of WKT 1, of ESRI's dialect and of WKT 2. One reader serves all three.
var wktForms = map[string]string{
	"GEOGCS": registry.Geographic, "GEOGCRS": registry.Geographic, "GEOGRAPHICCRS": registry.Geographic,
	"GEODCRS": registry.Geographic, "GEODETICCRS": registry.Geographic,
	"PROJCS": registry.Projected, "PROJCRS": registry.Projected, "PROJECTEDCRS": registry.Projected,
	"LOCAL_CS": localForm, "ENGCRS": localForm, "ENGINEERINGCRS": localForm, "IMAGECRS": localForm,
	"GEOCCS":  geocentricForm,
	"VERT_CS": verticalForm, "VERTCS": verticalForm, "VERTCRS": verticalForm, "VERTICALCRS": verticalForm,
	"FITTED_CS": derivedForm, "DERIVEDPROJCRS": derivedForm,
}

var unitKeywords = []string{"UNIT", "ANGLEUNIT", "LENGTHUNIT", "SCALEUNIT"}

// A wktReader turns a tree of nodes into a definition. It keeps the error of the
// first number that is malformed, so that its methods need not check each.
type wktReader struct{ err error }

func readWKT(text string) (*definition, error) {
	root, err := parseWKT(text)
	if err != nil {
		return nil, err
	}
	var r wktReader
	d, err := r.system(root)
	return d, cmp.Or(err, r.err)
}

func (r *wktReader) system(n *node) (*definition, error) {
	switch n.keyword {
	case "COMPD_CS", "COMPOUNDCRS", "HVCOORDSYS", "COORDINATEMETADATA", "SOURCECRS", "TARGETCRS":
		if len(n.children) == 0 {
			return nil, fmt.Errorf("%s holds no system", n.keyword)
		}
		return r.system(n.children[0])
	case "BOUNDCRS":
		return r.bound(n)
	}
	d := newDefinition()
	d.title = n.text(0)
	d.claim = wktCode(n)
	d.form = wktForms[n.keyword]
	switch {
	case d.form == "":
		return nil, fmt.Errorf("%s is not a kind of coordinate system", words.Quote(n.keyword))
	case n.child("DERIVINGCONVERSION") != nil: // A rotated pole, for one.
		d.form = derivedForm
	case d.form == registry.Geographic && strings.EqualFold(n.child("CS").text(0), "Cartesian"):
		d.form = geocentricForm
	case d.form == registry.Geographic:
		d.unit = r.geographic(d, n)
		if n.child("EXTENSION").text(0) == "PROJ4" && strings.Contains(n.child("EXTENSION").text(1), "ob_tran") {
			d.form = derivedForm
		}
	case d.form == registry.Projected:
		r.projected(d, n)
	}
	for _, axis := range n.all("AXIS") {
		d.axes = append(d.axes, strings.ToLower(axis.text(1)))
	}
	return d, nil
}

func wktCode(n *node) string {
	for _, id := range n.all("AUTHORITY", "ID") {
		if code, ok := readCode(id.text(0) + ":" + id.text(1)); ok {
			return code
		}
	}
	return ""
}

// number returns a node's value at an index, or 0 for a nil node.
func (r *wktReader) number(n *node, i int) float64 {
	if n == nil {
		return 0
	}
	value, err := strconv.ParseFloat(n.text(i), 64)
	if r.err == nil && (err != nil || math.IsNaN(value) || math.IsInf(value, 0)) {
		r.err = fmt.Errorf("%s has %s in place of a number", words.Quote(n.keyword), words.Quote(n.text(i)))
	}
	return value
}

// unit returns the size of the unit of a node or of its first axis, in metres or radians.
func (r *wktReader) unit(n *node, otherwise float64) float64 {
	if unit := cmp.Or(n.child("AXIS").child(unitKeywords...), n.child(unitKeywords...)); unit != nil {
		return r.number(unit, 1)
	}
	return otherwise
}

// geographic reads the datum of a geographic system, and returns the degrees in its unit.
func (r *wktReader) geographic(d *definition, n *node) float64 {
	datum := n.child("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
	d.datumNames = []string{registry.DatumName(wktCode(datum)), datum.text(0), wktCode(n), n.text(0)}
	ellipsoid := datum.child("SPHEROID", "ELLIPSOID")
	d.ellipsoid = geodesy.NewEllipsoid(r.number(ellipsoid, 1)*r.unit(ellipsoid, 1), r.number(ellipsoid, 2))
	if shift := cmp.Or(datum.child("TOWGS84"), n.child("TOWGS84")); shift != nil {
		var numbers [7]float64
		for i := range min(len(numbers), len(shift.values)) {
			numbers[i] = r.number(shift, i)
		}
		d.shift = new(geodesy.NewHelmert(numbers))
	}

	unit := r.unit(n, geodesy.Degree)
	meridian := n.child("PRIMEM", "PRIMEMERIDIAN")
	d.meridian = r.number(meridian, 1)
	// The standard has the meridian in the system's unit, but in WKT 1 both GDAL and ESRI write it in degrees.
	const parisInGrads = 2.5969213
	if n.keyword != "GEOGCS" || math.Abs(d.meridian-parisInGrads) < 1e-6 {
		d.meridian *= degreesPer(r.unit(meridian, unit))
	}
	return degreesPer(unit)
}

func (r *wktReader) projected(d *definition, n *node) {
	angle := r.geographic(d, cmp.Or(n.child("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS"), new(node)))
	d.unit = r.unit(n, 1)
	conversion := cmp.Or(n.child("CONVERSION"), n)
	d.method = conversion.child("PROJECTION", "METHOD").text(0)
	for _, parameter := range conversion.all("PARAMETER") {
		in := units{angle: angle, length: d.unit, scale: 1}
		if own := r.unit(parameter, 0); own != 0 {
			in = units{angle: degreesPer(own), length: own, scale: own}
		}
		d.set(parameter.text(0), r.number(parameter, 1), in)
	}
	if extension := n.child("EXTENSION"); extension.text(0) == "PROJ4" {
		d.applyExtension(extension.text(1))
	}
}

var (
	webMercatorExtension = regexp.MustCompile(`\+proj=webmerc|\+proj=merc .*\+(b|R)=6378137\b`)
	otherSphereExtension = regexp.MustCompile(`\+R_[A-Za-z]|\+f=0 `)
)

// applyExtension heeds the PROJ string that GDAL adds where the rest of its WKT 1 is not the whole truth.
func (d *definition) applyExtension(proj string) {
	switch {
	case webMercatorExtension.MatchString(proj):
		d.method = pseudoMercator
	case otherSphereExtension.MatchString(proj):
		d.method += " " + spherical
	}
}

// bound reads a system that comes with its own way to another datum.
func (r *wktReader) bound(n *node) (*definition, error) {
	if n.child("SOURCECRS") == nil || n.child("TARGETCRS") == nil {
		return nil, errors.New("BOUNDCRS lacks its source or its target")
	}
	d, err := r.system(n.child("SOURCECRS"))
	if err != nil {
		return nil, err
	}
	target, err := r.system(n.child("TARGETCRS"))
	if err != nil {
		return nil, err
	}
	transformation := n.child("ABRIDGEDTRANSFORMATION")
	var numbers [7]float64
	for _, parameter := range transformation.all("PARAMETER") {
		if i := slices.Index(shiftParameters, registry.Key(parameter.text(0))); i >= 0 {
			numbers[i] = r.number(parameter, 1)
		}
	}
	if scale := &numbers[6]; math.Abs(*scale-1) < 1e-3 { // WKT 2 has the whole ratio here.
		*scale = (*scale - 1) * 1e6
	}
	d.setShift(transformation.child("METHOD").text(0), target, numbers)
	return d, nil
}
