package rebin

import (
	"image"
	"iter"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// Bins are the bins of one window. Every tiling makes them and every assembly
// draws them, so any tiling works with any assembly.
//
// Bins are numbered from 1. Bin 0 stands for no bin, and is always empty.
type Bins struct {
	// Rect is the window, in device pixels from the corner of the world.
	Rect    image.Rectangle
	Classes int
	// Of gives the bin of each device pixel, row by row.
	Of []int32
	// Offsets, if not nil, says that each bin but bin 0 is one pixel, and gives the index of that pixel in Of.
	Offsets []int32
	// Values holds the data vector of each bin in turn.
	Values []float64
	// Len is the number of bins, counting bin 0.
	Len int
	// Cover, if not nil, is how much of each bin is inked. It is 255 except on the
	// anti-aliased rim of a dot.
	Cover []uint8
	// Shapes is nil if the bins are pixels.
	Shapes Shapes
}

// Shapes is the geometry of a window's bins, in device pixels.
type Shapes interface {
	// Outlines yields the borders that come near a rectangle. Each is valid until the next.
	Outlines(near space.DeviceBound) iter.Seq[space.DevicePath]
	// Area returns the area of a whole bin, with any part beyond the window.
	Area(bin int) float64
	// Anchor returns the most interior point of a bin.
	Anchor(bin int) space.DevicePoint
	// Holds reports whether a box lies wholly inside a bin.
	Holds(bin int, box space.DeviceBound) bool
}

// Row returns the bin of each device pixel in a row of Rect.
func (b *Bins) Row(y int) []int32 { return b.Of[(y-b.Rect.Min.Y)*b.Rect.Dx():][:b.Rect.Dx()] }

// At returns the bin of a device pixel in Rect.
func (b *Bins) At(x, y int) int { return int(b.Row(y)[x-b.Rect.Min.X]) }

// Vector returns a bin's data vector: its value for each class.
func (b *Bins) Vector(bin int) []float64 { return b.Values[bin*b.Classes:][:b.Classes] }

// Empty reports whether no class has a value in a bin.
func (b *Bins) Empty(bin int) bool {
	return !slices.ContainsFunc(b.Vector(bin), func(v float64) bool { return v > 0 })
}

// Covered returns a bin's ink, faded by the bin's Cover.
func (b *Bins) Covered(bin int, ink paint.Color) paint.Color {
	if b.Cover == nil {
		return ink
	}
	return ink.Times(float64(b.Cover[bin]) * (1.0 / 255))
}
