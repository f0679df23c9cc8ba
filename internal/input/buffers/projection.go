package buffers

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs"
)

// project makes the buffers a map, whose bins are evenly spaced in the projection with a name. Whatever that is, the
// box has the degrees of the south-western and the north-eastern corner.
func (b *Buffers) project(name string) error {
	box := b.Box
	if box.West < -180 || box.East > box.West+360 || box.East > 360 || box.South < -90 || box.North > 90 {
		return errors.New("with a projection, the x domain must be longitudes and the y domain latitudes")
	}
	b.Geographic = true
	switch strings.ToLower(name) {
	case "", "mercator":
		b.Mercator = true
		return nil
	case "equirectangular":
		return nil
	}

	system, err := crs.Parse(name)
	if err != nil {
		return fmt.Errorf("projection.type is not mercator, equirectangular or a known code: %w", err)
	}
	switch system.Kind() {
	case crs.WebMercator:
		b.Mercator = true
	case crs.Degrees, crs.Geographic:
	default:
		return b.warp(system)
	}
	return nil
}

// warp sets Locate, for bins that are evenly spaced in a projected system.
func (b *Buffers) warp(system *crs.System) error {
	southWest, foundFirst := coordinatesOf(system, orb.Point{b.Box.West, b.Box.South})
	northEast, foundSecond := coordinatesOf(system, orb.Point{b.Box.East, b.Box.North})
	if !foundFirst || !foundSecond {
		return fmt.Errorf("the corners that the domains give, in degrees, have no place in %s", system)
	}
	b.Locate = func(across, down float64) (longitude, latitude float64) {
		x := southWest.X() + across*(northEast.X()-southWest.X())
		y := northEast.Y() + down*(southWest.Y()-northEast.Y())
		return system.ToDegrees(x, y)
	}
	return nil
}

// coordinatesOf inverts a system's ToDegrees at one place, by Newton's method.
func coordinatesOf(system *crs.System, place orb.Point) (coordinates orb.Point, found bool) {
	const (
		maxSteps = 100
		nudge    = 10   // in the system's unit, for the slopes
		maxStep  = 1e6  // likewise; a longer step could leave the earth
		near     = 1e-7 // degrees, or about a centimetre
	)
	miss := func(x, y float64) (east, north float64) {
		longitude, latitude := system.ToDegrees(x, y)
		return math.Remainder(longitude-place.Lon(), 360), latitude - place.Lat()
	}
	// The origin itself may be a pole, where longitude has no slope.
	x := float64(maxStep) / 2
	y := float64(maxStep) / 2
	for range maxSteps {
		east, north := miss(x, y)
		if math.Hypot(east, north) < near {
			return orb.Point{x, y}, true
		}
		eastAfterX, northAfterX := miss(x+nudge, y)
		eastAfterY, northAfterY := miss(x, y+nudge)
		alongX := orb.Point{eastAfterX - east, northAfterX - north}
		alongY := orb.Point{eastAfterY - east, northAfterY - north}
		determinant := alongX[0]*alongY[1] - alongY[0]*alongX[1]
		dx := nudge * (north*alongY[0] - east*alongY[1]) / determinant
		dy := nudge * (east*alongX[1] - north*alongX[0]) / determinant
		shortening := min(maxStep/math.Hypot(dx, dy), 1)
		x += dx * shortening
		y += dy * shortening
	}
	return orb.Point{}, false
}
