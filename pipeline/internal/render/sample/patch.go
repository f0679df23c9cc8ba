package sample

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/sample/kdtree"
)

// A patch is a rectangle of the grid. It is a kdtree.Region.
type patch struct {
	rect     image.Rectangle // in grid cells
	occupied image.Rectangle // the smallest rectangle around cells
	// cells are the occupied grid cells. There is at least one. The halves of
	// a patch share the slice, so a split reorders it for every ancestor too.
	cells []gridCell
	total float64 // the sum of the cells' totals
}

func newPatch(rect image.Rectangle, cells []gridCell) patch {
	first, last := cells[0].at, cells[0].at
	var total float64
	for i := range cells {
		at := cells[i].at
		first = image.Pt(min(first.X, at.X), min(first.Y, at.Y))
		last = image.Pt(max(last.X, at.X), max(last.Y, at.Y))
		total += cells[i].total
	}
	return patch{
		rect:     rect,
		occupied: image.Rectangle{Min: first, Max: last.Add(image.Pt(1, 1))},
		cells:    cells,
		total:    total,
	}
}

func (p *patch) Total() float64 { return p.total }

func (p *patch) CanSplit() bool { return len(p.cells) > 1 }

func (p *patch) AddCounts(counts []float64) {
	for _, c := range p.cells {
		for _, spot := range c.spots {
			counts[spot.Class] += spot.Value
		}
	}
}

func (p *patch) IsMixed() bool {
	first := p.cells[0].spots[0].Class
	for _, c := range p.cells {
		for _, spot := range c.spots {
			if spot.Class != first {
				return true
			}
		}
	}
	return false
}

// spotOf returns the spot that a dot stands for.
func spotOf(dot kdtree.Dot) buffer.Spot {
	remaining := dot.Offset
	var last buffer.Spot
	for _, c := range dot.Region.(*patch).cells {
		for _, spot := range c.spots {
			if dot.Class != kdtree.AnyClass && int(spot.Class) != dot.Class {
				continue
			}
			remaining -= spot.Value
			if remaining < 0 {
				return spot
			}
			last = spot
		}
	}
	return last // Rounding left a little over.
}

// isSparse is Equation 8: it reports whether the patch's visual density β, the
// share of its grid cells that are occupied, is below tau. Its points may then be outliers.
//
// Unlike in the paper, only the grid cells near the occupied ones count. A map has
// oceans where the paper's plots have margins, and every coast would pass for a
// line of outliers.
func (p *patch) isSparse(tau float64) bool {
	const margin = 8 // in grid cells
	near := p.occupied.Inset(-margin).Intersect(p.rect)
	return float64(len(p.cells)) < tau*float64(near.Dx())*float64(near.Dy())
}

// isBehind reports whether the patch needs more than one dot to keep to a sampling ratio.
func (p *patch) isBehind(ratio float64) bool {
	// A patch that is due between one and two dots splits at random. With a fixed
	// threshold, the number of dots would go in powers of two from block to block.
	middleTwice := p.rect.Min.Add(p.rect.Max)
	threshold := 1 + noise.Unit(noise.At(middleTwice.X, middleTwice.Y))
	dotsDue := p.total * ratio
	return dotsDue > threshold
}

// Split cuts the patch through its centre of mass.
func (p *patch) Split() (left, right kdtree.Region) {
	cut := p.cutPoint()
	leftRect, rightRect := p.rect, p.rect
	if p.prefersVerticalCut(cut) {
		leftRect.Max.X = cut.X
		rightRect.Min.X = cut.X
	} else {
		leftRect.Max.Y = cut.Y
		rightRect.Min.Y = cut.Y
	}

	// Move the left half's cells to the front.
	cells := p.cells
	onLeft := 0
	for i := range cells {
		if cells[i].at.In(leftRect) {
			cells[i], cells[onLeft] = cells[onLeft], cells[i]
			onLeft++
		}
	}
	halves := &[2]patch{newPatch(leftRect, cells[:onLeft]), newPatch(rightRect, cells[onLeft:])}
	return &halves[0], &halves[1]
}

// cutPoint returns the first column and the first row after the centre of mass.
// Each is moved, if it must and can be, to leave an occupied cell on both sides.
func (p *patch) cutPoint() image.Point {
	var momentX, momentY float64
	for i := range p.cells {
		c := &p.cells[i]
		momentX += c.total * float64(c.at.X-p.rect.Min.X)
		momentY += c.total * float64(c.at.Y-p.rect.Min.Y)
	}
	x := p.rect.Min.X + int(momentX/p.total) + 1
	y := p.rect.Min.Y + int(momentY/p.total) + 1
	x = max(p.occupied.Min.X+1, min(x, p.occupied.Max.X-1))
	y = max(p.occupied.Min.Y+1, min(y, p.occupied.Max.Y-1))
	return image.Pt(x, y)
}

// prefersVerticalCut reports whether a vertical cut through a point balances the
// two halves' totals better than a horizontal one. A tie cuts the longer side.
func (p *patch) prefersVerticalCut(cut image.Point) bool {
	size := p.occupied.Size()
	if size.X == 1 || size.Y == 1 { // A single row or column can be cut only one way.
		return size.Y == 1
	}
	var west, north float64
	for i := range p.cells {
		c := &p.cells[i]
		if c.at.X < cut.X {
			west += c.total
		}
		if c.at.Y < cut.Y {
			north += c.total
		}
	}
	verticalImbalance := math.Abs(2*west - p.total)
	horizontalImbalance := math.Abs(2*north - p.total)
	if verticalImbalance == horizontalImbalance {
		return size.X >= size.Y
	}
	return verticalImbalance < horizontalImbalance
}
