package feature

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"
)

// A topology is the arcs that the geometries of TopoJSON share, in data coordinates. A geometry refers to an arc by
// its index, or by the complement of its index (-1 for arc 0) to have it reversed.
type topology struct {
	arcs      []positions
	transform *transform // or nil
}

func newTopology(root *object) (*topology, error) {
	arcs, err := flatten[positions](root.Arcs, 1)
	if err != nil {
		return nil, fmt.Errorf("the topology: %w", err)
	}
	if root.Transform != nil {
		for _, arc := range arcs {
			root.Transform.decode(arc)
		}
	}
	return &topology{arcs: arcs, transform: root.Transform}, nil
}

// A transform says that a topology is quantised: each position is a whole step from the one before.
type transform struct {
	Scale     [2]float64 `json:"scale"`
	Translate [2]float64 `json:"translate"`
}

// decode turns the steps of an arc into data coordinates, in place.
func (t *transform) decode(arc positions) {
	var x, y float64
	for i, step := range arc {
		x += step[0]
		y += step[1]
		arc[i] = orb.Point{x*t.Scale[0] + t.Translate[0], y*t.Scale[1] + t.Translate[1]}
	}
}

// arcIndex returns the index of the arc that a geometry refers to, in either direction.
func arcIndex(reference int) int {
	if reference < 0 {
		return ^reference
	}
	return reference
}

// countPoints checks that the arcs exist, and adds up their points.
func (t *topology) countPoints(references []int) (int, error) {
	points := 0
	for _, reference := range references {
		i := arcIndex(reference)
		if i >= len(t.arcs) {
			return 0, fmt.Errorf("it uses arc %d, and there are only %d", reference, len(t.arcs))
		}
		points += len(t.arcs[i])
	}
	return points, nil
}

// join returns the path along arcs that countPoints has checked.
func (t *topology) join(references []int) orb.LineString {
	var path orb.LineString
	for _, reference := range references {
		start := len(path)
		path = append(path, t.arcs[arcIndex(reference)]...)
		if reference < 0 {
			slices.Reverse(path[start:])
		}
	}
	return slices.Compact(path) // Each arc starts with the point that the last one ends on.
}
