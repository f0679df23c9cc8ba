package scale

import (
	"context"
	"image"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// everyPatch reads the whole zoom, and gives each patch the spots that reach it.
func (s *Survey) everyPatch() ([]patch, error) {
	depth, reach, world, stored := PatchDepth(s.Tiling), s.Tiling.Reach(), s.world(), s.Zoom-s.Kernel.Magnify
	spots := make([]buffer.Spot, 0, s.Data.Meta().Cells[stored])
	// Reading beyond the world brings in what reaches across the antimeridian.
	spots, err := s.Classes.Read(spots, s.Data, stored, s.Tiling.Source(world))
	if err != nil {
		return nil, err
	}
	var patches []patch
	guests := map[image.Point][]buffer.Spot{}
	var hosts []image.Point // the keys of guests, in a fixed order
	for i, spot := range spots {
		own := s.Kernel.Square(spot)
		home := image.Pt(own.Min.X>>depth, own.Min.Y>>depth)
		atHome := own.In(world)
		if last := len(patches) - 1; atHome && last >= 0 && patches[last].at == home {
			// A patch is a square of the quadtree, so its spots lie side by side.
			patches[last].own = patches[last].own[:len(patches[last].own)+1]
		} else if atHome {
			patches = append(patches, patch{at: home, stands: 1, own: spots[i : i+1]})
		}
		reached := own.Inset(-reach).Intersect(world)
		for y := reached.Min.Y >> depth; y <= (reached.Max.Y-1)>>depth; y++ {
			for x := reached.Min.X >> depth; x <= (reached.Max.X-1)>>depth; x++ {
				if at := image.Pt(x, y); at != home || !atHome {
					if guests[at] == nil {
						hosts = append(hosts, at)
					}
					guests[at] = append(guests[at], spot)
				}
			}
		}
	}
	for i := range patches {
		patches[i].near = guests[patches[i].at]
		delete(guests, patches[i].at)
	}
	for _, at := range hosts {
		if near, ok := guests[at]; ok {
			patches = append(patches, patch{at: at, stands: 1, near: near})
		}
	}
	for i, p := range patches {
		patches[i].mass = mass(p.own) + mass(p.near)
	}
	return patches, nil
}

func mass(spots []buffer.Spot) (sum float64) {
	for _, spot := range spots {
		sum += spot.Value
	}
	return sum
}

const (
	// A search keeps this many squares in each round, and cuts each of them
	// into 2^searchStep a side for the next.
	searchWidth = 192
	searchStep  = 3
	pixelDepth  = 8 // the world is 2^pixelDepth pixels wide at zoom 0
)

// search descends the pyramid from the whole world to patches, keeping the
// squares that rank highest at each step. Its cost does not grow with the data.
func (s *Survey) search(ctx context.Context, rank func(p patch, round int) float64) ([]patch, error) {
	kept := []patch{{stands: 1}}
	for depth, goal := 0, pixelDepth+s.Zoom-PatchDepth(s.Tiling); depth < goal; {
		step := min(searchStep, goal-depth)
		if depth == 0 {
			step = min(pixelDepth, goal)
		}
		var parts []patch
		for _, p := range kept {
			var err error
			if parts, err = s.divide(ctx, parts, p, depth, step); err != nil {
				return nil, err
			}
		}
		sortBy(parts, rank)
		kept, depth = keepFirst(parts, searchWidth), depth+step
	}
	return kept, nil
}

// divide appends the occupied parts, step levels down, of a square at a depth.
func (s *Survey) divide(ctx context.Context, parts []patch, whole patch, depth, step int) (_ []patch, err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	zoom := max(depth+step-pixelDepth, 0)
	coarser := pixelDepth + zoom - depth - step // Zoom 0 may be finer than the parts.
	if s.spots, err = s.Classes.Read(s.spots[:0], s.Data, zoom, square(whole.at, step+coarser)); err != nil {
		return nil, err
	}
	first := len(parts)
	for _, spot := range s.spots {
		at := image.Pt(int(spot.X)>>coarser, int(spot.Y)>>coarser)
		if len(parts) == first || parts[len(parts)-1].at != at {
			parts = append(parts, patch{at: at, stands: whole.stands})
		}
		parts[len(parts)-1].mass += spot.Value
	}
	return parts, nil
}
