package sample

import (
	"image"
	"math/bits"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/sample/kdtree"
)

// A zoom that is too large for one kd-tree is cut into square blocks of grid cells,
// each with a tree of its own. The blocks are anchored to the world, so every
// window that meets a block finds the same dots in it.
const (
	maxBlockWidth = 96 // in world pixels, unless the grid cells are very large
	minBlockDepth = 2
)

// blockDepth returns the base-2 logarithm of a block's width in grid cells.
func (s *Sampler) blockDepth() int {
	cellsThatFit := maxBlockWidth / s.Compose.Cell
	return max(bits.Len(uint(cellsThatFit))-1, minBlockDepth)
}

// blockRatio returns the sampling ratio that all the blocks keep to.
func (s *Sampler) blockRatio() float64 {
	if s.Compose.Lambda.Word == "auto" {
		const dotsPerDenseCell = 0.5
		return dotsPerDenseCell / s.NinthDecile
	}
	// In one tree the densest grid cell would get one dot, and the others could get lambda ahead of it.
	return s.Compose.Lambda.Number + 1/s.Densest
}

// sampleBlocks calls pick with every dot of the blocks that meet a window, which
// is in world pixels and lies within the world.
func (s *Sampler) sampleBlocks(window image.Rectangle, pick func(buffer.Spot)) error {
	work := scratchPool.Get()
	defer scratchPool.Put(work)

	depth := s.blockDepth()
	wholeBlocks := roundOut(window, s.Compose.Cell<<depth)
	cells, err := s.readGrid(work, wholeBlocks.Intersect(dtile.WorldPixels(s.Zoom)))
	if err != nil {
		return err
	}

	// A block has no sibling to keep pace with, so each patch keeps to a ratio that is set for the whole zoom.
	ratio := s.blockRatio()
	isDue := func(r kdtree.Region) bool { return r.(*patch).isBehind(ratio) || s.isSparse(r) }

	// The grid cells are in Morton order, so those of a block come together.
	blockOf := func(c gridCell) cell.Pos { return cell.At(c.at.X>>depth, c.at.Y>>depth) }
	for len(cells) > 0 {
		block := blockOf(cells[0])
		n := 1
		for n < len(cells) && blockOf(cells[n]) == block {
			n++
		}
		whole := newPatch(block.Square(depth), cells[:n])
		tree := kdtree.New(&whole)
		tree.GrowWhile(isDue)
		s.pickDots(tree, whole.rect.Min, pick)
		cells = cells[n:]
	}
	return nil
}

// roundOut grows a rectangle, which has no negative coordinate, until its sides are at multiples of step.
func roundOut(r image.Rectangle, step int) image.Rectangle {
	first := r.Min.Div(step)
	end := image.Pt(ceilDiv(r.Max.X, step), ceilDiv(r.Max.Y, step))
	return space.Multiplied(image.Rectangle{Min: first, Max: end}, step)
}
