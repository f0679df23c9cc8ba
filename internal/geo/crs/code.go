package crs

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
)

const (
	wgs84Code       = "EPSG:4326"
	webMercatorCode = "EPSG:3857"
)

// codeSpellings match a code in upper case, and capture its authority and its number.
// Of a compound system they capture the first part, which is the horizontal one.
var codeSpellings = []*regexp.Regexp{
	regexp.MustCompile(`^(?:\+INIT=)?(?:(EPSG|ESRI|SRID)[ :=_]*)?(\d+)(?: *\+ *(?:[A-Z]+:)?\d+)?$`),
	regexp.MustCompile(`^(?:(OGC|CRS):+)?((?:CRS)?\d\dH?)$`),
	regexp.MustCompile(`^URN:(?:X-)?OGC:DEF:CRS[:,](?:CRS:)?(\w+):(?:[\d.]*:)?(\w+)(?:,.*)?$`),
	regexp.MustCompile(`^HTTPS?://.*?/DEF/CRS/(\w+)/[\d.]+/(\w+)/?(?:&.*)?$`),
	regexp.MustCompile(`^HTTPS?://.*/(EPSG)\.XML#(\d+)$`),
	regexp.MustCompile(`^([A-Z][\w-]{1,15}):([\w.]{1,32})$`),
}

// synonyms are codes that are not in the registry, or that need not be looked up there.
var synonyms = map[string]string{
	"OGC:84":       wgs84Code,
	"OGC:84H":      wgs84Code,
	"OGC:83":       "EPSG:4269",
	"OGC:27":       "EPSG:4267",
	"EPSG:4979":    wgs84Code,
	"EPSG:900913":  webMercatorCode,
	"OSGEO:41001":  webMercatorCode,
	"EPSG:102100":  webMercatorCode,
	"ESRI:102100":  webMercatorCode,
	"OSGEO:900913": webMercatorCode,
}

// readCode returns a code as AUTHORITY:NUMBER.
func readCode(text string) (code string, ok bool) {
	const longest = 256
	if len(text) > longest {
		return "", false
	}
	if key := registry.Key(text); key == "wgs84" || key == "wgs84crs84" {
		return wgs84Code, true
	}
	for _, spelling := range codeSpellings {
		if parts := spelling.FindStringSubmatch(strings.ToUpper(text)); parts != nil {
			return joinCode(parts[1], parts[2]), true
		}
	}
	return "", false
}

func joinCode(authority, number string) string {
	switch {
	case authority == "CRS", strings.HasPrefix(number, "CRS"):
		authority = "OGC"
	case authority == "", authority == "SRID":
		authority = "EPSG"
	}
	code := authority + ":" + strings.TrimPrefix(number, "CRS")
	if synonym, ok := synonyms[code]; ok {
		return synonym
	}
	return code
}

// fromCode builds the system of a code that readCode returned.
func fromCode(code string) (*System, error) {
	switch code { // The usual two do without the registry, which takes some milliseconds to unpack.
	case wgs84Code:
		return &System{code: code, title: "WGS 84", kind: Degrees, area: registry.World}, nil
	case webMercatorCode:
		return webMercator()
	}
	entry, ok := findSystem(code)
	if ok {
		return fromEntry(entry)
	}
	if authority, _, _ := strings.Cut(code, ":"); authority != "EPSG" && authority != "ESRI" {
		return nil, fmt.Errorf("%s %w: only the codes of EPSG and ESRI are known", code, ErrNotCovered)
	}
	return nil, fmt.Errorf("%s is not a known coordinate system: it is mistaken, or too new", code)
}

// findSystem tries EPSG's number as ESRI's too, and the other way round, because files mix up the two.
func findSystem(code string) (registry.System, bool) {
	if entry, ok := registry.FindSystem(code); ok {
		return entry, true
	}
	return registry.FindSystem(strings.NewReplacer("EPSG:", "ESRI:", "ESRI:", "EPSG:").Replace(code))
}

func webMercator() (*System, error) {
	const reach = 85.06
	d := newDefinition()
	d.code = webMercatorCode
	d.title = "WGS 84 / Pseudo-Mercator"
	d.form = registry.Projected
	d.method = pseudoMercator
	d.ellipsoid = geodesy.WGS84
	area := registry.World
	area.Min[1] = -reach
	area.Max[1] = reach
	return d.system(&registry.Datum{Ellipsoid: geodesy.WGS84}, area)
}

func fromEntry(entry registry.System) (*System, error) {
	d, datum, err := define(entry)
	if err != nil {
		return nil, err
	}
	if m, err := d.findMethod(); err == nil && (m.names[0] == cassini || m.names[0] == polyconic) {
		if entry.Area == registry.World {
			return nil, d.notCovered("its projection has no sound inverse far from the central meridian")
		}
	}
	return d.system(datum, entry.Area)
}

// define turns an entry of the registry into a definition.
func define(entry registry.System) (*definition, *registry.Datum, error) {
	if entry.Type == registry.Compound {
		horizontal, _ := registry.FindSystem(entry.SameAs)
		horizontal.Code = entry.Code
		horizontal.Title = entry.Title
		entry = horizontal
	}
	var datum *registry.Datum
	if found := registry.FindDatums(registry.DatumName(entry.Datum)); len(found) > 0 {
		datum = &found[0]
	}
	d, err := defineOn(datum, entry)
	return d, datum, err
}

// defineOn is define for an entry whose datum has been found, or is nil.
func defineOn(datum *registry.Datum, entry registry.System) (*definition, error) {
	d := newDefinition()
	if entry.SameAs != "" {
		var err error
		if d, err = readWKT(entry.SameAs); err != nil {
			return nil, fmt.Errorf("%s: %w", name(entry.Code, entry.Title), err)
		}
	} else {
		d.form = entry.Type
		d.meridian = entry.Meridian
		d.unit = entry.Unit
		d.axes = entry.Axes
		d.method = entry.Method
		for _, parameter := range entry.Parameters {
			d.set(parameter.Name, parameter.Value, units{angle: 1, length: 1, scale: 1})
		}
	}
	d.code = entry.Code
	d.title = entry.Title
	if datum != nil {
		d.ellipsoid = datum.Ellipsoid
	}
	return d, nil
}
