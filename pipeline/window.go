package pipeline

import (
	"cmp"
	"context"
	"image"

	"github.com/densitile/densitile/pipeline/internal/render"
)

// A Window is a rectangle of world pixels at a zoom. On a map it may reach
// east or west of the world, which repeats.
type Window struct {
	Zoom   int
	Pixels image.Rectangle
	// Scale is the number of device pixels to the world pixel; 0 means 1.
	Scale int
	// Frame counts from 0 up to Layer.Frames.
	Frame int
}

// Tile returns the window of the tile z/x/y, or an error if the world has no such tile.
func Tile(z, x, y int) (Window, error) {
	pixels, err := render.TilePixels(z, x, y)
	if err != nil {
		return Window{}, err
	}
	return Window{Zoom: z, Pixels: pixels}, nil
}

// Draw draws a window into a picture, which it resizes, reusing its memory. The
// pixels are exactly those of the tiles that the window covers.
func (l *Layer) Draw(ctx context.Context, picture *image.NRGBA, w Window) error {
	return l.layer.Draw(ctx, picture, render.Window{
		Zoom:       w.Zoom,
		Pixels:     w.Pixels,
		PixelRatio: cmp.Or(w.Scale, 1),
		Frame:      w.Frame,
	})
}
