// Package sample draws a few real points in place of all of them, chosen to keep
// relative data densities, relative class densities and outliers. It takes the
// place of stages 4 and 5 of the Class Buffer model.
//
// It is the method of "A Recursive Subdivision Technique for Sampling Multi-class
// Scatterplots" (Chen et al., 2020), run on the pyramid. The sections, algorithms
// and equations in these comments are that paper's:
//
//	grid.go     section 3    the density map, over a grid of local cells
//	patch.go    section 4.1  how a part of the grid is cut in two
//	kdtree/     section 4    the tree, which has a leaf for each point of the sample, and their classes
//	metrics.go  section 5.1  how faithful a sample is
//
// A point of the sample is called a dot. It is a spot of the stored zoom.
package sample

import (
	"cmp"
	"context"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/sample/kdtree"
)

// MaxWholeCells is the most cells that a zoom may hold and be sampled whole, with one
// kd-tree. A larger zoom is cut into blocks, each of which is sampled when it is drawn.
const MaxWholeCells = 500_000

// A Setting is what a Sampler samples, and how.
type Setting struct {
	Data    *dtile.File
	Classes *buffer.Selection
	Zoom    int
	Compose *grammar.Compose

	// These describe the counts of the zoom's occupied grid cells.
	Median      float64
	NinthDecile float64
	Densest     float64 // the maximum
}

// A Sampler gives the sample of one zoom. It is safe for concurrent use.
type Sampler struct {
	Setting
	storedZoom int // the zoom that the cells are read from
	magnify    int // how many zooms Zoom is past storedZoom

	inBlocks bool
	dots     []buffer.Spot // all of them, from north to south, unless the zoom is sampled in blocks
}

// New returns a Sampler. It samples the whole zoom now, if that has at most MaxWholeCells cells.
func New(ctx context.Context, setting Setting) (*Sampler, error) {
	meta := setting.Data.Meta()
	storedZoom := min(setting.Zoom, meta.Grid.MaxZoom)
	s := &Sampler{
		Setting:    setting,
		storedZoom: storedZoom,
		magnify:    setting.Zoom - storedZoom,
		inBlocks:   meta.Cells[storedZoom] > MaxWholeCells,
	}
	if s.inBlocks {
		return s, nil
	}
	if err := s.sampleWhole(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

// sampleWhole runs the paper's method on the whole zoom, and keeps the dots.
func (s *Sampler) sampleWhole(ctx context.Context) error {
	cells, err := s.readGrid(new(scratch), dtile.WorldPixels(s.Zoom))
	if err != nil || len(cells) == 0 {
		return err
	}

	gridWidth := ceilDiv(dtile.WorldSize(s.Zoom), s.Compose.Cell)
	whole := newPatch(image.Rect(0, 0, gridWidth, gridWidth), cells)
	tree := kdtree.New(&whole)
	if err := tree.Grow(ctx, kdtree.Criteria{Lambda: s.lambda(), IsSparse: s.isSparse}); err != nil {
		return err
	}

	s.pickDots(tree, whole.rect.Min, func(dot buffer.Spot) { s.dots = append(s.dots, dot) })
	slices.SortStableFunc(s.dots, func(a, b buffer.Spot) int { return cmp.Compare(a.Y, b.Y) })
	return nil
}

// lambda returns λ of Equation 7: how far a node's sampling ratio may get ahead of its sibling's.
func (s *Sampler) lambda() float64 {
	if s.Compose.Lambda.Word == "auto" {
		// This gives the paper's 0.02 for grid cells of five points, which is what that value suits.
		const dotsPerMedianCell = 0.1
		return dotsPerMedianCell / s.Median
	}
	return s.Compose.Lambda.Number
}

func (s *Sampler) isSparse(r kdtree.Region) bool { return r.(*patch).isSparse(s.Compose.Tau) }

// pickDots calls pick with the dot of each leaf of a kd-tree. The random numbers
// are seeded by the tree's corner in the grid, so it always gives the same dots.
func (s *Sampler) pickDots(tree *kdtree.Node, corner image.Point, pick func(buffer.Spot)) {
	search := kdtree.Search{Depth: s.Compose.Depth, Gain: s.Compose.Gain}
	seed := noise.At(corner.X, corner.Y)
	tree.Sample(len(s.Classes.Classes), search, seed, func(dot kdtree.Dot) { pick(spotOf(dot)) })
}

// Dots returns, in a new slice, the dots that are in a window of world pixels.
func (s *Sampler) Dots(window image.Rectangle) ([]buffer.Spot, error) {
	window = window.Intersect(dtile.WorldPixels(s.Zoom))
	if window.Empty() {
		return nil, nil
	}
	var dots []buffer.Spot
	keepIfInside := func(dot buffer.Spot) {
		if s.pixel(dot).In(window) {
			dots = append(dots, dot)
		}
	}

	if s.inBlocks {
		if err := s.sampleBlocks(window, keepIfInside); err != nil {
			return nil, err
		}
		return dots, nil
	}
	for _, dot := range s.dots[s.dotsAbove(window.Min.Y):s.dotsAbove(window.Max.Y)] {
		keepIfInside(dot)
	}
	return dots, nil
}

// dotsAbove returns how many of s.dots lie north of a row of world pixels.
func (s *Sampler) dotsAbove(y int) int {
	n, _ := slices.BinarySearchFunc(s.dots, y, func(dot buffer.Spot, y int) int { return s.pixel(dot).Y - y })
	return n
}

// pixel returns the world pixel at the middle of a spot, which may be magnified.
func (s *Sampler) pixel(spot buffer.Spot) image.Point {
	half := (1 << s.magnify) / 2
	return image.Pt(int(spot.X)<<s.magnify+half, int(spot.Y)<<s.magnify+half)
}

// ceilDiv divides positive numbers, and rounds up.
func ceilDiv(a, b int) int { return (a + b - 1) / b }
