package scale

import (
	"context"
	"image"
	"math"

	"github.com/densitile/densitile/internal/gate"
)

const (
	searchWidth = 192 // how many squares a search keeps in each round
	searchStep  = 3   // how many levels of the quadtree a round descends
	tileDepth   = 8   // the level of the quadtree whose squares are the pixels of zoom 0
)

// search is a beam search down the pyramid, from the whole world to patches. Each
// round divides the squares that it has, and keeps the parts that rank highest.
// Its cost does not grow with the data.
//
// At level n of the quadtree, the world is 2^n squares wide.
func (e *Estimator) search(ctx context.Context, rank ranking) ([]patch, error) {
	patchLevel := tileDepth + e.Zoom - PatchDepth(e.Tiling)
	kept := []patch{{weight: 1}} // the whole world
	for level := 0; level < patchLevel; {
		step := searchStep
		if level == 0 {
			step = tileDepth // No zoom is coarser than zoom 0, so use all of its pixels.
		}
		step = min(step, patchLevel-level)

		var parts []patch
		for _, whole := range kept {
			if err := gate.Pause(ctx); err != nil {
				return nil, err
			}
			found, err := e.occupiedParts(whole, level, step)
			if err != nil {
				return nil, err
			}
			parts = append(parts, found...)
		}
		sortPatches(parts, rank)
		kept = keepFirst(parts, searchWidth)
		level += step
	}
	return kept, nil
}

// occupiedParts divides a square at a level into the squares step levels down,
// and returns those that have any mass. They inherit its weight.
func (e *Estimator) occupiedParts(whole patch, level, step int) ([]patch, error) {
	// Read the zoom whose pixels are the parts. If even zoom 0 is finer, a part is 2^partDepth of its pixels wide.
	partLevel := level + step
	zoom := max(partLevel-tileDepth, 0)
	partDepth := tileDepth + zoom - partLevel
	spots, err := e.read(zoom, square(whole.at, step+partDepth))
	if err != nil {
		return nil, err
	}

	var parts []patch
	for _, spot := range spots { // The spots of a part come together.
		at := squareAt(image.Pt(int(spot.X), int(spot.Y)), partDepth)
		if len(parts) == 0 || parts[len(parts)-1].at != at {
			parts = append(parts, patch{at: at, weight: whole.weight})
		}
		parts[len(parts)-1].mass += math.Abs(spot.Value)
	}
	return parts, nil
}
