package bin

import (
	"context"
	"fmt"
	"math"

	"github.com/densitile/densitile/internal/input/buffers"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
)

// mostSpreadPixels bounds the pixels that data buffers may be spread over.
const mostSpreadPixels = 1 << 26

// BufferGrid returns the grid on which data buffers lose nothing. On a map that is
// the first zoom whose pixels are no wider than their bins. On a plane their bins
// are pixels, from the top left corner.
func BufferGrid(matrices *buffers.Buffers) dtile.Grid {
	const floatNoise = 1e-9 // keeps a width that is exactly a zoom's from rounding up to the next
	box := matrices.Box
	width, height := float64(matrices.Width), float64(matrices.Height)

	binsAcrossWorld := max(width, height)
	if matrices.Geographic {
		binsAcrossWorld = width * 360 / (box.East - box.West)
	}
	zoom := int(math.Ceil(math.Log2(binsAcrossWorld/dtile.TileSize) - floatNoise))
	grid := dtile.Grid{Plane: !matrices.Geographic, MaxZoom: max(0, min(zoom, dtile.MaxZoom))}

	if grid.Plane { // The world is a power of two pixels wide, so it reaches past the buffers.
		size := worldSize(grid)
		grid.Extent = box
		grid.Extent.East += (box.East - box.West) * (size/width - 1)
		grid.Extent.South -= (box.North - box.South) * (size/height - 1)
	}
	return grid
}

// AddBuffers spreads each count over the pixels that its bin covers, and keeps the
// total. Each buffer is one set.
func (b *Binner) AddBuffers(ctx context.Context, matrices *buffers.Buffers) error {
	size := worldSize(b.grid)
	left, top := b.grid.Project(matrices.Box.West, matrices.Box.North)
	right, bottom := b.grid.Project(matrices.Box.East, matrices.Box.South)
	shareOfWorld := (right - left) * (min(bottom, 1) - max(top, 0))
	if shareOfWorld*size*size > mostSpreadPixels {
		return fmt.Errorf("--max-zoom %d is far finer than the data buffers; leave it out", b.grid.MaxZoom)
	}

	areaOf := b.evenBins(matrices)
	if matrices.Locate != nil {
		areaOf = b.warpedBins(matrices)
	}
	for set, matrix := range matrices.Counts {
		for row, counts := range matrix {
			for column, count := range counts {
				if count == 0 {
					continue
				}
				area := areaOf(float64(column), float64(row))
				if !(area.left < area.right && area.top <= area.bottom) {
					return fmt.Errorf("data buffers: row %d, column %d is off the earth, or not upright on a map",
						row+1, column+1)
				}
				if err := b.spread(area, uint16(set), period.Undated, count); err != nil {
					return err
				}
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// evenBins returns a function that gives the pixels of a bin, for buffers whose rows and columns are straight.
func (b *Binner) evenBins(matrices *buffers.Buffers) func(column, row float64) rect {
	size := worldSize(b.grid)
	left, top := b.grid.Project(matrices.Box.West, matrices.Box.North)
	right, bottom := b.grid.Project(matrices.Box.East, matrices.Box.South)
	columnEdge := func(column float64) float64 {
		return size * (left + (right-left)*column/float64(matrices.Width))
	}
	rowEdge := func(row float64) float64 {
		share := row / float64(matrices.Height)
		if matrices.Geographic && !matrices.Mercator { // The rows are evenly spaced in latitude.
			_, v := b.grid.Project(0, matrices.Box.North+(matrices.Box.South-matrices.Box.North)*share)
			return size * v
		}
		return size * (top + (bottom-top)*share)
	}
	return func(column, row float64) rect {
		return rect{left: columnEdge(column), top: rowEdge(row), right: columnEdge(column + 1), bottom: rowEdge(row + 1)}
	}
}

// warpedBins is evenBins for buffers in another projection. There a bin is a little
// turned, and is taken as the upright rectangle through the middles of its sides.
func (b *Binner) warpedBins(matrices *buffers.Buffers) func(column, row float64) rect {
	size := worldSize(b.grid)
	project := func(column, row float64) (u, v float64) {
		return b.grid.Project(matrices.Locate(column/float64(matrices.Width), row/float64(matrices.Height)))
	}
	return func(column, row float64) rect {
		left, _ := project(column, row+0.5)
		right, _ := project(column+1, row+0.5)
		_, top := project(column+0.5, row)
		_, bottom := project(column+0.5, row+1)
		if left-right > 0.5 { // The bin lies across the antimeridian.
			right++
		}
		return rect{left: size * left, top: size * top, right: size * right, bottom: size * bottom}
	}
}
