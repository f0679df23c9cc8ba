package pipeline

import (
	"errors"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/cell"
	"github.com/densitile/densitile/store"
)

// An area is the finest pixels of a box: two rectangles if it crosses the
// antimeridian. The nil area is everywhere.
type area []image.Rectangle

func (a area) holds(pos cell.Pos) bool { return a == nil || slices.ContainsFunc(a, pos.Point().In) }

// project returns a box in world coordinates. On a map its west side is within
// the world, and its east side may lie beyond it.
func project(grid store.Grid, box store.Box) (b orb.Bound, err error) {
	if grid.Plane && box.West > box.East {
		return b, errors.New("bbox: west is beyond east; the order is west,south,east,north")
	}
	if !grid.Plane && (math.Abs(box.South) > 90 || math.Abs(box.North) > 90) {
		return b, errors.New("bbox: a latitude is outside -90..90; the order is west,south,east,north, in degrees")
	}
	west, north := grid.Project(box.West, box.North)
	east, south := grid.Project(box.East, box.South)
	if !grid.Plane && east < west {
		east += math.Ceil(west - east)
	}
	if !grid.Plane && (west < 0 || west > 1) {
		west, east = west-math.Floor(west), east-math.Floor(west)
	}
	return orb.Bound{Min: orb.Point{west, north}, Max: orb.Point{east, south}}, nil
}

func pixelsOf(grid store.Grid, box *store.Box) (area, error) {
	if box == nil {
		return nil, nil
	}
	b, err := project(grid, *box)
	if err != nil {
		return nil, err
	}
	west, north, east, south := b.Min[0], b.Min[1], b.Max[0], b.Max[1]
	rect := func(west, east float64) image.Rectangle {
		if west > 1 || east < 0 || north > 1 || south < 0 {
			return image.Rectangle{}
		}
		return image.Rectangle{grid.Pixel(west, north), grid.Pixel(east, south).Add(image.Pt(1, 1))}
	}
	first := rect(west, east)
	if east <= 1 || grid.Plane {
		return area{first}, nil
	}
	second := rect(0, east-1)
	second.Max.X = min(second.Max.X, first.Min.X)
	return area{first, second}, nil
}
