package query

import (
	"context"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// An area is the finest pixels that a box touches: one rectangle, or two if the box crosses the antimeridian. The nil
// area is everywhere.
type area []image.Rectangle

// areaOf returns the area of a box, or everywhere if the box is nil.
func areaOf(grid dtile.Grid, box *dtile.Box) (area, error) {
	if box == nil {
		return nil, nil
	}
	bound, err := grid.Bound(*box)
	if err != nil {
		return nil, err
	}
	// The sides are in the unit world.
	west, north := bound.Min[0], bound.Min[1]
	east, south := bound.Max[0], bound.Max[1]
	pixelsBetween := func(west, east float64) image.Rectangle {
		if west > 1 || east < 0 || north > 1 || south < 0 {
			return image.Rectangle{}
		}
		last := grid.Pixel(east, south)
		return image.Rectangle{Min: grid.Pixel(west, north), Max: last.Add(image.Pt(1, 1))}
	}

	first := pixelsBetween(west, east)
	if east <= 1 || grid.Plane {
		return area{first}, nil
	}
	wrapped := pixelsBetween(0, east-1)
	wrapped.Max.X = min(wrapped.Max.X, first.Min.X) // A box that goes right round has no pixel twice.
	return area{first, wrapped}, nil
}

// holds reports whether a finest pixel is in the area.
func (a area) holds(pos cell.Pos) bool { return a == nil || slices.ContainsFunc(a, pos.Point().In) }

// covers reports whether a square of finest pixels lies wholly in one part of the area.
func (a area) covers(square image.Rectangle) bool {
	return a == nil || slices.ContainsFunc(a, square.In)
}

// overlaps reports whether any of a square of finest pixels is in the area.
func (a area) overlaps(square image.Rectangle) bool {
	return a == nil || slices.ContainsFunc(a, square.Overlaps)
}

// walk visits cells that add up to those in the area, along with the area that they must still be tested against.
// A node that lies wholly inside is visited as its totals, which need no test.
func (a area) walk(ctx context.Context, data *dtile.File, visit func(cells cell.Batch, within area)) error {
	enter := func(node dtile.Node) bool {
		if a.covers(node.Square) {
			visit(node.Totals(), nil)
			return false
		}
		return gate.Pause(ctx) == nil && a.overlaps(node.Square)
	}
	if err := data.Walk(enter, func(leaf cell.Batch) { visit(leaf, a) }); err != nil {
		return err
	}
	return ctx.Err()
}
