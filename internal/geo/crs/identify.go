package crs

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs/registry"
	"github.com/densitile/densitile/internal/text/words"
)

// sameEllipsoid is how many metres two ellipsoids may differ by, and still be one that a writer rounded or mixed up.
const sameEllipsoid = 3

// fromDefinition builds the system that a file defines. The parameters say where its points are. A code adds the title
// and the area of use, and with the area the best shift, but only if it agrees with the parameters.
func fromDefinition(d *definition) (*System, error) {
	switch {
	case d.form == localForm:
		return &System{title: d.title, kind: Local}, nil
	case d.shift != nil && !d.shift.Within(maxShiftMetres):
		return nil, fmt.Errorf("the shift of %s to WGS 84 moves it too far to be one", d)
	case !d.complete():
		return fromOutline(d)
	}
	placement, err := d.place()
	if err != nil {
		return nil, err
	}
	if !placement.agrees(placement) {
		return nil, fmt.Errorf("the parameters of %s make no map", d)
	}
	datum := d.findDatum()
	if datum != nil && datum.Code == registry.WGS84 { // The usual two do without the table of systems.
		usual := map[Kind]string{Degrees: wgs84Code, WebMercator: webMercatorCode}
		code := usual[d.kind(placement, d.shifts(datum) != nil)]
		if code != "" && (d.claim == "" || d.claim == code) {
			return fromCode(code)
		}
	}
	if d.claim == "" {
		return d.identify(placement, datum)
	}
	return d.checkClaim(placement, datum)
}

// checkClaim builds the system of the definition's code if the two agree, and otherwise that of its parameters.
func (d *definition) checkClaim(placement *placement, datum *registry.Datum) (*System, error) {
	claimed, known := findSystem(d.claim)
	if known {
		if other, itsDatum, err := define(claimed); err == nil && d.mayBeOn(itsDatum) && agree(placement, other) {
			return d.systemAs(claimed, itsDatum)
		}
	}
	system, err := d.identify(placement, datum)
	if err == nil && known && system.caveat == "" {
		system.caveat = d.disagreement(claimed, system.kind)
	}
	return system, err
}

// fromOutline builds a system of which a file gives little but a code or a name.
func fromOutline(d *definition) (*System, error) {
	if d.claim != "" {
		return fromCode(d.claim)
	}
	if code, ok := readCode(d.title); ok && d.form != registry.Projected {
		return fromCode(code)
	}
	return nil, fmt.Errorf("the coordinate system %s has neither a code nor a whole definition", d)
}

func agree(p *placement, d *definition) bool {
	other, err := d.place()
	return err == nil && p.agrees(other)
}

// identify looks among the datum's systems for one that agrees with the definition, best one with its title.
func (d *definition) identify(p *placement, datum *registry.Datum) (*System, error) {
	if datum == nil {
		return d.system(nil, orb.Bound{})
	}
	var matches []registry.System
	for _, entry := range registry.SystemsOn(datum.Code, d.form) {
		if other, err := defineOn(datum, entry); err == nil && agree(p, other) {
			matches = append(matches, entry)
		}
	}
	if len(matches) == 0 {
		return d.system(datum, orb.Bound{})
	}
	sameTitle := func(entry registry.System) bool { return registry.Key(entry.Title) == registry.Key(d.title) }
	return d.systemAs(matches[max(0, slices.IndexFunc(matches, sameTitle))], datum)
}

// systemAs builds the system of an entry that agrees with the definition, so that both give the same dataset.
func (d *definition) systemAs(entry registry.System, datum *registry.Datum) (*System, error) {
	same, _, err := define(entry)
	if err != nil {
		return nil, err
	}
	same.shift = d.shift
	return same.system(datum, entry.Area)
}

// disagreement is the caveat for a definition that does not match the code it claims.
func (d *definition) disagreement(claimed registry.System, kind Kind) string {
	other, err := fromEntry(claimed)
	switch {
	case err != nil: // There is nothing to compare it with.
		return ""
	case kind == WebMercator && other.kind == WebMercator: // Its old codes have a sphere for their datum.
		return ""
	}
	return fmt.Sprintf("the coordinate system %s calls itself %s but is defined otherwise; its definition was followed",
		words.Quote(d.title), name(claimed.Code, claimed.Title))
}

// namedDatums returns the datums that have the definition's ellipsoid, and the first of its names that any such has.
func (d *definition) namedDatums() []registry.Datum {
	for _, name := range d.datumNames {
		datums := slices.DeleteFunc(registry.FindDatums(name), func(datum registry.Datum) bool {
			return !datum.Ellipsoid.Within(sameEllipsoid, d.ellipsoid)
		})
		if len(datums) > 0 {
			return datums
		}
	}
	return nil
}

// findDatum returns the definition's datum, or nil if it is not known.
func (d *definition) findDatum() *registry.Datum {
	if datums := d.namedDatums(); len(datums) > 0 {
		return &datums[0]
	}
	return nil
}

// mayBeOn reports whether the definition has a datum's ellipsoid, and names no other datum.
func (d *definition) mayBeOn(datum *registry.Datum) bool {
	if datum == nil || !datum.Ellipsoid.Within(sameEllipsoid, d.ellipsoid) {
		return false
	}
	named := d.namedDatums()
	return len(named) == 0 || slices.ContainsFunc(named, func(other registry.Datum) bool {
		return other.Code == datum.Code || isWGS84(&other) && isWGS84(datum)
	})
}

// isWGS84 reports whether a datum is WGS 84 for the purposes of a map.
func isWGS84(datum *registry.Datum) bool {
	return datum != nil && datum.Ellipsoid.OfSatelliteAge() && len(datum.Shifts) == 0
}
