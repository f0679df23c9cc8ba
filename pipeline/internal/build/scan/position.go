package scan

import (
	"errors"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// decodePosition fills in the row's shape, with every longitude of a point in -180..180.
func (d *decoder) decodePosition(fields [][]byte) (problem fault, err error) {
	plan := d.plan
	if plan.Geometry == columns.None {
		problem, err = d.decodeCoordinates(fields[plan.X], fields[plan.Y], plan.X, plan.Y)
	} else {
		problem, err = d.decodeGeometry(fields[plan.Geometry])
	}
	if err != nil || !problem.none() {
		return problem, err
	}
	if len(d.row.shape.Polygons) > 0 {
		return d.admitPolygons(), nil
	}
	return d.admitPoints(), nil
}

// decodeCoordinates reads one point. The columns are the same if it was a pair in one field.
func (d *decoder) decodeCoordinates(xField, yField []byte, xColumn, yColumn int) (fault, error) {
	x, problem, err := d.coordinate(xField, xColumn)
	if err != nil || !problem.none() {
		return problem, err
	}
	y, problem, err := d.coordinate(yField, yColumn)
	if err != nil || !problem.none() {
		return problem, err
	}
	if x.axis == parse.Latitude || y.axis == parse.Longitude {
		if xColumn != yColumn || x.axis == y.axis {
			return fault{why: wrongHemisphere, column: xColumn}, nil
		}
		x, y = y, x // In one field, the letters say which is which.
	}
	shape := &d.row.shape
	shape.Points = append(shape.Points[:0], orb.Point{x.value, y.value})
	shape.Polygons = nil
	return fault{}, nil
}

// A coordinate is a number, and the axis that its letter shows if it has one, as in 40.7 N.
type coordinate struct {
	value float64
	axis  parse.Axis
}

func (d *decoder) coordinate(field []byte, column int) (c coordinate, problem fault, err error) {
	field = parse.Trim(field)
	if len(field) == 0 {
		return c, fault{why: emptyCoordinate, column: column}, nil
	}
	var ok bool
	if d.plan.Units == point.Degrees {
		c.value, c.axis, ok = parse.Degrees(field)
	} else {
		c.value, ok, err = d.number(field, column)
	}
	if !ok {
		return c, fault{why: badCoordinate, column: column}, err
	}
	return c, fault{}, nil
}

func (d *decoder) decodeGeometry(field []byte) (fault, error) {
	column := d.plan.Geometry
	shape := &d.row.shape
	readErr := shape.Read(field)
	switch {
	case errors.Is(readErr, parse.ErrNotGeometry):
		return d.decodePair(parse.Trim(field))
	case readErr != nil:
		return fault{why: badGeometry, column: column}, nil //nolint:nilerr // Only the row is bad.
	case len(shape.Points) > 0 || len(shape.Polygons) > 0:
		return fault{}, d.plan.CheckSRID(shape.SRID)
	case len(shape.Lines) > 0:
		return fault{why: lineGeometry, column: column}, nil
	}
	return fault{why: emptyCoordinate, column: column}, nil
}

// decodePair reads two coordinates from the geometry column.
func (d *decoder) decodePair(field []byte) (fault, error) {
	column := d.plan.Geometry
	if parse.IsMissing(field) {
		return fault{why: emptyCoordinate, column: column}, nil
	}
	x, y, ok := parse.Pair(field)
	if !ok {
		return fault{why: badGeometry, column: column}, nil
	}
	if d.plan.LatitudeFirst {
		x, y = y, x
	}
	return d.decodeCoordinates(x, y, column, column)
}

// admitPoints keeps the row's points that lie within the extent. A point that is
// nowhere on the map spoils the whole row.
func (d *decoder) admitPoints() fault {
	shape := &d.row.shape
	var problem fault
	kept := shape.Points[:0]
	for _, p := range shape.Points {
		x, why := d.domain.admit(p[0], p[1])
		switch why {
		case usable:
			kept = append(kept, orb.Point{x, p[1]})
		case outsideExtent:
			problem = fault{why: why, at: p}
		default:
			return fault{why: why, at: p}
		}
	}
	shape.Points = kept
	if len(kept) > 0 {
		return fault{}
	}
	return problem
}

// admitPolygons takes the row's polygons whole or not at all, by the middle of their bounds.
func (d *decoder) admitPolygons() fault {
	shape := &d.row.shape
	shape.Points = shape.Points[:0]
	bound := orb.MultiPolygon(shape.Polygons).Bound()
	for _, polygon := range shape.Polygons {
		for _, hole := range polygon[1:] {
			bound = bound.Union(hole.Bound())
		}
	}

	anywhere := d.domain
	anywhere.Extent = nil
	for _, corner := range [...]orb.Point{bound.Min, bound.Max} {
		if _, why := anywhere.admit(corner[0], corner[1]); why != usable && why != polar {
			return fault{why: why, at: corner}
		}
	}
	centre := bound.Center()
	_, why := d.domain.admit(centre[0], centre[1])
	return fault{why: why, at: centre}
}
