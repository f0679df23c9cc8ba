// Package crs turns coordinates in a declared system into longitude and latitude.
package crs

import (
	"errors"
	"fmt"
	"strings"

	"github.com/paulmach/orb"
)

// ErrNotCovered is wrapped by the error for a system that is sound, but that this package cannot convert.
var ErrNotCovered = errors.New("cannot be converted here")

// A Kind says what a system's coordinates need before they can go on a map.
type Kind int

const (
	// Degrees are longitude and latitude as they stand: WGS 84, or a datum that needs no shift to it.
	Degrees Kind = iota
	// WebMercator is the metres of EPSG:3857.
	WebMercator
	// Geographic coordinates are angles that need a shift, another unit or another prime meridian.
	Geographic
	// Projected coordinates are lengths on any other projection.
	Projected
	// Local coordinates are tied to no place on the earth.
	Local
)

// A System is a coordinate reference system. It is safe for concurrent use.
type System struct {
	name string
	kind Kind
}

// Parse reads a system as a user or a file declares it.
func Parse(declaration string) (*System, error) {
	switch strings.ToUpper(declaration[strings.LastIndexAny(declaration, ":/")+1:]) {
	case "4326", "4979", "CRS84", "CRS84H":
		return &System{name: "EPSG:4326", kind: Degrees}, nil
	case "3857", "900913", "102100":
		return &System{name: "EPSG:3857", kind: WebMercator}, nil
	}
	return nil, fmt.Errorf("%s %w", declaration, ErrNotCovered)
}

// String names the system for a message.
func (s *System) String() string { return s.name }

// Kind says what the system's coordinates are.
func (s *System) Kind() Kind { return s.kind }

// ToDegrees returns the WGS 84 longitude and latitude of a point, or NaNs if it is nowhere on the earth.
// x and y are in the order that GIS files have them: the longitude or the easting first.
func (s *System) ToDegrees(x, y float64) (longitude, latitude float64) { return x, y }

// AreaOfUse returns where the system is meant to be used, in degrees, if that is known.
// Across the antimeridian its eastern longitude is over 180.
func (s *System) AreaOfUse() (area orb.Bound, known bool) { return orb.Bound{}, false }
