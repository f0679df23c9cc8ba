package sqlbin

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

// slack admits a point on the edge of the world whose coordinate was rounded outwards, as `build` does.
const slack = 1 + 1e-6

// A position is SQL for where a row lies.
type position struct {
	// u and v run from 0 to 1, across the world and down it.
	u, v string
	// faults keep a row out of the world, or of the extent.
	faults  []fault
	isPlane bool
}

func (q Query) position(d dialect, x, y string) (position, error) {
	if strings.EqualFold(q.CRS, "plane") {
		return d.fromPlane(x, y, q.Extent)
	}
	system, err := crs.Parse(cmp.Or(q.CRS, "4326"))
	switch {
	case err != nil:
		return position{}, fmt.Errorf("--crs: %w", err)
	case system.Kind() == crs.Degrees:
		return d.fromDegrees(x, y, q.Extent), nil
	case system.Kind() == crs.WebMercator:
		return d.fromMetres(x, y, q.Extent), nil
	}
	return position{}, fmt.Errorf("--crs: a database does not convert %s; "+
		"make longitudes and latitudes in a view, or export the rows", system)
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
	offWorld := []fault{
		unless(d.between(x, -180, 360), "longitude out of range"),
		unless(d.between(y, -90, 90), "latitude out of range"),
		unless(d.between(y, -space.MaxLatitude*slack, space.MaxLatitude*slack), "latitude beyond Web Mercator"),
	}
	sine := fmt.Sprintf("sin(%s * (pi() / 180))", y)
	ratio := fmt.Sprintf("(1 + %[1]s) / (1 - %[1]s)", sine)
	return position{
		u:      fmt.Sprintf("(%s + 180) / 360", longitude),
		v:      fmt.Sprintf("0.5 - %s / (4 * pi())", d.log.of(ratio)),
		faults: append(offWorld, d.outsideExtent(longitude, y, extent)...),
	}
}

func (d dialect) fromMetres(x, y string, extent *dtile.Box) position {
	offWorld := []fault{
		unless(d.between(x, -space.MaxMetres*slack, space.MaxMetres*slack), "metres out of range"),
		unless(d.between(y, -space.MaxMetres*slack, space.MaxMetres*slack), "metres out of range"),
	}
	worldWidth := d.number(2 * space.MaxMetres)
	return position{
		u:      fmt.Sprintf("0.5 + %s / %s", x, worldWidth),
		v:      fmt.Sprintf("0.5 - %s / %s", y, worldWidth),
		faults: append(offWorld, d.outsideExtent(x, y, extent)...),
	}
}

func (d dialect) fromPlane(x, y string, extent *dtile.Box) (position, error) {
	if extent == nil || extent.West >= extent.East || extent.South >= extent.North {
		return position{}, errors.New("a plane that is binned in a database needs an --extent with area")
	}
	return position{
		u:       fmt.Sprintf("(%s - %s) / %s", x, d.number(extent.West), d.number(extent.East-extent.West)),
		v:       fmt.Sprintf("(%s - %s) / %s", d.number(extent.North), y, d.number(extent.North-extent.South)),
		faults:  d.outsideExtent(x, y, extent),
		isPlane: true,
	}, nil
}

// outsideExtent returns the fault of a point beyond an extent, or none if that is nil.
func (d dialect) outsideExtent(x, y string, extent *dtile.Box) []fault {
	if extent == nil {
		return nil
	}
	across := d.between(x, extent.West, extent.East)
	if extent.West > extent.East { // It crosses the antimeridian.
		across = fmt.Sprintf("(%[1]s >= %[2]s OR %[1]s <= %[3]s)", x, d.number(extent.West), d.number(extent.East))
	}
	return []fault{unless(across+" AND "+d.between(y, extent.South, extent.North), "outside the extent")}
}
