package jsonrows

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/geo/space"
)

// maxRingPairs bounds the work of finding the outer ring of each hole in one polygon.
const maxRingPairs = 100_000_000

// An esriGeometry is a shape as ArcGIS services give it. It has just one kind of coordinates.
type esriGeometry struct {
	X      jsontext.Value `json:"x"`
	Y      jsontext.Value `json:"y"`
	Points esriPath       `json:"points"`
	Paths  []esriPath     `json:"paths"`
	Rings  []esriPath     `json:"rings"`

	CurvePaths jsontext.Value `json:"curvePaths"`
	CurveRings jsontext.Value `json:"curveRings"`

	SpatialReference jsontext.Value `json:"spatialReference"`
}

// An esriPath is positions of x and y, and perhaps a height and a measure, which may be null.
type esriPath [][]*float64

func (g *esriGeometry) isGeometry() bool {
	return g.X != nil || g.Points != nil || g.Paths != nil || g.Rings != nil || g.hasCurves()
}

func (g *esriGeometry) hasCurves() bool { return g.CurvePaths != nil || g.CurveRings != nil }

// wkt returns the geometry as a field. It is nil for an empty point.
func (g *esriGeometry) wkt() ([]byte, error) {
	switch {
	case g.hasCurves():
		return nil, errors.New("its geometry has true curves; ask the service with returnTrueCurves=false")
	case g.X != nil:
		return g.pointWKT(), nil
	}
	paths, err := linesOf(slices.Concat(g.Paths, g.Rings, []esriPath{g.Points}))
	switch {
	case err != nil || len(paths) == 0:
		return nil, err
	case g.Points != nil:
		return wkt.Marshal(orb.MultiPoint(paths[0])), nil
	case g.Paths != nil:
		return wkt.Marshal(paths), nil
	}
	polygons, err := groupRings(paths)
	return wkt.Marshal(polygons), err
}

func (g *esriGeometry) pointWKT() []byte {
	x := fieldText(g.X)
	if len(x) == 0 || string(x) == "NaN" || g.Y == nil {
		return nil
	}
	return fmt.Appendf(nil, "POINT(%s %s)", x, fieldText(g.Y))
}

// linesOf leaves out the empty paths.
func linesOf(paths []esriPath) (orb.MultiLineString, error) {
	var lines orb.MultiLineString
	for _, path := range paths {
		line := make(orb.LineString, len(path))
		for i, position := range path {
			if len(position) < 2 || position[0] == nil || position[1] == nil {
				return nil, errors.New("a position of its geometry has no x or no y")
			}
			line[i] = orb.Point{*position[0], *position[1]}
		}
		if len(line) > 0 {
			lines = append(lines, line)
		}
	}
	return lines, nil
}

// groupRings makes polygons of rings in any order. Outer rings run clockwise. Any other ring is a hole in the
// smallest outer ring round it, or a polygon of its own if there is none.
func groupRings(paths orb.MultiLineString) (orb.MultiPolygon, error) {
	var polygons orb.MultiPolygon
	var holes []orb.Ring
	for _, path := range paths {
		ring := space.Closed(orb.Ring(path))
		if ring.Orientation() == orb.CW {
			polygons = append(polygons, orb.Polygon{ring})
		} else {
			holes = append(holes, ring)
		}
	}
	if len(polygons)*len(holes) > maxRingPairs {
		return nil, errors.New("its outer rings times its holes are over the limit of 100 million")
	}

	bounds := make([]orb.Bound, len(polygons))
	areas := make([]float64, len(polygons))
	for i, polygon := range polygons {
		bounds[i] = polygon.Bound()
		areas[i] = math.Abs(planar.Area(polygon[0]))
	}
	for _, hole := range holes {
		smallest := -1
		holeBound := hole.Bound()
		for i, bound := range bounds {
			mayHold := bound.Contains(holeBound.Min) && bound.Contains(holeBound.Max)
			isSmaller := smallest < 0 || areas[i] < areas[smallest]
			if mayHold && isSmaller && planar.RingContains(polygons[i][0], hole[0]) {
				smallest = i
			}
		}
		if smallest < 0 {
			polygons = append(polygons, orb.Polygon{hole})
		} else {
			polygons[smallest] = append(polygons[smallest], hole)
		}
	}
	return polygons, nil
}
