package crs

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
	"github.com/densitile/densitile/internal/text/words"
)

// A region is a part of a system's area that has a shift of its own.
type region struct {
	area    orb.Bound
	surface *surface
}

// regionAt returns the surface of the best region that holds a point, or nil if main is to be used.
func (s *System) regionAt(longitude, latitude float64) *surface {
	for i := range s.regions {
		area := &s.regions[i].area
		if latitude < area.Min[1] || latitude > area.Max[1] {
			continue
		}
		east := longitude - area.Min[0]
		if east < 0 {
			east += 360
		} else if east >= 360 {
			east -= 360
		}
		if east <= area.Max[0]-area.Min[0] {
			if s.regions[i].surface == s.main {
				break
			}
			return s.regions[i].surface
		}
	}
	return nil
}

// system builds a definition's system. The datum may be nil and the area zero, if they are not known.
func (d *definition) system(datum *registry.Datum, area orb.Bound) (*System, error) {
	placement, err := d.place()
	if err != nil {
		return nil, err
	}
	shifts := d.shifts(datum)
	s := &System{
		code:      d.code,
		title:     d.title,
		kind:      d.kind(placement, len(shifts) > 0),
		area:      area,
		placement: placement,
		main:      &surface{placement: placement, ellipsoid: d.ellipsoid},
	}
	if len(shifts) == 0 {
		s.caveat = d.unshiftedCaveat(datum)
		return s, nil
	}
	main, regional := chooseShifts(shifts, area)
	s.main.shift = main
	if !area.IsZero() && registry.Size(registry.Overlap(area, main.Area)) == 0 {
		s.caveat = fmt.Sprintf("the shifts to WGS 84 for the datum of %s are meant for other regions, "+
			"so positions may be off by some tens of metres", d)
	}
	for _, shift := range regional {
		own := s.main
		if shift != main {
			own = &surface{placement: placement, ellipsoid: d.ellipsoid, shift: shift}
		}
		s.regions = append(s.regions, region{area: shift.Area, surface: own})
	}
	return s, nil
}

// shifts returns the ways to WGS 84: the file's own, or else the registry's.
// A file's shift of next to nothing is passed over. It is either not needed, or a writer's way to say "unknown".
func (d *definition) shifts(datum *registry.Datum) []registry.Shift {
	switch {
	case d.shift != nil && !d.shift.Negligible():
		return []registry.Shift{{Area: registry.World, Helmert: *d.shift}}
	case datum != nil:
		return datum.Shifts
	}
	return nil
}

// chooseShifts picks from a datum's shifts, which come best first, for a system with the given area of use.
//
// The main shift is the best that covers nearly all of the area, and better ones are kept for large parts of it.
// If none covers it, as with NAD27 from Panama to Alaska, the widest is the main one and each is kept for its own part.
func chooseShifts(shifts []registry.Shift, area orb.Bound) (main *registry.Shift, regional []*registry.Shift) {
	const (
		nearlyAll = 0.9
		largePart = 0.2
	)
	if registry.Size(area) == 0 {
		area = registry.World
	}
	shares := make([]float64, len(shifts))
	for i, shift := range shifts {
		shares[i] = registry.Size(registry.Overlap(area, shift.Area)) / registry.Size(area)
	}
	best := slices.IndexFunc(shares, func(share float64) bool { return share >= nearlyAll })
	covered := best >= 0
	if !covered {
		best = slices.Index(shares, slices.Max(shares))
	}
	for i, share := range shares {
		if covered && i < best && share >= largePart || !covered && share > 0 {
			regional = append(regional, &shifts[i])
		}
	}
	return &shifts[best], regional
}

func (d *definition) unshiftedCaveat(datum *registry.Datum) string {
	const consequence = "so positions may be off by some hundreds of metres"
	switch {
	case d.ellipsoid.OfSatelliteAge(), d.ellipsoid.Flattening == 0: // Latitudes on a sphere are by custom WGS 84's.
		return ""
	case datum != nil:
		return fmt.Sprintf("no shift to WGS 84 is built in for the datum of %s, %s", d, consequence)
	}
	return fmt.Sprintf("the datum of %s is not known, %s", words.Quote(d.title), consequence)
}

func (d *definition) kind(p *placement, shifted bool) Kind {
	if d.form == registry.Geographic {
		if x, y := gisOrder(d.axes); shifted || d.unit != 1 || p.meridian != 0 || x.east != 1 || y.north != 1 {
			return Geographic
		}
		return Degrees
	}
	if !shifted && p.agrees(webMercatorPlacement) {
		return WebMercator
	}
	return Projected
}

var webMercatorPlacement = &placement{
	xAxis: compass["east"],
	yAxis: compass["north"],
	inverse: func(x, y float64) (longitude, latitude float64) {
		return x / geodesy.WGS84.Radius, math.Atan(math.Sinh(y / geodesy.WGS84.Radius))
	},
}
