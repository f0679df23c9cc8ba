package boundary

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"
)

// A transform turns a topology's quantised positions into coordinates.
type transform struct {
	Scale     [2]float64 `json:"scale"`
	Translate [2]float64 `json:"translate"`
}

// A topology is the arcs that TopoJSON geometries share.
type topology struct {
	arcs []positions
}

func newTopology(root *object) (*topology, error) {
	arcs, err := flatten[positions](root.Arcs, 1)
	if err != nil {
		return nil, fmt.Errorf("the topology: %w", err)
	}
	if t := root.Transform; t != nil { // Only then is a position a step from the one before.
		for _, arc := range arcs {
			var x, y float64
			for i, step := range arc {
				x, y = x+step[0], y+step[1]
				arc[i] = orb.Point{x*t.Scale[0] + t.Translate[0], y*t.Scale[1] + t.Translate[1]}
			}
		}
	}
	return &topology{arcs}, nil
}

// length checks a list of arcs and counts their points.
func (t *topology) length(arcs []int) (points int, err error) {
	for _, i := range arcs {
		if max(i, ^i) >= len(t.arcs) {
			return 0, fmt.Errorf("it uses arc %d, and there are only %d", i, len(t.arcs))
		}
		points += len(t.arcs[max(i, ^i)])
	}
	return points, nil
}

// path joins checked arcs. A negative index i is arc ^i, reversed.
func (t *topology) path(arcs []int) (path orb.LineString) {
	for _, i := range arcs {
		start := len(path)
		path = append(path, t.arcs[max(i, ^i)]...)
		if i < 0 {
			slices.Reverse(path[start:])
		}
	}
	return slices.Compact(path) // Each arc starts where the last one ends.
}
