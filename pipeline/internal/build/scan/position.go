package scan

import (
	"errors"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
)

// decodePosition fills in the row's shape, with its points as the domain admits them.
// Its polygons stay in the file's coordinates.
func (d *decoder) decodePosition(fields [][]byte) (problem fault, err error) {
	plan := d.plan
	if len(plan.Dimensions) > 0 {
		return d.decodeDimensions(fields)
	}
	if plan.Geometry == columns.None {
		problem, err = d.decodeCoordinates(fields[plan.X], fields[plan.Y], plan.X, plan.Y)
	} else {
		problem, err = d.decodeGeometry(fields[plan.Geometry])
	}
	if err != nil || !problem.none() {
		return problem, err
	}
	if d.kind != Points {
		return d.admitLines()
	}
	return d.admitShape(), nil
}

func (d *decoder) decodeDimensions(fields [][]byte) (fault, error) {
	d.row.coordinates = d.row.coordinates[:0]
	for _, dimension := range d.plan.Dimensions {
		c, problem, err := d.coordinate(fields[dimension.Column], dimension.Column)
		if err != nil || !problem.none() {
			return problem, err
		}
		if !dimension.Axis.Holds(c.value) {
			return fault{why: notPositive, column: dimension.Column}, nil
		}
		d.row.coordinates = append(d.row.coordinates, c.value)
	}
	return fault{}, nil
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
	if axis := d.plan.TimeAxisOf(column); axis != nil {
		return d.timeCoordinate(axis, field, column)
	}
	var ok bool
	if d.plan.InDegrees() {
		c.value, c.axis, ok = parse.Degrees(field)
	} else {
		c.value, ok, err = d.number(field, column)
	}
	if !ok {
		return c, fault{why: badCoordinate, column: column}, err
	}
	return c, fault{}, nil
}

func (d *decoder) timeCoordinate(axis *columns.TimeAxis, field []byte, column int) (coordinate, fault, error) {
	seconds, status := axis.Read(field)
	switch status {
	case parse.Valid:
		return coordinate{value: seconds}, fault{}, nil
	case parse.Ambiguous:
		return coordinate{}, fault{}, d.ambiguousDate(field, column)
	default:
		return coordinate{}, fault{why: badTime, column: column}, nil
	}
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
	case len(shape.Points) > 0 || len(shape.Polygons) > 0 || len(shape.Lines) > 0 && d.kind != Points:
		return fault{}, d.checkSRID(shape.SRID)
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

func (d *decoder) checkSRID(srid int) error {
	if srid == 0 || srid == d.checkedSRID {
		return nil
	}
	d.checkedSRID = srid
	return d.plan.CheckSRID(srid)
}

// admitShape keeps the parts of the row's shape that reach into the extent. A part that is
// nowhere on the map spoils the whole row.
func (d *decoder) admitShape() fault {
	shape := &d.row.shape
	var outside fault
	kept := shape.Points[:0]
	for _, p := range shape.Points {
		switch at, why := d.domain.admit(p); why {
		case usable:
			kept = append(kept, at)
		case outsideExtent:
			outside = fault{why: why, at: p}
		default:
			return fault{why: why, at: p}
		}
	}
	shape.Points = kept

	if len(shape.Polygons) > 0 {
		switch problem := d.domain.admitPolygons(shape.Polygons); problem.why {
		case usable:
		case outsideExtent:
			outside = problem
			shape.Polygons = nil
		default:
			return problem
		}
	}
	if len(shape.Points) == 0 && len(shape.Polygons) == 0 {
		return outside
	}
	return fault{}
}
