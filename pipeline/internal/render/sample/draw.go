package sample

import (
	"cmp"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// Draw clears a canvas and draws the dots that reach it. Those of one layer are stacked in the
// order of a hash of their positions, which favours no class and is the same in every tile.
func (s *Sampler) Draw(canvas *paint.Canvas) error {
	pixelRatio := canvas.PixelRatio
	window := image.Rectangle{Min: canvas.Rect.Min.Div(pixelRatio), Max: canvas.Rect.Max.Div(pixelRatio)}
	const slack = 2 // world pixels, for rounding and anti-aliasing
	window = window.Inset(-int(s.Compose.Radius) - slack)

	type stacked struct {
		layer int
		order uint64
		mark  paint.PlacedMark
	}
	var stack []stacked
	layers := s.layers()
	for shift := range buffer.WorldCopies(s.Data.Meta().Grid, s.world().Dx(), window) {
		dots, err := s.Dots(window.Sub(image.Pt(shift, 0)))
		if err != nil {
			return err
		}
		for _, dot := range dots {
			stack = append(stack, stacked{
				layer: layers[dot.Class],
				order: noise.At(int(dot.X), int(dot.Y)),
				mark:  s.disc(dot, shift, float64(pixelRatio)),
			})
		}
	}
	slices.SortFunc(stack, func(a, b stacked) int {
		if a.layer != b.layer {
			return a.layer - b.layer
		}
		return cmp.Compare(a.order, b.order)
	})

	canvas.Clear()
	for _, item := range stack {
		canvas.Fill(item.mark, nil)
	}
	return nil
}

// layers returns the layer of each class, from 0 at the bottom. With rare classes
// on top, as in section 5.2, it is the number of classes that have more points.
func (s *Sampler) layers() []int {
	classes := s.Classes.Classes
	layers := make([]int, len(classes))
	if !s.Compose.RareOnTop {
		return layers
	}
	for i := range classes {
		for j := range classes {
			if classes[j].Total > classes[i].Total {
				layers[i]++
			}
		}
	}
	return layers
}

// disc returns a dot's mark, in the copy of the world that starts shift world pixels to the east.
func (s *Sampler) disc(dot buffer.Spot, shift int, pixelRatio float64) paint.PlacedMark {
	spotWidth := float64(int(1) << s.magnify) // in world pixels, as x and y are
	x := (float64(dot.X)+0.5)*spotWidth + float64(shift)
	y := (float64(dot.Y) + 0.5) * spotWidth
	color := s.Classes.Classes[dot.Class].Color1
	return paint.PlacedMark(paint.Disc(x*pixelRatio, y*pixelRatio, s.Compose.Radius*pixelRatio, color))
}
