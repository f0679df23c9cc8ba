package render

import (
	"context"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/landmark"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// draw runs the stages of the model, for a canvas that lies within the world.
func (v *view) draw(work *workspace, canvas *paint.Canvas) error {
	d := v.newDrawing(work, canvas)

	// 1. Binning was done when the dataset was built. These are the stored pixels that the window needs.
	stored := v.drawn.tiling.Source(d.window)

	// 2. Preprocessing, and 3. styling: the cells there are filtered, and become spots of the style's classes.
	spots := work.spots(v.drawn.source, v.drawn.zoom, stored)

	// 4. Rebinning: the spots are spread and smoothed, and aggregated over each bin.
	d.bins = v.drawn.tiling.Bins(&work.Scratch, spots, d.window, d.pixelRatio)
	if work.ReadErr != nil {
		return work.ReadErr
	}

	// 5. Assembly: the classes of each bin are drawn together, through the zoom's scale.
	if err := v.assembly.Draw(canvas, d.bins); err != nil {
		return err
	}

	// 6. Rendering: texture, outlines, contours and strokes are laid on top.
	for _, step := range v.steps {
		if err := step(d); err != nil {
			return err
		}
	}
	return nil
}

// A drawing is what the stages hand on to one another while they draw one canvas.
type drawing struct {
	work   *workspace
	canvas *paint.Canvas
	// window is the canvas and the assembly's margin round it, in world pixels of the view's zoom.
	window image.Rectangle
	// pixelRatio is the number of device pixels to each of those world pixels.
	pixelRatio int
	// bins are those of the window. They live in work, until it next makes bins.
	bins *rebin.Bins
}

// newDrawing resets the drawing that a workspace keeps, so that a tile allocates none.
func (v *view) newDrawing(work *workspace, canvas *paint.Canvas) *drawing {
	pixelRatio := canvas.PixelRatio >> (v.zoom - canvas.Zoom)
	window := space.Divided(canvas.Rect, pixelRatio).Inset(-v.traits.Margin)
	work.drawing = drawing{
		work:       work,
		canvas:     canvas,
		window:     window.Intersect(dtile.WorldPixels(v.zoom)),
		pixelRatio: pixelRatio,
	}
	return &work.drawing
}

// Draw draws a window into a picture, which it resizes, reusing its memory. The
// pixels are exactly those of the tiles that the window covers.
func (l *Layer) Draw(ctx context.Context, picture *image.NRGBA, w Window) error {
	if err := l.checkWindow(w); err != nil {
		return err
	}
	v, err := l.view(ctx, w.Zoom, w.PixelRatio)
	if err != nil {
		return err
	}

	var labels *landmark.Layout
	if v.naming != nil && !w.Unlabelled {
		if labels, err = l.zooms[w.Zoom].labels(ctx); err != nil {
			return err
		}
	}

	// While the picture is drawn, its coordinates are device pixels of the world.
	resize(picture, space.Multiplied(w.Pixels, w.PixelRatio))
	canvas := &paint.Canvas{
		NRGBA:      picture,
		Zoom:       w.Zoom,
		PixelRatio: w.PixelRatio,
		Frame:      w.Frame,
		Background: paint.Of(v.spec.Background),
	}
	world := space.Multiplied(dtile.WorldPixels(w.Zoom), w.PixelRatio)
	if !picture.Rect.In(world) {
		canvas.Clear()
	}
	drawPiece := func(work *workspace) error { return v.draw(work, canvas) }

	// A map repeats to the east and west. The stages know only one world, so each
	// piece of the picture is moved back into it.
	for shift := range buffer.WorldCopies(l.grid(), world.Dx(), picture.Rect) {
		offset := image.Pt(shift, 0)
		for piece := range pieces(picture.Rect.Intersect(world.Add(offset))) {
			canvas.NRGBA = picture.SubImage(piece).(*image.NRGBA)
			canvas.Rect = piece.Sub(offset)
			if err := inWorkspace(ctx, l.data, drawPiece); err != nil {
				return err
			}
			if labels != nil {
				labels.Draw(canvas, v.naming.Inks(w.Frame))
			}
		}
	}
	picture.Rect = picture.Rect.Sub(picture.Rect.Min)
	return nil
}

// resize gives a picture new bounds, and leaves anything in its pixels.
func resize(picture *image.NRGBA, bounds image.Rectangle) {
	picture.Rect = bounds
	picture.Stride = paint.BytesPerPixel * bounds.Dx()
	length := picture.Stride * bounds.Dy()
	picture.Pix = slices.Grow(picture.Pix[:0], length)[:length]
}
