package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"iter"
	"slices"

	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/internal/grammar"
	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/pipeline/internal/assemble"
	"github.com/densitile/densitile/pipeline/internal/buffer"
	"github.com/densitile/densitile/pipeline/internal/decorate"
	"github.com/densitile/densitile/pipeline/internal/paint"
	"github.com/densitile/densitile/pipeline/internal/rebin"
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

// Draw draws a window into a picture, which it resizes, reusing its memory. The
// pixels are exactly those of the tiles that the window covers.
func (l *Layer) Draw(ctx context.Context, picture *image.NRGBA, w Window) error {
	w.Scale = cmp.Or(w.Scale, 1)
	if err := l.check(w); err != nil {
		return err
	}
	v, err := l.view(ctx, w.Zoom, w.Scale)
	if err != nil {
		return err
	}
	picture.Rect = image.Rectangle{w.Pixels.Min.Mul(w.Scale), w.Pixels.Max.Mul(w.Scale)}
	picture.Stride = 4 * picture.Rect.Dx()
	picture.Pix = slices.Grow(picture.Pix[:0], picture.Stride*picture.Rect.Dy())[:picture.Stride*picture.Rect.Dy()]
	canvas := paint.Canvas{NRGBA: picture, Zoom: w.Zoom, Scale: w.Scale, Frame: w.Frame, Background: paint.Of(v.spec.Background)}
	size := int(canvas.WorldSize())
	whole := image.Rect(0, 0, size, size)
	if !picture.Rect.In(whole) {
		canvas.Clear()
	}
	for shift := range buffer.Turns(l.data.Meta().Grid, size, picture.Rect) {
		turn := image.Pt(shift, 0)
		for piece := range pieces(picture.Rect.Intersect(whole.Add(turn))) {
			canvas.NRGBA = picture.SubImage(piece).(*image.NRGBA)
			canvas.Rect = piece.Sub(turn)
			if err := ctx.Err(); err != nil {
				return err
			}
			work := workspaces.Get()
			if err := v.draw(work, l.data, &canvas); err != nil {
				return err
			}
			workspaces.Put(work)
		}
	}
	picture.Rect = picture.Rect.Sub(picture.Rect.Min)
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

// draw runs the stages of the model for a canvas that lies within the world.
func (v *view) draw(work *workspace, data *dtile.File, canvas *paint.Canvas) error {
	if err := v.assemble(work, data, canvas); err != nil {
		return err
	}
	if v.contours != nil {
		window := shrunk(canvas.Rect, canvas.Scale).Inset(-v.contours.Margin())
		var err error
		planes := v.buffers.Planes(&work.Scratch, spotsOf(data, v.classes, canvas.Zoom, v.buffers.Source(window), &err), window)
		if err != nil {
			return err
		}
		v.contours.Draw(canvas, window, planes)
	}
	if v.stroke != nil {
		decorate.Stroke(canvas, v.stroke, v.spec.Stroke)
	}
	return nil
}

func (v *view) assemble(work *workspace, data *dtile.File, canvas *paint.Canvas) error {
	if v.sampler != nil {
		return v.sampler.Draw(canvas)
	}
	// Cells become the spots of classes, which are spread, smoothed and rebinned,
	window := shrunk(canvas.Rect, v.fine).Inset(-assemble.Margin(&v.spec.Compose)).Intersect(world(v.zoom))
	bins, err := work.bins(data, v.classes, v.tiling, v.zoom, window, v.fine)
	if err != nil {
		return err
	}
	// drawn through the zoom's scale,
	v.assembly.Draw(canvas, bins)
	// and textured and outlined.
	if v.texture != nil {
		if bins, err = work.bins(data, v.texture.classes, v.textureTiling, v.zoom, window, v.fine); err != nil {
			return err
		}
		v.pattern().Draw(canvas, bins)
	}
	decorate.Outline(canvas, bins, v.spec.Rebin.Stroke)
	return nil
}

// bins returns those of a window at a zoom. They live in the workspace.
func (work *workspace) bins(data *dtile.File, classes *buffer.Selection, tiling rebin.Tiling, zoom int, window image.Rectangle, scale int) (_ *rebin.Bins, err error) {
	bins := tiling.Bins(&work.Scratch, spotsOf(data, classes, zoom, tiling.Source(window), &err), window, scale)
	return bins, err
}

// spotsOf returns the spots of a zoom in some stored pixels. They end early if reading fails, and that sets *err.
func spotsOf(data *dtile.File, classes *buffer.Selection, zoom int, stored image.Rectangle, err *error) buffer.Spots {
	return func(visit func([]buffer.Spot)) {
		*err = classes.Scan(data, min(zoom, data.Meta().Grid.MaxZoom), stored, visit)
	}
}

func world(zoom int) image.Rectangle {
	return image.Rect(0, 0, dtile.TileSize<<zoom, dtile.TileSize<<zoom)
}

func shrunk(r image.Rectangle, by int) image.Rectangle {
	return image.Rectangle{r.Min.Div(by), r.Max.Div(by)}
}

// A workspace is the memory that drawing reuses. Parts of it must be zero between
// uses, so one whose use ends in an error or a panic is not put back.
type workspace struct {
	rebin.Scratch
}

var workspaces = pool.New[workspace]()
