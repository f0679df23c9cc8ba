package input

import (
	"errors"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
)

// readShape fills in c.shape, with every longitude of a point in -180..180.
func (c *collector) readShape(fields [][]byte) (f fault, err error) {
	if c.geometry < 0 {
		f, err = c.readCoordinates(fields[c.x], fields[c.y], c.x, c.y)
	} else {
		f, err = c.readGeometry(fields[c.geometry])
	}
	if f.why != usable || err != nil {
		return f, err
	}
	if len(c.shape.Polygons) > 0 {
		return fault{why: c.admitPolygons()}, nil
	}
	kept := c.shape.Points[:0]
	for _, p := range c.shape.Points {
		x, why := c.domain.admit(p[0], p[1])
		if why == usable {
			kept = append(kept, orb.Point{x, p[1]})
			continue
		}
		c.blamed, f.why = p, why
		if why != outsideExtent { // Only an extent takes some points of a row and leaves others.
			return f, nil
		}
	}
	if c.shape.Points = kept; len(kept) > 0 {
		f.why = usable
	}
	return f, nil
}

// admitPolygons takes a polygon whole or not at all, by the middle of its bounds.
func (c *collector) admitPolygons() reason {
	c.shape.Points = c.shape.Points[:0]
	b, anywhere := orb.MultiPolygon(c.shape.Polygons).Bound(), c.domain
	for _, polygon := range c.shape.Polygons {
		for _, hole := range polygon[1:] {
			b = b.Union(hole.Bound())
		}
	}
	anywhere.Extent = nil
	for _, c.blamed = range [...]orb.Point{b.Min, b.Max} {
		if _, why := anywhere.admit(c.blamed[0], c.blamed[1]); why != usable && why != polar {
			return why
		}
	}
	c.blamed = b.Center()
	_, why := c.domain.admit(c.blamed[0], c.blamed[1])
	return why
}

func (c *collector) readCoordinates(x, y []byte, xColumn, yColumn int) (fault, error) {
	var p orb.Point
	var axes [2]parse.Axis
	for i, field := range [...][]byte{trim(x), trim(y)} {
		column, verdict := [...]int{xColumn, yColumn}[i], parse.Valid
		var ok bool
		if c.domain.Units != Degrees {
			p[i], verdict = parse.Number(field, c.marks[column])
		} else if p[i], axes[i], ok = parse.Degrees(field); !ok {
			verdict = parse.Invalid
		}
		switch {
		case len(field) == 0:
			return fault{emptyCoordinate, column}, nil
		case verdict == parse.Ambiguous:
			return fault{}, c.errAmbiguous(column, field)
		case verdict == parse.Invalid:
			return fault{badCoordinate, column}, nil
		}
	}
	if axes[0] == parse.Latitude || axes[1] == parse.Longitude {
		if xColumn != yColumn || axes[0] == axes[1] {
			return fault{wrongHemisphere, xColumn}, nil
		}
		p[0], p[1] = p[1], p[0] // In one field, the letters say which is which.
	}
	c.shape.Points, c.shape.Polygons = append(c.shape.Points[:0], p), nil
	return fault{}, nil
}

func (c *collector) readGeometry(field []byte) (fault, error) {
	column := c.geometry
	err := c.shape.Read(field)
	switch notGeometry := errors.Is(err, parse.ErrNotGeometry); {
	case notGeometry && parse.IsMissing(trim(field)):
		return fault{emptyCoordinate, column}, nil
	case notGeometry:
		first, second, ok := parse.Pair(trim(field))
		if !ok {
			return fault{badGeometry, column}, nil
		}
		if c.latitudeFirst {
			first, second = second, first
		}
		return c.readCoordinates(first, second, column, column)
	case err != nil:
		return fault{badGeometry, column}, nil //nolint:nilerr // It is the row that is bad.
	case len(c.shape.Points)+len(c.shape.Polygons) > 0:
		return fault{}, c.checkSRID()
	case c.shape.Lines > 0:
		return fault{lineGeometry, column}, nil
	}
	return fault{emptyCoordinate, column}, nil
}
