// Package rebin is stage 4, rebinning, of the Class Buffer model (Jo et al.,
// 2019, section 4.4). A [Tiling] partitions the world into bins, and aggregates
// the class buffers over each bin into a data vector, which has one value for
// each class. The paper calls a bin a tile; here a tile is what a server sends.
// Package scale does the rest of the stage, which is to normalize the values.
//
// The tilings are [Pixels], a [Lattice] of some [Shape], a [Quadtree] and [Regions], with [Strokes]
// for the pixels of lines and [PixelSquares] as a fast path.
// Each makes [Bins], which is all that an assembly knows of them.
//
// Three kinds of pixel meet here. Windows and shapes are in world pixels, which
// are those of the zoom being drawn. Spots are in stored pixels, which are larger
// past the dataset's maximum zoom. Bins are in device pixels, of which
// pixelRatio span a world pixel.
package rebin

import (
	"image"
	"slices"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A Tiling is a way of partitioning one zoom into bins. It is safe for concurrent
// use, given a Scratch for each goroutine.
type Tiling interface {
	// Source returns the stored pixels that the bins of a window of world pixels are made from.
	Source(window image.Rectangle) image.Rectangle
	// Bins makes a window's bins from the spots in its Source. They are valid until scratch is next used.
	Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, pixelRatio int) *Bins
}

// A Local tiling is one whose bins depend only on the spots near them. Each of
// its bins belongs to one world pixel, so windows that do not overlap share no bin.
type Local interface {
	Tiling
	// Reach returns the greatest distance, in world pixels, from a spot's square
	// to the pixel that a bin which it affects belongs to.
	Reach() int
	// Values returns the data vectors of the bins that belong to a window of world
	// pixels, with zeros among them. They are valid until scratch is next used.
	// work is about the number of pixels that had to be visited.
	Values(scratch *Scratch, spots []buffer.Spot, window image.Rectangle) (values []float64, work int)
}

// A Setting is what a Local tiling needs to know of its layer and zoom.
type Setting struct {
	Grid        dtile.Grid
	Zoom        int
	Classes     int
	Kernel      *buffer.Kernel
	Aggregation Aggregation
}

// worldSize returns the width of the world in world pixels.
func (s *Setting) worldSize() int { return dtile.WorldSize(s.Zoom) }

// addsSpots reports whether a bin's value starts from the plain sum of its spots, and so needs no class buffers.
func (s *Setting) addsSpots() bool {
	return s.Aggregation.Adds() && s.Kernel.Reach() == 0 && s.Kernel.Magnify == 0
}

// pixelsPerCell returns how many world pixels a cell is magnified to.
func (s *Setting) pixelsPerCell() float64 {
	width := float64(int(1) << s.Kernel.Magnify)
	return width * width
}

// groundArea returns the true area of a shape: in km² on a map, and in the data's
// square units on a plane. The shape's area, top and bottom are in world pixels.
func (s *Setting) groundArea(area, top, bottom float64) float64 {
	worldSize := float64(s.worldSize())
	meanWidth := area / (bottom - top)
	return boundary.GroundArea(s.Grid, meanWidth/worldSize, top/worldSize, bottom/worldSize)
}

// Scratch is the memory that a Tiling works in. The zero value is ready to use.
// It is meant to be reused, by one goroutine at a time.
type Scratch struct {
	buffer.Scratch
	// ReadErr is the first error from reading cells, which neither Spots nor a Tiling can return.
	// Once it is set, bins and values are wrong.
	ReadErr error

	leaves   leaves    // for a Quadtree
	of       []int32   // for Bins.Of
	values   []float64 // for Bins.Values
	binMap   []int32   // for lookup.binMap
	rowAreas []float64 // for the densities of pixels
}

// zeroed returns n zeros, in the memory of s if that is large enough.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
