package pipeline

import (
	"errors"
	"image"
	"math"

	"github.com/densitile/densitile/store"
)

// An area is the finest pixels of a box: two rectangles if it crosses the
// antimeridian. The nil area is everywhere.
type area []image.Rectangle

func pixelsOf(grid store.Grid, box *store.Box) (area, error) {
	if box == nil {
		return nil, nil
	}
	if grid.Plane && box.West > box.East {
		return nil, errors.New("bbox: west is beyond east; the order is west,south,east,north")
	}
	if !grid.Plane && (math.Abs(box.South) > 90 || math.Abs(box.North) > 90) {
		return nil, errors.New("bbox: a latitude is outside -90..90; the order is west,south,east,north, in degrees")
	}
	west, north := grid.Project(box.West, box.North)
	east, south := grid.Project(box.East, box.South)
	rect := func(west, east float64) image.Rectangle {
		if west > 1 || east < 0 || north > 1 || south < 0 {
			return image.Rectangle{}
		}
		return image.Rectangle{grid.Pixel(west, north), grid.Pixel(east, south).Add(image.Pt(1, 1))}
	}
	if grid.Plane {
		return area{rect(west, east)}, nil
	}
	if east < west {
		east += math.Ceil(west - east)
	}
	if west < 0 || west > 1 {
		west, east = west-math.Floor(west), east-math.Floor(west)
	}
	first := rect(west, east)
	if east <= 1 {
		return area{first}, nil
	}
	second := rect(0, east-1)
	second.Max.X = min(second.Max.X, first.Min.X)
	return area{first, second}, nil
}
