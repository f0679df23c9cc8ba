package feature

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs"
	"github.com/densitile/densitile/internal/input/table"
)

// ToDegrees converts the points, in place, from the system that the file declares. path is the file's, for advice.
func (c *Collection) ToDegrees(path string) error {
	if c.System == "" {
		return nil
	}
	system, err := crs.Parse(c.System)
	if err != nil {
		return fmt.Errorf("its coordinate system: %w; convert the file with `%s`", err, table.Ogr2ogr(forGDAL(path)))
	}
	switch system.Kind() {
	case crs.Degrees:
		return nil
	case crs.Local:
		return errors.New("its coordinate system is tied to no place on the earth, so it fits only a plane")
	case crs.Projected, crs.WebMercator:
		// Programs that convert a file often leave its old declaration in it. No true region on a projection lies
		// wholly within 180 metres of the origin.
		if c.fitsDegrees() {
			return nil
		}
	case crs.Geographic:
	}
	for region, point := range c.points() {
		longitude, latitude := system.ToDegrees(point[0], point[1])
		if math.IsNaN(longitude + latitude) {
			return fmt.Errorf("region %d: %.6g, %.6g is nowhere on the earth in %s", region, point[0], point[1], system)
		}
		*point = orb.Point{longitude, latitude}
	}
	return nil
}

// forGDAL returns the path by which GDAL opens a file that may be packed.
func forGDAL(path string) string {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".zip":
		return "/vsizip/" + path
	case ".gz":
		return "/vsigzip/" + path
	}
	return path
}

func (c *Collection) fitsDegrees() bool {
	for _, point := range c.points() {
		if math.Abs(point[0]) > 180 || math.Abs(point[1]) > 90 {
			return false
		}
	}
	return true
}

// points yields every point, with the index of its feature.
func (c *Collection) points() iter.Seq2[int, *orb.Point] {
	return func(yield func(int, *orb.Point) bool) {
		for region, f := range c.Features {
			for _, paths := range [][]orb.LineString{f.Rings, f.Lines, {f.Points}} {
				for _, path := range paths {
					for i := range path {
						if !yield(region, &path[i]) {
							return
						}
					}
				}
			}
		}
	}
}
