package feature

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/text/words"
)

// maxNesting is the most collections and features that may lie round a geometry.
const maxNesting = 100

// A geometryReader adds the paths of geometries to features, and counts their points. A path is a ring or a line.
type geometryReader struct {
	topology *topology // nil for GeoJSON
	points   int
	// The paths of a topology wait here until all of them together are known to be within maxPoints.
	pending []pendingPath
}

// A pendingPath is a path whose arcs have been checked, but not joined.
type pendingPath struct {
	dst  *[]orb.LineString // the rings or the lines of its feature
	arcs []int
}

// addGeometry adds to f the paths of an object, which lies within so many others.
func (r *geometryReader) addGeometry(f *Feature, o *object, nesting int) error {
	if nesting > maxNesting {
		return fmt.Errorf("the nesting is over the limit of %d", maxNesting)
	}
	switch o.Type {
	case "":
		return nil
	case "Point", "MultiPoint":
		r.addPoints(f, o)
		return nil
	case "LineString":
		return r.addPaths(&f.Lines, o, 0)
	case "MultiLineString":
		return r.addPaths(&f.Lines, o, 1)
	case "Polygon":
		return r.addPaths(&f.Rings, o, 1)
	case "MultiPolygon":
		return r.addPaths(&f.Rings, o, 2)
	case "Feature":
		if o.Geometry == nil {
			return nil
		}
		return r.addGeometry(f, o.Geometry, nesting+1)
	case "GeometryCollection":
		for i := range o.Geometries {
			if err := r.addGeometry(f, &o.Geometries[i], nesting+1); err != nil {
				return err
			}
		}
		return nil
	default:
		return fmt.Errorf("unknown geometry type %s", words.Quote(o.Type))
	}
}

// addPaths adds to dst the paths of a geometry, which lie depth lists deep in its coordinates or arcs.
func (r *geometryReader) addPaths(dst *[]orb.LineString, o *object, depth int) error {
	add := r.addCoordinates
	if r.topology != nil {
		add = r.addArcs
	}
	if err := add(dst, o, depth); err != nil {
		return fmt.Errorf("%s: %w", o.Type, err)
	}
	if r.points > maxPoints {
		return errTooManyPoints
	}
	return nil
}

func (r *geometryReader) addCoordinates(dst *[]orb.LineString, o *object, depth int) error {
	paths, err := flatten[positions](o.Coordinates, depth)
	if err != nil {
		return err
	}
	for _, path := range paths {
		*dst = append(*dst, orb.LineString(path))
		r.points += len(path)
	}
	return nil
}

func (r *geometryReader) addArcs(dst *[]orb.LineString, o *object, depth int) error {
	paths, err := flatten[[]int](o.Arcs, depth)
	if err != nil {
		return err
	}
	for _, arcs := range paths {
		points, err := r.topology.countPoints(arcs)
		if err != nil {
			return err
		}
		r.pending = append(r.pending, pendingPath{dst: dst, arcs: arcs})
		r.points += points
	}
	return nil
}

// joinArcs gives the features of a topology their paths.
func (r *geometryReader) joinArcs() {
	for _, path := range r.pending {
		*path.dst = append(*path.dst, r.topology.join(path.arcs))
	}
}
