package render

import (
	"fmt"
	"image"
	"iter"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
)

// maxWindow is the most device pixels along a side of a figure. A window may be
// half as large again, since a figure may shrink its map.
const maxWindow = 8192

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
	if err := grammar.CheckZoom(z); err != nil {
		return Window{}, err
	}
	if last := 1<<z - 1; x < 0 || y < 0 || x > last || y > last {
		return Window{}, fmt.Errorf("tile %d/%d/%d is outside the world; at zoom %d, x and y are 0..%d", z, x, y, z, last)
	}
	return Window{Zoom: z, Pixels: image.Rect(x*dtile.TileSize, y*dtile.TileSize, (x+1)*dtile.TileSize, (y+1)*dtile.TileSize)}, nil
}

// check refuses a frame that the layer lacks, and a window that is empty or too large.
func (l *Layer) check(w Window) error {
	switch size := w.Pixels.Size().Mul(w.Scale); {
	case w.Frame != 0 && (w.Frame < 0 || w.Frame >= l.Frames()):
		return fmt.Errorf("frame %d is outside 0..%d", w.Frame, l.Frames()-1)
	case w.Pixels.Empty() || max(size.X, size.Y) > maxWindow*3/2:
		return fmt.Errorf("a picture of %d x %d pixels is outside the limit of 1 to %d a side", size.X, size.Y, maxWindow*3/2)
	}
	return nil
}

// pieces cuts a large rectangle up, which bounds the memory that drawing takes.
func pieces(r image.Rectangle) iter.Seq[image.Rectangle] {
	const side = 640
	return func(yield func(image.Rectangle) bool) {
		for y := r.Min.Y; y < r.Max.Y; y += side {
			for x := r.Min.X; x < r.Max.X; x += side {
				if !yield(image.Rect(x, y, x+side, y+side).Intersect(r)) {
					return
				}
			}
		}
	}
}

func world(zoom int) image.Rectangle {
	return image.Rect(0, 0, dtile.TileSize<<zoom, dtile.TileSize<<zoom)
}

func shrunk(r image.Rectangle, by int) image.Rectangle {
	return image.Rectangle{r.Min.Div(by), r.Max.Div(by)}
}
