package render

import (
	"cmp"
	"context"
	"image"
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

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
			if err := inWorkspace(ctx, l.data, func(work *workspace) error { return v.draw(work, &canvas) }); err != nil {
				return err
			}
		}
	}
	picture.Rect = picture.Rect.Sub(picture.Rect.Min)
	return nil
}

// draw runs the stages of the model for a canvas that lies within the world.
func (v *view) draw(work *workspace, canvas *paint.Canvas) error {
	if err := v.assemble(work, canvas); err != nil {
		return err
	}
	if v.contours != nil {
		window := shrunk(canvas.Rect, canvas.Scale).Inset(-v.contours.Margin())
		v.contours.Draw(canvas, window, v.buffers.Planes(&work.Scratch, work.spots(v.classes, canvas.Zoom, v.buffers.Source(window)), window))
	}
	if v.stroke != nil {
		decorate.Stroke(canvas, v.stroke, v.spec.Stroke)
	}
	return nil
}

func (v *view) assemble(work *workspace, canvas *paint.Canvas) error {
	if v.sampler != nil {
		return v.sampler.Draw(canvas)
	}
	// Cells become the spots of classes, which are spread, smoothed and rebinned,
	window := shrunk(canvas.Rect, v.fine).Inset(-assemble.Margin(&v.spec.Compose)).Intersect(world(v.zoom))
	bins, err := work.bins(v.classes, v.tiling, v.zoom, window, v.fine)
	if err != nil {
		return err
	}
	// drawn through the zoom's scale,
	v.assembly.Draw(canvas, bins)
	// and textured and outlined.
	if v.texture != nil {
		if bins, err = work.bins(v.texture.classes, v.textureTiling, v.zoom, window, v.fine); err != nil {
			return err
		}
		v.pattern().Draw(canvas, bins)
	}
	decorate.Outline(canvas, bins, v.spec.Rebin.Stroke)
	return nil
}
