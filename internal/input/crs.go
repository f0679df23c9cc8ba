package input

import (
	"fmt"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
)

// findUnits honours the coordinate system that a file declares, unless the user has stated one.
func (r *Reader) findUnits(l *layout) error {
	if l.geometry >= 0 && l.crs == "" {
		var first parse.Geometry
		if values := l.values(l.geometry); len(values) > 0 && first.Read([]byte(values[0])) == nil && first.SRID != 0 {
			l.crs = fmt.Sprint("EPSG:", first.SRID)
		}
	}
	// What a file declares is of its geometry, and not of other columns that hold coordinates.
	applies := l.geometry >= 0 || strings.HasPrefix(l.names[l.x], l.header.geometry+".")
	if r.spec.Stated || l.crs == "" || !applies {
		return nil
	}
	units, err := unitsOf(l.crs)
	l.domain.Units = units
	return err
}

// A foreignCRS is a coordinate system that is neither of the two that are read.
type foreignCRS string

func (c foreignCRS) Error() string {
	return fmt.Sprintf("its coordinates are in %s, not EPSG:4326 or EPSG:3857", string(c))
}

func unitsOf(crs string) (Units, error) {
	switch code := strings.ToUpper(crs[strings.LastIndexAny(crs, ":/")+1:]); code {
	case "4326", "4979", "CRS84", "CRS84H":
		return Degrees, nil
	case "3857", "900913", "102100":
		return Metres, nil
	}
	return 0, foreignCRS(crs)
}

func isDegrees(crs string) bool {
	units, err := unitsOf(crs)
	return err == nil && units == Degrees
}

func (c *collector) checkSRID() error {
	if c.shape.SRID == 0 || c.scan.spec.Stated {
		return nil
	}
	units, err := unitsOf(fmt.Sprint("EPSG:", c.shape.SRID))
	if err == nil && units != c.domain.Units {
		return fmt.Errorf("this geometry is in EPSG:%d, and those before it are not", c.shape.SRID)
	}
	return err
}

// ogr2ogr returns the command that converts a file to one that can be read.
func ogr2ogr(path string) string {
	if strings.ContainsAny(path, " ()&;$") {
		path = `"` + path + `"`
	}
	return "ogr2ogr -t_srs EPSG:4326 converted.gpkg " + path
}
