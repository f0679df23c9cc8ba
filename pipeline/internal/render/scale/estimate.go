package scale

import (
	"cmp"
	"context"
	"image"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

const (
	// exactCells is the most cells that a zoom may hold and be surveyed whole.
	exactCells = 1 << 20
	// A survey stops after this many pixels' worth of work, or this many
	// values kept for quantiles. Neither depends on the clock.
	workLimit  = 32 << 20
	valueLimit = 3 << 20
	// smoothingCost is the work of a smoothed pixel, and patchCost that of an empty patch.
	smoothingCost = 4
	patchCost     = 16
)

// A Survey finds the distribution of a zoom's values. It cuts the world into
// square patches and aggregates each as a window is for drawing, so the result
// depends only on the dataset and the style.
type Survey struct {
	Data    *dtile.File
	Classes *buffer.Selection
	Zoom    int
	Kernel  *buffer.Kernel
	Tiling  rebin.Local
	// Peak, if not zero, bounds a value by the sum of the spots that reach it,
	// which lets a search for the maximum pass over light patches.
	Peak float64

	scratch rebin.Scratch
	spots   []buffer.Spot
}

// PatchDepth returns the base-2 logarithm of the width of the patches for a
// tiling. A cell must not be magnified beyond it.
func PatchDepth(tiling rebin.Local) int { return max(6, bits.Len(uint(2*tiling.Reach()))) }

// A patch is a square of the world, with the spots that reach it.
type patch struct {
	at image.Point // in patches
	// mass is the sum of its spots, and stands is how many patches like it it stands for.
	mass, stands float64
	// rank orders patches by how much they are wanted.
	rank float64
	// spots come in two parts, its own and its neighbours'. If there are none they are still to be read.
	own, near []buffer.Spot
}

// Run returns the distribution, with quantiles if they are asked for.
func (s *Survey) Run(ctx context.Context, quantiles bool) (*Distribution, error) {
	d := new(Distribution)
	heaviest, sampled, err := s.patches(ctx, quantiles)
	if err != nil {
		return nil, err
	}
	if err := s.findMax(ctx, d, heaviest); err != nil || !quantiles {
		return d, err
	}
	return d, s.sample(ctx, d, sampled)
}

// patches returns all that have a value if the zoom is small, and else a bounded choice.
func (s *Survey) patches(ctx context.Context, quantiles bool) (heaviest, sampled []patch, err error) {
	cells := s.Data.Meta().Cells[s.Zoom-s.Kernel.Magnify]
	if cells <= exactCells>>min(max(s.Kernel.Magnify-2, 0), 4) { // A large cell reaches many patches.
		all, err := s.everyPatch()
		return all, all, err
	}
	if heaviest, err = s.search(ctx, byMass); err == nil && quantiles {
		sampled, err = s.search(ctx, byLot)
	}
	return heaviest, sampled, err
}

func (s *Survey) findMax(ctx context.Context, d *Distribution, patches []patch) error {
	sortBy(patches, byMass)
	work := 0
	for _, p := range patches {
		// A chosen patch's mass leaves out its neighbours, so it bounds nothing.
		whole := p.own != nil || p.near != nil
		if work > workLimit || whole && s.Peak > 0 && d.varied && p.mass*s.Peak <= d.max {
			break
		}
		window := s.window(p)
		if !whole { // The heaviest bin may belong just outside.
			window = window.Inset(-s.Tiling.Reach()).Intersect(s.world())
		}
		values, cost, err := s.values(ctx, p, window)
		if err != nil {
			return err
		}
		d.Add(values, 0)
		work += cost
	}
	return nil
}

// sample is priority sampling: take patches in order of mass over a random
// number until the budget is spent, and weigh each by the inverse of its
// chance. If none is left out, that is exact.
func (s *Survey) sample(ctx context.Context, d *Distribution, patches []patch) error {
	sortBy(patches, byLot)
	var kept []float64
	var ends []int
	for work := 0; len(ends) < len(patches) && work <= workLimit && len(kept) <= valueLimit; {
		p := patches[len(ends)]
		values, cost, err := s.values(ctx, p, s.window(p))
		if err != nil {
			return err
		}
		kept = append(kept, slices.DeleteFunc(values, func(v float64) bool { return v == 0 })...)
		ends, work = append(ends, len(kept)), work+cost
	}
	start := 0
	for i, p := range keepFirst(patches, len(ends)) {
		d.Add(kept[start:ends[i]], p.stands)
		start = ends[i]
	}
	return nil
}

func (s *Survey) values(ctx context.Context, p patch, window image.Rectangle) (values []float64, work int, err error) {
	if err := ctx.Err(); err != nil {
		return nil, 0, err
	}
	s.spots = append(append(s.spots[:0], p.own...), p.near...)
	if len(s.spots) == 0 {
		if s.spots, err = s.Classes.Read(s.spots, s.Data, s.Zoom-s.Kernel.Magnify, s.Tiling.Source(window)); err != nil {
			return nil, 0, err
		}
	}
	s.scratch.Done = ctx.Done()
	values, work = s.Tiling.Values(&s.scratch, s.spots, window)
	if s.Kernel.Smooths() {
		work *= smoothingCost
	}
	return values, patchCost + work + len(s.spots), ctx.Err()
}

func (s *Survey) world() image.Rectangle {
	return image.Rect(0, 0, dtile.TileSize<<s.Zoom, dtile.TileSize<<s.Zoom)
}

func (s *Survey) window(p patch) image.Rectangle {
	return square(p.at, PatchDepth(s.Tiling)).Intersect(s.world())
}

func square(at image.Point, depth int) image.Rectangle {
	return image.Rect(at.X<<depth, at.Y<<depth, (at.X+1)<<depth, (at.Y+1)<<depth)
}

func byMass(p patch, _ int) float64 { return p.mass }

// byLot draws anew for each round of a search.
func byLot(p patch, round int) float64 {
	return p.mass * p.stands / noise.Unit(noise.Mix(noise.At(p.at.X, p.at.Y)+uint64(round)))
}

func sortBy(patches []patch, rank func(p patch, round int) float64) {
	for i, p := range patches {
		patches[i].rank = rank(p, len(patches))
	}
	slices.SortFunc(patches, func(a, b patch) int {
		if a.rank != b.rank {
			return cmp.Compare(b.rank, a.rank)
		}
		return cmp.Or(a.at.Y-b.at.Y, a.at.X-b.at.X)
	})
}

// keepFirst cuts sorted patches down to n, which then stand for the rest too.
func keepFirst(patches []patch, n int) []patch {
	if len(patches) <= n {
		return patches
	}
	for i, p := range patches[:n] {
		patches[i].stands = max(p.stands, patches[n].rank/p.mass)
	}
	return patches[:n]
}
