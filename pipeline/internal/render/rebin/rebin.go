// Package rebin is the fourth stage of the model: it cuts the world into bins
// and aggregates the class buffers over each.
package rebin

import (
	"image"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// Bins are the bins of one window. Every bin shape makes them and every
// assembly draws them, so any shape works with any assembly.
type Bins struct {
	// Rect is the window, in device pixels of the world.
	Rect    image.Rectangle
	Classes int
	// Of gives the number of each pixel's bin, row by row. Bin 0 is no bin.
	Of []int32
	// Values holds Classes values for each of the Len bins.
	Values []float64
	Len    int
	// Cover, if not nil, is how much of each bin is inked: less than 255 on the
	// anti-aliased rim of a dot.
	Cover []uint8
	// Shapes is nil for pixel bins.
	Shapes Shapes
}

// Shapes is the geometry of the bins of a window, in device pixels.
type Shapes interface {
	// Outlines yields the borders that come near a rectangle, each valid until the next.
	Outlines(near orb.Bound) iter.Seq[[]orb.Point]
	// Area is that of the whole bin, within the window or not.
	Area(bin int) float64
	// Anchor returns the most interior point of a bin.
	Anchor(bin int) orb.Point
	// Holds reports whether a box lies wholly inside a bin.
	Holds(bin int, box orb.Bound) bool
}

// At returns the bin of a pixel.
func (b *Bins) At(x, y int) int { return int(b.Row(y)[x-b.Rect.Min.X]) }

// Covered fades a bin's ink by its Cover.
func (b *Bins) Covered(bin int, ink paint.Color) paint.Color {
	if b.Cover == nil {
		return ink
	}
	return ink.Times(float64(b.Cover[bin]) * (1.0 / 255))
}

// Vector returns the class values of a bin.
func (b *Bins) Vector(bin int) []float64 { return b.Values[bin*b.Classes:][:b.Classes] }

// Row returns the bins of a row of pixels.
func (b *Bins) Row(y int) []int32 { return b.Of[(y-b.Rect.Min.Y)*b.Rect.Dx():][:b.Rect.Dx()] }

// Empty reports whether no class has a value in a bin.
func (b *Bins) Empty(bin int) bool {
	return !slices.ContainsFunc(b.Vector(bin), func(v float64) bool { return v > 0 })
}

// A Tiling is a way of cutting one zoom into bins.
type Tiling interface {
	// Source returns the stored pixels that the bins of a window of world
	// pixels are made from.
	Source(window image.Rectangle) image.Rectangle
	// Bins makes those bins from the spots in Source, at scale device pixels to
	// the world pixel. They live in scratch.
	Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, scale int) *Bins
}

// A Local tiling is one whose bins depend only on the spots near them.
type Local interface {
	Tiling
	// Reach returns how many pixels from a spot's square a bin that it affects may belong.
	Reach() int
	// Values returns the class values of the bins that belong to a window,
	// which live in scratch, and a measure of the work that they took. Windows
	// that do not overlap share no bin.
	Values(scratch *Scratch, spots []buffer.Spot, window image.Rectangle) (values []float64, work int)
}

// Scratch is the memory that a Tiling works in. It is meant to be reused.
type Scratch struct {
	buffer.Scratch
	found  []int32
	of     []int32
	values []float64
}

func cleared[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func scaled(r image.Rectangle, scale int) image.Rectangle {
	return image.Rectangle{r.Min.Mul(scale), r.Max.Mul(scale)}
}
