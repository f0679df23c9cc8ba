package sqlbin

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
)

// These are the limits that `build` puts on a position.
const (
	maxLatitude = 85.0511287798066
	maxMetres   = 20037508.342789244
	// slack admits a point on the edge of the world whose coordinate was rounded outwards.
	slack = 1 + 1e-6
)

// A position is SQL for where a row lies.
type position struct {
	// u and v run from 0 to 1, across the world and down it.
	u, v string
	// conditions are all met by a row that is in the world and in the extent.
	conditions []string
}

func (q Query) position(d dialect) (position, error) {
	x, y := d.numericColumn(q.X), d.numericColumn(q.Y)
	switch strings.TrimPrefix(strings.ToLower(q.CRS), "epsg:") {
	case "", "4326":
		return d.fromDegrees(x, y, q.Extent), nil
	case "3857":
		return d.fromMetres(x, y, q.Extent), nil
	case "plane":
		return d.fromPlane(x, y, q.Extent)
	default:
		return position{}, fmt.Errorf("--crs %s is not 4326, 3857 or plane", q.CRS)
	}
}

// fromDegrees projects to Web Mercator. Longitudes from 180 to 360 are west of
// Greenwich, in the rows and in the extent alike.
func (d dialect) fromDegrees(x, y string, extent *dtile.Box) position {
	longitude := fmt.Sprintf("(CASE WHEN %[1]s > 180 THEN %[1]s - 360 ELSE %[1]s END)", x)
	if extent != nil && extent.East > 180 {
		wrapped := *extent
		wrapped.West = math.Remainder(extent.West, 360)
		wrapped.East = extent.East - 360
		extent = &wrapped
	}
	inWorld := []string{
		d.between(x, -180, 360),
		d.between(y, -maxLatitude*slack, maxLatitude*slack),
	}
	sine := fmt.Sprintf("sin(%s * (pi() / 180))", y)
	ratio := fmt.Sprintf("(1 + %[1]s) / (1 - %[1]s)", sine)
	return position{
		u:          fmt.Sprintf("(%s + 180) / 360", longitude),
		v:          fmt.Sprintf("0.5 - %s / (4 * pi())", d.log.of(ratio)),
		conditions: append(inWorld, d.inExtent(longitude, y, extent)...),
	}
}

func (d dialect) fromMetres(x, y string, extent *dtile.Box) position {
	inWorld := []string{
		d.between(x, -maxMetres*slack, maxMetres*slack),
		d.between(y, -maxMetres*slack, maxMetres*slack),
	}
	worldWidth := d.number(2 * maxMetres)
	return position{
		u:          fmt.Sprintf("0.5 + %s / %s", x, worldWidth),
		v:          fmt.Sprintf("0.5 - %s / %s", y, worldWidth),
		conditions: append(inWorld, d.inExtent(x, y, extent)...),
	}
}

func (d dialect) fromPlane(x, y string, extent *dtile.Box) (position, error) {
	if extent == nil || extent.West >= extent.East || extent.South >= extent.North {
		return position{}, errors.New("a plane that is binned in a database needs an --extent with area")
	}
	return position{
		u:          fmt.Sprintf("(%s - %s) / %s", x, d.number(extent.West), d.number(extent.East-extent.West)),
		v:          fmt.Sprintf("(%s - %s) / %s", d.number(extent.North), y, d.number(extent.North-extent.South)),
		conditions: d.inExtent(x, y, extent),
	}, nil
}

// inExtent returns the conditions that a point lies in an extent, or none if that is nil.
func (d dialect) inExtent(x, y string, extent *dtile.Box) []string {
	if extent == nil {
		return nil
	}
	across := d.between(x, extent.West, extent.East)
	if extent.West > extent.East { // It crosses the antimeridian.
		across = fmt.Sprintf("(%[1]s >= %[2]s OR %[1]s <= %[3]s)", x, d.number(extent.West), d.number(extent.East))
	}
	return []string{across, d.between(y, extent.South, extent.North)}
}
