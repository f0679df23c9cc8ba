package feature

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

var errNoPosition = errors.New("it has neither a geometry, nor columns named lon and lat, or x and y")

// The names of the columns of a position, as table.Loose makes them, the surest first.
var (
	xNames = []string{"lon", "lng", "long", "longitude", "x"}
	yNames = []string{"lat", "latitude", "y"}
)

// ReadPoints is Read for a file whose features may be points. A table may then have columns of x and y in place of
// a geometry.
func (f File) ReadPoints(layer string) (*Collection, error) {
	return readAny(bytes.NewReader(f.Bytes), layer, func() (*Collection, error) { return f.readCopy(layer, findPoints) })
}

// findPoints is the columnFinder that takes any geometry, and failing that a pair of coordinates.
func findPoints(header *table.Header) (shapeColumns, error) {
	if column := geometryColumn(header, parse.IsGeometry); column >= 0 {
		return shapeColumns{geometry: column}, nil
	}
	found := shapeColumns{geometry: -1, x: columnNamed(header, xNames), y: columnNamed(header, yNames)}
	if found.x < 0 || found.y < 0 {
		return found, errNoPosition
	}
	return found, nil
}

// columnNamed returns the column with the first of some names that a table has, or -1.
func columnNamed(header *table.Header, names []string) int {
	for _, name := range names {
		if columns := header.Matching(name, table.Loose); len(columns) > 0 {
			return columns[0]
		}
	}
	return -1
}

// addPosition gives a feature the point of a row, unless both of its coordinates are empty.
func (r *rowReader) addPosition(f *Feature, x, y []byte) error {
	if len(x) == 0 && len(y) == 0 {
		return nil
	}
	var point orb.Point
	for axis, text := range [][]byte{x, y} {
		var ok bool
		if point[axis], ok = parse.Float(bytes.TrimSpace(text)); !ok {
			return fmt.Errorf("the coordinate %s is not a number", words.Quote(string(text)))
		}
	}
	f.Points = append(f.Points, point)
	return nil
}

// addPoints gives a feature the positions of a Point or a MultiPoint. It passes over one that is empty or malformed,
// which must not spoil a file of boundaries.
func (r *geometryReader) addPoints(f *Feature, o *object) {
	list := o.Coordinates
	if o.Type == "Point" {
		list = slices.Concat([]byte("["), list, []byte("]"))
	}
	var points positions
	if json.Unmarshal(list, &points) != nil {
		return
	}
	if r.topology != nil && r.topology.transform != nil {
		for i := range points {
			r.topology.transform.decode(points[i : i+1]) // Points are quantised, but each is a step from the origin.
		}
	}
	f.Points = append(f.Points, points...)
}
