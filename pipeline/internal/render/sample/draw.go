package sample

import (
	"cmp"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// Draw clears a canvas and draws the dots that reach it.
func (s *Sampler) Draw(canvas *paint.Canvas) error {
	window := space.Divided(canvas.Rect, canvas.PixelRatio)
	const slack = 2 // world pixels, for rounding and anti-aliasing
	stack, err := s.stack(window.Inset(-int(s.Compose.Radius) - slack))
	if err != nil {
		return err
	}
	canvas.Clear()
	ratio := float64(canvas.PixelRatio)
	for _, dot := range stack {
		ink := s.Classes.Classes[dot.class].Color1
		disc := paint.Disc(dot.centre.X()*ratio, dot.centre.Y()*ratio, s.Compose.Radius*ratio, ink)
		canvas.Fill(paint.PlacedMark(disc), nil)
	}
	return nil
}

// List visits the dots in a window of world pixels, one at a time from the bottom up.
func (s *Sampler) List(window image.Rectangle, visit func(paint.Dots)) error {
	stack, err := s.stack(window)
	for _, dot := range stack {
		ink := s.Classes.Classes[dot.class].Color1
		visit(paint.Dots{Centres: []space.PixelPoint{dot.centre}, Class: dot.class, Ink: ink, Radius: s.Compose.Radius})
	}
	return err
}

// A stacked dot has a place among those that it may overlap.
type stacked struct {
	layer  int
	order  uint64
	centre space.PixelPoint
	class  int
}

// stack returns the dots in a window of world pixels, from the bottom up. Those of one layer are in the
// order of a hash of their positions, which favours no class and is the same in every tile.
func (s *Sampler) stack(window image.Rectangle) ([]stacked, error) {
	var stack []stacked
	layers := s.layers()
	spotWidth := float64(int(1) << s.magnify) // in world pixels
	for shift := range buffer.WorldCopies(s.Data.Meta().Grid, dtile.WorldSize(s.Zoom), window) {
		dots, err := s.Dots(window.Sub(image.Pt(shift, 0)))
		if err != nil {
			return nil, err
		}
		for _, dot := range dots {
			stack = append(stack, stacked{
				layer:  layers[dot.Class],
				order:  noise.At(int(dot.X), int(dot.Y)),
				centre: space.PixelPoint{(float64(dot.X)+0.5)*spotWidth + float64(shift), (float64(dot.Y) + 0.5) * spotWidth},
				class:  int(dot.Class),
			})
		}
	}
	slices.SortFunc(stack, func(a, b stacked) int {
		if a.layer != b.layer {
			return a.layer - b.layer
		}
		return cmp.Compare(a.order, b.order)
	})
	return stack, nil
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
