package splatter

import (
	"image"
	"iter"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// A candidate is the spot that a square puts forward. It is drawn unless a stronger candidate is too near.
type candidate struct {
	x, y  float64 // its centre, in world pixels
	class int
	// strength is the spot's value over a random number, so a spot wins about as often as its value deserves.
	// It is 0 if the square has no candidate.
	strength float64
}

type candidates = grid[candidate]

// rivalReach returns how many squares apart two candidates may be, and still be too near.
func (p *Plot) rivalReach() int { return int(math.Ceil(math.Ldexp(p.Spacing, -p.squareDepth))) }

// findCandidates finds the strongest spot of each of some squares, among those whose blocks are not taken.
func (p *Plot) findCandidates(found *candidates, d *density, squares image.Rectangle) error {
	found.reset(squares)
	pixels := space.Multiplied(squares, 1<<p.squareDepth)
	zoom := min(p.Zoom, p.Data.Meta().Grid.MaxZoom)
	magnify := p.Zoom - zoom
	spotWidth := 1 << magnify
	lastColumn := dtile.TileSize<<zoom - 1 // As a mask, it brings a spot back from across the antimeridian.

	return p.Classes.Scan(p.Data, zoom, dtile.Cover(pixels, magnify), func(spots []buffer.Spot) {
		for _, spot := range spots {
			x := int(spot.X)*spotWidth + spotWidth/2
			y := int(spot.Y)*spotWidth + spotWidth/2
			if !image.Pt(x, y).In(pixels) || *d.taken.at(x>>p.blockDepth, y>>p.blockDepth) {
				continue
			}
			chance := noise.Unit(noise.At(int(spot.X)&lastColumn, int(spot.Y)*buffer.MaxClasses+int(spot.Class)))
			best := found.at(x>>p.squareDepth, y>>p.squareDepth)
			if strength := spot.Value / chance; strength > best.strength {
				*best = candidate{
					x:        (float64(spot.X) + 0.5) * float64(spotWidth),
					y:        (float64(spot.Y) + 0.5) * float64(spotWidth),
					class:    int(spot.Class),
					strength: strength,
				}
			}
		}
	})
}

// winners yields the candidates of some squares that have no stronger rival.
func (p *Plot) winners(found *candidates, squares image.Rectangle) iter.Seq[*candidate] {
	return func(yield func(*candidate) bool) {
		for y := squares.Min.Y; y < squares.Max.Y; y++ {
			for x := squares.Min.X; x < squares.Max.X; x++ {
				if c := found.at(x, y); c.strength > 0 && !p.isBeaten(found, x, y) && !yield(c) {
					return
				}
			}
		}
	}
}

func (p *Plot) drawDots(canvas *paint.Canvas, found *candidates, squares image.Rectangle) {
	ratio := float64(canvas.PixelRatio)
	for c := range p.winners(found, squares) {
		disc := paint.Disc(c.x*ratio, c.y*ratio, p.Radius*ratio, p.Classes.Classes[c.class].Color1)
		canvas.Fill(paint.PlacedMark(disc), nil)
	}
}

// isBeaten reports whether a stronger candidate is too near the candidate of a square.
func (p *Plot) isBeaten(found *candidates, x, y int) bool {
	own := found.at(x, y)
	reach := p.rivalReach()
	for row := y - reach; row <= y+reach; row++ {
		for _, rival := range found.entries[found.offset(x-reach, row):][:2*reach+1] {
			dx := rival.x - own.x
			dy := rival.y - own.y
			if rival.strength > own.strength && dx*dx+dy*dy < p.Spacing*p.Spacing {
				return true
			}
		}
	}
	return false
}
