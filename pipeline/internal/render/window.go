package render

import (
	"fmt"
	"image"
	"iter"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
)

// The most device pixels along a side of each kind of picture.
const (
	MaxWindowSide = 12288 // It is more than a figure has, since that may shrink its map.
	maxPieceSide  = 640   // It bounds the memory of a workspace.
)

// A Window is a rectangle of world pixels at a zoom. On a map it may reach
// east or west of the world, which repeats.
type Window struct {
	Zoom   int
	Pixels image.Rectangle
	// PixelRatio is the number of device pixels to the world pixel.
	PixelRatio int
	// Frame counts from 0 up to Layer.Frames.
	Frame int
	// Unlabelled leaves out the landmarks, which a figure places for itself.
	Unlabelled bool
}

// DeviceSize returns the size of the window's picture, in device pixels.
func (w Window) DeviceSize() image.Point { return w.Pixels.Size().Mul(w.PixelRatio) }

// TilePixels returns the world pixels of the tile z/x/y, or an error if the world has no such tile.
func TilePixels(z, x, y int) (image.Rectangle, error) {
	if err := grammar.CheckZoom(z); err != nil {
		return image.Rectangle{}, err
	}
	last := 1<<z - 1
	if x < 0 || y < 0 || x > last || y > last {
		err := fmt.Errorf("tile %d/%d/%d is outside the world; at zoom %d, x and y are 0..%d", z, x, y, z, last)
		return image.Rectangle{}, err
	}
	return space.Multiplied(image.Rect(x, y, x+1, y+1), dtile.TileSize), nil
}

// checkWindow refuses a frame that the layer lacks, and a window that is empty or too large.
func (l *Layer) checkWindow(w Window) error {
	if w.Frame != 0 && (w.Frame < 0 || w.Frame >= l.Frames()) {
		return fmt.Errorf("frame %d is outside 0..%d", w.Frame, l.Frames()-1)
	}
	size := w.DeviceSize()
	if w.Pixels.Empty() || max(size.X, size.Y) > MaxWindowSide {
		return fmt.Errorf("a picture of %d x %d pixels is outside the limit of 1 to %d a side",
			size.X, size.Y, MaxWindowSide)
	}
	return nil
}

// pieces cuts a rectangle of device pixels into those that are drawn one at a time.
func pieces(r image.Rectangle) iter.Seq[image.Rectangle] {
	return func(yield func(image.Rectangle) bool) {
		for y := r.Min.Y; y < r.Max.Y; y += maxPieceSide {
			for x := r.Min.X; x < r.Max.X; x += maxPieceSide {
				piece := image.Rect(x, y, x+maxPieceSide, y+maxPieceSide)
				if !yield(piece.Intersect(r)) {
					return
				}
			}
		}
	}
}

var wholeWorld = space.WorldBound{Max: space.WorldPoint{1, 1}}

// worldBound returns the part of the unit world under a rectangle and a margin round it, both in world pixels.
func worldBound(zoom int, pixels image.Rectangle, margin float64) space.WorldBound {
	return space.ToWorld(space.BoundOf[space.Pixel](pixels).Pad(margin), float64(dtile.WorldSize(zoom)))
}
