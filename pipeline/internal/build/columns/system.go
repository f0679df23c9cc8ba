package columns

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

func (f *Flags) inDegrees() bool { return f.Units == point.Degrees }

// findUnits honours the coordinate system that a file declares, unless the user has stated one.
func (p *Planner) findUnits(plan *Plan) (err error) {
	plan.Units = p.flags.Units
	plan.unitsStated = p.flags.UnitsStated
	if system := plan.declaredSystem(); system != "" && !plan.unitsStated {
		plan.Units, err = unitsOf(system)
	}
	return err
}

// declaredSystem returns the coordinate system of the position's columns, or "". What a
// file declares is of its geometries, and not of other columns that hold coordinates.
func (plan *Plan) declaredSystem() string {
	header := plan.Header
	if plan.Geometry == None {
		geometry, isNativePoint := strings.CutSuffix(plan.Name(plan.X), ".x")
		if !isNativePoint {
			return ""
		}
		return header.Systems[geometry]
	}
	if system := cmp.Or(header.Systems[plan.Name(plan.Geometry)], header.System); system != "" {
		return system
	}
	var first parse.Geometry
	values := header.Values(plan.Geometry)
	if len(values) > 0 && first.Read([]byte(values[0])) == nil && first.SRID != 0 {
		return fmt.Sprint("EPSG:", first.SRID)
	}
	return ""
}

// A ForeignSystem is the error for a coordinate system that is neither of the two that are read.
type ForeignSystem string

func (s ForeignSystem) Error() string {
	return fmt.Sprintf("its coordinates are in %s, not EPSG:4326 or EPSG:3857", string(s))
}

func unitsOf(system string) (point.Units, error) {
	if table.IsWGS84(system) {
		return point.Degrees, nil
	}
	switch table.SystemCode(system) {
	case "3857", "900913", "102100":
		return point.Metres, nil
	}
	return 0, ForeignSystem(system)
}

// CheckSRID refuses a geometry whose own EPSG code, if it is not 0, goes against the plan.
func (plan *Plan) CheckSRID(srid int) error {
	if srid == 0 || plan.unitsStated {
		return nil
	}
	units, err := unitsOf(fmt.Sprint("EPSG:", srid))
	if err == nil && units != plan.Units {
		return fmt.Errorf("this geometry is in EPSG:%d, and those before it are not", srid)
	}
	return err
}
