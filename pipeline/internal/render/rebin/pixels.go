package rebin

import (
	"image"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// Pixels is the tiling in which each pixel is a bin. It has no finer scale: a
// layer draws @2x from the next zoom.
type Pixels struct {
	Setting
}

// Source implements Tiling.
func (p *Pixels) Source(window image.Rectangle) image.Rectangle { return p.Kernel.Source(window) }

// Reach implements Local.
func (p *Pixels) Reach() int { return p.Kernel.Reach() }

// Bins implements Tiling.
func (p *Pixels) Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, _ int) *Bins {
	f := p.field(scratch, spots, window)
	return &Bins{Rect: window, Classes: p.Classes, Of: f.Of, Values: f.Values(), Len: f.Len(), Cover: f.Cover()}
}

// Values implements Local.
func (p *Pixels) Values(scratch *Scratch, spots []buffer.Spot, window image.Rectangle) (values []float64, work int) {
	f := p.field(scratch, buffer.Batch(spots).Within(p.Source(window)), window)
	return f.Values(), f.Len()
}

func (p *Pixels) field(scratch *Scratch, spots buffer.Spots, window image.Rectangle) *buffer.Field {
	f := p.Kernel.Apply(&scratch.Scratch, spots, window, p.Classes)
	if p.Aggregation == Density {
		ground := cleared(scratch.values, window.Dy()) // of a cell in each row, found when first needed
		for n := 1; n < f.Len(); n++ {
			y := f.Point(n).Y
			row := &ground[y-window.Min.Y]
			if *row == 0 {
				*row = p.groundOfRow(y)
			}
			divide(f.Vector(n), *row)
		}
		scratch.values = ground
	}
	return f
}

// Planes is Bins for those who want one class at a time; see Kernel.Planes.
// Its values are multiples of PlaneUnit.
func (p *Pixels) Planes(scratch *Scratch, spots buffer.Spots, window image.Rectangle) func(class int) []float32 {
	planeOf := p.Kernel.Planes(&scratch.Scratch, spots, window, p.Classes)
	if p.Aggregation != Density {
		return planeOf
	}
	unit := p.PlaneUnit()
	return func(class int) []float32 {
		plane := planeOf(class)
		for y := range len(plane) / window.Dx() {
			divide(plane[y*window.Dx():][:window.Dx()], float32(p.groundOfRow(window.Min.Y+y)*unit))
		}
		return plane
	}
}

// PlaneUnit returns the value that 1 stands for in Planes. A density in the
// data's own units may be far beyond the range of a float32.
func (p *Pixels) PlaneUnit() float64 {
	if p.Aggregation != Density {
		return 1
	}
	return 1 / p.groundOfRow(p.worldSize()/2)
}

// groundOfRow returns the true area of a cell in a row of pixels.
func (p *Pixels) groundOfRow(y int) float64 {
	return p.ground(p.pixelsPerCell(), float64(y), float64(y+1))
}
