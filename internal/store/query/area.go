package query

import (
	"image"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// An area is the finest pixels of a box: two rectangles if it crosses the
// antimeridian. The nil area is everywhere.
type area []image.Rectangle

func (a area) holds(pos cell.Pos) bool { return a == nil || slices.ContainsFunc(a, pos.Point().In) }

func pixelsOf(grid dtile.Grid, box *dtile.Box) (area, error) {
	if box == nil {
		return nil, nil
	}
	b, err := grid.Bound(*box)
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
