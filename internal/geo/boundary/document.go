// Package boundary reads TopoJSON and GeoJSON into regions laid on a
// dataset's grid, and finds the region of every pixel and cell.
package boundary

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

const (
	maxRegions = 500_000
	maxPoints  = 100_000_000
	maxNesting = 100
)

// A feature is a region in data coordinates.
type feature struct {
	id         string
	properties jsontext.Value
	rings      []orb.LineString // of all its polygons, closed or not
	lines      []orb.LineString
}

// An object is any object of TopoJSON or GeoJSON.
type object struct {
	Type       string         `json:"type"`
	ID         jsontext.Value `json:"id"`
	Properties jsontext.Value `json:"properties"`
	Geometries members        `json:"geometries"`

	Features    members        `json:"features"`
	Geometry    *object        `json:"geometry"`
	Coordinates jsontext.Value `json:"coordinates"`

	Objects   map[string]object `json:"objects"`
	Arcs      jsontext.Value    `json:"arcs"`
	Transform *transform        `json:"transform"`
}

// members are those of a collection. Too many are refused before they take up memory.
type members []object

func (m *members) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	token, err := d.ReadToken()
	switch {
	case err != nil || token.Kind() == 'n':
		return err
	case token.Kind() != '[':
		return errors.New("expected a list")
	}
	for d.PeekKind() != ']' {
		if len(*m) == maxRegions {
			return errors.New("the regions are over the limit of 500,000")
		}
		var member object
		if err := json.UnmarshalDecode(d, &member); err != nil {
			return err
		}
		*m = append(*m, member)
	}
	_, err = d.ReadToken()
	return err
}

// lenient accepts the repeated keys that real files hold.
var lenient = jsontext.AllowDuplicateNames(true)

// parse returns one feature for each member of a collection, in order, so that
// a region's index is its place in the file. name picks a TopoJSON object.
func parse(text []byte, name string) ([]feature, error) {
	var r reader
	features, err := r.read(text, name)
	if err == nil {
		r.expand()
	}
	return features, err
}

// CountPoints returns the number of points that New would have to hold, without holding them.
func CountPoints(text []byte, object string) (int, error) {
	var r reader
	_, err := r.read(text, object)
	return r.points, err
}

// read leaves the paths of a topology pending.
func (r *reader) read(text []byte, name string) ([]feature, error) {
	var root object
	if err := json.Unmarshal(text, &root, lenient); err != nil {
		return nil, textfile.JSONError(text, err)
	}
	switch root.Type {
	case "Topology":
		var err error
		if r.topology, err = newTopology(&root); err != nil {
			return nil, err
		}
		if root, err = pick(root.Objects, name); err != nil {
			return nil, err
		}
	case "":
		return nil, errors.New("this is neither TopoJSON nor GeoJSON: it has no \"type\"")
	}
	all := members{root}
	switch root.Type {
	case "FeatureCollection":
		all = root.Features
	case "GeometryCollection":
		all = root.Geometries
	}
	features := make([]feature, len(all))
	for i, member := range all {
		features[i] = feature{id: scalar(member.ID), properties: member.Properties}
		if err := r.add(&features[i], &member, 0); err != nil {
			return nil, fmt.Errorf("region %d: %w", i, err)
		}
	}
	return features, nil
}

func pick(objects map[string]object, name string) (object, error) {
	names := slices.Sorted(maps.Keys(objects))
	if name == "" && len(names) == 1 {
		name = names[0]
	}
	picked, ok := objects[name]
	switch {
	case ok:
		return picked, nil
	case name == "" && len(names) > 0:
		return picked, fmt.Errorf("it has several objects; name one as \"feature\" in a style, or after # in --regions: %s", words.List(names))
	}
	return picked, fmt.Errorf("there is no object %q; %s", name, words.Choices(name, names))
}

// A reader gathers the paths of geometries.
type reader struct {
	topology *topology // nil for GeoJSON
	points   int
	// Paths of a topology wait here until all are known to be within the limit.
	pending []pendingPath
}

type pendingPath struct {
	into *[]orb.LineString
	arcs []int
}

// How deep the paths of each geometry lie in its coordinates or arcs.
var pathDepth = map[string]int{"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}

func (r *reader) add(f *feature, o *object, nesting int) error {
	if nesting > maxNesting {
		return fmt.Errorf("the nesting is over the limit of %d", maxNesting)
	}
	into := &f.rings
	switch o.Type {
	case "", "Point", "MultiPoint":
		return nil
	case "Feature":
		if o.Geometry == nil {
			return nil
		}
		return r.add(f, o.Geometry, nesting+1)
	case "GeometryCollection":
		for i := range o.Geometries {
			if err := r.add(f, &o.Geometries[i], nesting+1); err != nil {
				return err
			}
		}
		return nil
	case "LineString", "MultiLineString":
		into = &f.lines
	case "Polygon", "MultiPolygon":
	default:
		return fmt.Errorf("unknown geometry type %s", words.Quote(o.Type))
	}
	if err := r.addPaths(into, o); err != nil {
		return fmt.Errorf("%s: %w", o.Type, err)
	}
	if r.points > maxPoints {
		return errors.New("the points are over the limit of 100 million; simplify the boundaries")
	}
	return nil
}

func (r *reader) addPaths(into *[]orb.LineString, o *object) error {
	if r.topology == nil {
		lines, err := flatten[positions](o.Coordinates, pathDepth[o.Type])
		for _, line := range lines {
			*into, r.points = append(*into, orb.LineString(line)), r.points+len(line)
		}
		return err
	}
	paths, err := flatten[[]int](o.Arcs, pathDepth[o.Type])
	for _, arcs := range paths {
		n, err := r.topology.length(arcs)
		if err != nil {
			return err
		}
		r.pending, r.points = append(r.pending, pendingPath{into, arcs}), r.points+n
	}
	return err
}

func (r *reader) expand() {
	for _, p := range r.pending {
		*p.into = append(*p.into, r.topology.path(p.arcs))
	}
}

// flatten reads the values that lie depth lists deep in raw.
func flatten[T any](raw jsontext.Value, depth int) ([]T, error) {
	var nested [][]T
	wrapped := slices.Concat(bytes.Repeat([]byte("["), 2-depth), raw, bytes.Repeat([]byte("]"), 2-depth))
	if err := json.Unmarshal(wrapped, &nested, lenient); err != nil {
		return nil, errors.New("its coordinates or arcs are missing, or are not numbers nested as the type requires")
	}
	return slices.Concat(nested...), nil
}

var errShape = errors.New("not a list of positions")

// positions is a list of [x, y, ...], read without a slice for each.
type positions []orb.Point

func (p *positions) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	if token, err := d.ReadToken(); err != nil || token.Kind() != '[' {
		return errShape
	}
	for d.PeekKind() == '[' {
		var point orb.Point
		_, _ = d.ReadToken() // It was just peeked.
		for axis := 0; ; axis++ {
			token, err := d.ReadToken()
			if err == nil && token.Kind() == ']' && axis >= len(point) {
				break
			}
			if err != nil || token.Kind() != '0' && (axis < len(point) || token.Kind() != 'n') {
				return errShape
			}
			if axis < len(point) {
				if point[axis], err = token.Float(); err != nil {
					return err
				}
			}
		}
		*p = append(*p, point)
	}
	if token, err := d.ReadToken(); err != nil || token.Kind() != ']' {
		return errShape
	}
	return nil
}

// scalar returns a JSON string unquoted, and any other value as it is written.
func scalar(raw jsontext.Value) string {
	var text string
	if json.Unmarshal(raw, &text, lenient) != nil {
		return string(raw)
	}
	return text
}
