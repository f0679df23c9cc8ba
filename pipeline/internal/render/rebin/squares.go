package rebin

import (
	"image"
	"iter"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// PixelSquares is the fast path for a Lattice that sums over squares one world pixel wide, and has no
// outlines. Its cost follows the occupied pixels. Unlike Pixels, it shares out a magnified cell, and has Shapes.
type PixelSquares struct {
	Setting
}

// Source implements Tiling.
func (p *PixelSquares) Source(window image.Rectangle) image.Rectangle { return p.Kernel.Source(window) }

// Reach implements Local.
func (p *PixelSquares) Reach() int { return p.Kernel.Reach() }

// Bins implements Tiling.
func (p *PixelSquares) Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, pixelRatio int) *Bins {
	field := p.aggregate(scratch, spots, window)
	bins := &Bins{
		Rect:    space.Multiplied(window, pixelRatio),
		Classes: p.Classes,
		Of:      field.Of,
		Values:  field.Values(),
		Len:     field.Len(),
		Shapes:  pixelShapes{field: field, width: float64(pixelRatio)},
	}
	if pixelRatio == 1 {
		return bins
	}
	scratch.of = zeroed(scratch.of, area(bins.Rect))
	bins.Of = scratch.of
	for bin := 1; bin < bins.Len; bin++ {
		corner := field.Point(bin).Mul(pixelRatio)
		for dy := range pixelRatio {
			for dx := range pixelRatio {
				bins.Row(corner.Y + dy)[corner.X+dx-bins.Rect.Min.X] = int32(bin)
			}
		}
	}
	return bins
}

// Values implements Local.
func (p *PixelSquares) Values(scratch *Scratch, spots []buffer.Spot, window image.Rectangle) ([]float64, int) {
	field := p.aggregate(scratch, buffer.Batch(spots).Within(p.Source(window)), window)
	return field.Values(), field.Len()
}

func (p *PixelSquares) aggregate(scratch *Scratch, spots buffer.Spots, window image.Rectangle) *buffer.Field {
	field := p.Kernel.Apply(&scratch.Scratch, spots, window, p.Classes)
	if p.Kernel.Magnify > 0 {
		divide(field.Values(), p.pixelsPerCell())
	}
	return field
}

// pixelShapes implements Shapes for the pixels of a field, which are width device pixels wide.
type pixelShapes struct {
	field *buffer.Field
	width float64
}

func (pixelShapes) Outlines(space.DeviceBound) iter.Seq[space.DevicePath] {
	return func(func(space.DevicePath) bool) {}
}

func (s pixelShapes) Area(int) float64 { return s.width * s.width }

func (s pixelShapes) Anchor(bin int) space.DevicePoint {
	pixel := s.field.Point(bin)
	return space.DevicePoint{(float64(pixel.X) + 0.5) * s.width, (float64(pixel.Y) + 0.5) * s.width}
}

// Holds is false, since every glyph is larger than a pixel.
func (pixelShapes) Holds(int, space.DeviceBound) bool { return false }
