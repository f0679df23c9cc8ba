package scale

import (
	"image"
	"math"
	"math/bits"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A patch is a square of the world's quadtree.
type patch struct {
	at     image.Point // its column and row among the squares of its size
	mass   float64     // the sum of the magnitudes of its spots' values
	weight float64     // how many such patches it stands for: more than 1 once others are left out
	rank   float64     // how much it is wanted; see sortPatches

	// own are the spots that lie in the patch, and nearby are the others that reach
	// it. A patch that a search found has neither, and its mass is of its own spots only.
	own, nearby []buffer.Spot
}

func (p *patch) hasSpots() bool { return p.own != nil || p.nearby != nil }

// PatchDepth returns the base-2 logarithm of the width, in world pixels, of the
// patches for a tiling. A patch is over twice as wide as the tiling's reach, so
// that few spots reach several. A cell must not be magnified to more than a patch.
func PatchDepth(tiling rebin.Local) int { return exactBudget.depthFor(tiling) }

func (b *budget) depthFor(tiling rebin.Local) int {
	return max(b.patchDepth, bits.Len(uint(2*tiling.Reach())))
}

// patchDepth is PatchDepth within the estimator's budget. A zoom that is read whole gains nothing by small patches.
func (e *Estimator) patchDepth() int {
	if e.canReadWhole() {
		return PatchDepth(e.Tiling)
	}
	return max(e.budget.depthFor(e.Tiling), e.Kernel.Magnify)
}

// square returns the pixels of the square in a column and row, where squares are 2^depth pixels wide.
func square(at image.Point, depth int) image.Rectangle {
	return image.Rect(at.X<<depth, at.Y<<depth, (at.X+1)<<depth, (at.Y+1)<<depth)
}

// squareAt returns the column and row of the square that holds a pixel, where squares are 2^depth pixels wide.
func squareAt(pixel image.Point, depth int) image.Point {
	return image.Pt(pixel.X>>depth, pixel.Y>>depth)
}

// readAllPatches reads the whole zoom, and returns every patch that a spot
// reaches, with its spots. The patches are in no particular order.
func (e *Estimator) readAllPatches() ([]patch, error) {
	w := worker{spots: make([]buffer.Spot, 0, e.Data.Meta().Cells[e.storedZoom()])}
	// The source is wider than the world, which brings in the spots that reach across the antimeridian.
	if err := e.read(&w, e.storedZoom(), e.Tiling.Source(e.world())); err != nil {
		return nil, err
	}

	patches := e.occupiedPatches(w.spots)
	nearby := e.nearbySpots(w.spots)
	for i := range patches {
		p := &patches[i]
		p.nearby = nearby[p.at]
		delete(nearby, p.at)
	}
	// The patches that are left have no spots of their own.
	for at, spots := range nearby {
		patches = append(patches, patch{at: at, weight: 1, nearby: spots})
	}

	for i := range patches {
		p := &patches[i]
		p.mass = massOf(p.own) + massOf(p.nearby)
	}
	return patches, nil
}

// occupiedPatches returns the patches that spots lie in. Spots come in the order
// of the quadtree, so each patch's own spots are one run of the slice, which it shares.
func (e *Estimator) occupiedPatches(spots []buffer.Spot) []patch {
	depth := e.patchDepth()
	world := e.world()
	var patches []patch
	runStart := 0
	for i, spot := range spots {
		pixels := e.Kernel.Square(spot)
		if !pixels.In(world) {
			continue
		}
		home := squareAt(pixels.Min, depth)
		if len(patches) == 0 || patches[len(patches)-1].at != home {
			patches = append(patches, patch{at: home, weight: 1})
			runStart = i
		}
		patches[len(patches)-1].own = spots[runStart : i+1]
	}
	return patches
}

// nearbySpots returns, by patch, copies of the spots that reach the patch from outside it.
func (e *Estimator) nearbySpots(spots []buffer.Spot) map[image.Point][]buffer.Spot {
	depth := e.patchDepth()
	reach := e.Tiling.Reach()
	world := e.world()
	nearby := map[image.Point][]buffer.Spot{}
	for _, spot := range spots {
		pixels := e.Kernel.Square(spot)
		home := squareAt(pixels.Min, depth)
		inWorld := pixels.In(world)

		reached := pixels.Inset(-reach).Intersect(world)
		first := squareAt(reached.Min, depth)
		last := squareAt(reached.Max.Sub(image.Pt(1, 1)), depth)
		for y := first.Y; y <= last.Y; y++ {
			for x := first.X; x <= last.X; x++ {
				at := image.Pt(x, y)
				if at != home || !inWorld {
					nearby[at] = append(nearby[at], spot)
				}
			}
		}
	}
	return nearby
}

func massOf(spots []buffer.Spot) float64 {
	var sum float64
	for _, spot := range spots {
		sum += math.Abs(spot.Value)
	}
	return sum
}
