package bin

import (
	"context"
	"fmt"
	"math"

	"github.com/densitile/densitile/internal/input/buffers"
	"github.com/densitile/densitile/internal/store/dtile"
)

// mostSpread bounds the pixels that data buffers may be spread over.
const mostSpread = 1 << 26

// BufferGrid returns the grid on which data buffers lose nothing: a plane on
// which they are pixels, from the top left corner, or the first zoom of a map
// whose pixels are no wider than theirs.
func BufferGrid(b *buffers.Buffers) dtile.Grid {
	across := float64(max(b.Width, b.Height))
	if b.Geographic {
		across = float64(b.Width) * 360 / (b.Box.East - b.Box.West)
	}
	grid := dtile.Grid{Plane: !b.Geographic, MaxZoom: max(0, min(int(math.Ceil(math.Log2(across/dtile.TileSize)-1e-9)), dtile.MaxZoom))}
	if size := worldSize(grid); grid.Plane {
		grid.Extent = b.Box
		grid.Extent.East += (b.Box.East - b.Box.West) * (size/float64(b.Width) - 1)
		grid.Extent.South -= (b.Box.North - b.Box.South) * (size/float64(b.Height) - 1)
	}
	return grid
}

// AddBuffers spreads each count over the pixels that it covers, and keeps the total.
func (b *Binner) AddBuffers(ctx context.Context, matrices *buffers.Buffers) error {
	size, box := worldSize(b.grid), matrices.Box
	west, north := b.grid.Project(box.West, box.North)
	east, south := b.grid.Project(box.East, box.South)
	if (east-west)*(min(south, 1)-max(north, 0))*size*size > mostSpread {
		return fmt.Errorf("--max-zoom %d is far finer than the data buffers; leave it out", b.grid.MaxZoom)
	}
	column := func(i int) float64 { return size * (west + (east-west)*float64(i)/float64(matrices.Width)) }
	row := func(j int) float64 {
		share := float64(j) / float64(matrices.Height)
		v := north + (south-north)*share
		if matrices.Geographic && !matrices.Mercator {
			_, v = b.grid.Project(0, box.North+(box.South-box.North)*share)
		}
		return size * v
	}
	for set, counts := range matrices.Counts {
		for j, line := range counts {
			for i, count := range line {
				if err := b.spread(patch{column(i), row(j), column(i + 1), row(j + 1)}, uint16(set), count); err != nil {
					return err
				}
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}
