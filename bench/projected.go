package main

import (
	"database/sql"
	"fmt"
)

// projected builds the points from metres in a Transverse Mercator grid, against the same in degrees.
func (b *bench) projected() error {
	// These are the formulas for a sphere, so the points come back within some kilometres of where they were.
	// The grid is UTM zone 14 north, whose meridian of 99 degrees west runs through the middle of the data.
	const toMetres = `COPY (
		SELECT round(500000 + 6368450 * atanh(cos(radians(lat)) * sin(radians(lon + 99))), 1) AS easting,
		       round(6368450 * atan2(tan(radians(lat)), cos(radians(lon + 99))), 1) AS northing, class
		FROM '%s') TO '%s'`
	err := withDuckDB(func(db *sql.DB) error {
		_, err := db.Exec(fmt.Sprintf(toMetres, b.path("points.csv"), b.path("metres.csv")))
		return err
	})
	if err != nil {
		return err
	}
	fromMetres := func() error {
		return b.densitile("build", b.path("metres.csv"), "--crs", "32614", "--strict", "-o", b.path("metres.dtile"))
	}
	took, err := medians(fromMetres, b.building("points.csv", "points"))
	if err != nil {
		return err
	}
	b.atMost("a projected CSV against the same in degrees", ratio(took[0], took[1]), 2)
	return nil
}
