package scale

import (
	"context"
	"image"
	"math"
)

// tileDepth is the level of the quadtree whose squares are the pixels of zoom 0.
const tileDepth = 8

// A part is an occupied square within one that a search has kept.
type part struct {
	x, y int32 // its column and row
	mass float64
}

// search is a beam search down the pyramid, from the whole world to patches. Each
// round divides the squares that it has, and keeps the parts that rank highest.
// Its cost does not grow with the data.
//
// At level n of the quadtree, the world is 2^n squares wide.
func (e *Estimator) search(ctx context.Context, rank ranking) ([]patch, error) {
	patchLevel := tileDepth + e.Zoom - e.patchDepth()
	kept := []patch{{weight: 1}} // the whole world
	for level := 0; level < patchLevel; {
		step := e.budget.searchStep
		if level == 0 {
			step = tileDepth // No zoom is coarser than zoom 0, so use all of its pixels.
		}
		step = min(step, patchLevel-level)

		parts := make([][]part, len(kept))
		err := share(ctx, len(kept), func(w *worker, i int) (err error) {
			parts[i], err = e.occupiedParts(w, kept[i].at, level, step)
			return err
		})
		if err != nil {
			return nil, err
		}
		kept = keepBest(kept, parts, rank, e.budget.searchWidth)
		level += step
	}
	return kept, nil
}

// occupiedParts divides a square at a level into the squares step levels down, and returns those that have any mass.
func (e *Estimator) occupiedParts(w *worker, whole image.Point, level, step int) ([]part, error) {
	// Read the zoom whose pixels are the parts. If even zoom 0 is finer, a part is 2^partDepth of its pixels wide.
	partLevel := level + step
	zoom := max(partLevel-tileDepth, 0)
	partDepth := tileDepth + zoom - partLevel
	if err := e.read(w, zoom, square(whole, step+partDepth)); err != nil {
		return nil, err
	}

	parts := make([]part, 0, min(len(w.spots), 1<<(2*step)))
	for _, spot := range w.spots { // The spots of a part come together.
		x := spot.X >> partDepth
		y := spot.Y >> partDepth
		if last := len(parts) - 1; last < 0 || parts[last].x != x || parts[last].y != y {
			parts = append(parts, part{x: x, y: y})
		}
		parts[len(parts)-1].mass += math.Abs(spot.Value)
	}
	return parts, nil
}

// keepBest returns what sortPatches and keepFirst would leave of the parts of some squares, each of which inherits
// its square's weight. It sorts only the few parts that rank above the best n of those before them.
func keepBest(squares []patch, parts [][]part, rank ranking, n int) []patch {
	seed := 0
	for _, some := range parts {
		seed += len(some)
	}
	needed := n + 1 // keepFirst looks at the first patch that is left out.
	best := make([]patch, 0, 2*needed)
	var bar float64 // a rank that so many patches are known to reach
	for i, some := range parts {
		for _, part := range some {
			at := image.Pt(int(part.x), int(part.y))
			ranked := rank(at, part.mass, squares[i].weight, seed)
			if ranked < bar {
				continue
			}
			best = append(best, patch{at: at, mass: part.mass, weight: squares[i].weight, rank: ranked})
			if len(best) == cap(best) {
				sortRanked(best)
				best = best[:needed]
				bar = best[n].rank
			}
		}
	}
	sortRanked(best)
	return keepFirst(best, n)
}
