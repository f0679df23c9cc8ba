package assemble

import (
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// frames shows one class at a time: the one that the canvas's frame numbers.
type frames struct{ Setting }

func newFrames(s Setting) Assembly { return &frames{s} }

func (f *frames) Draw(canvas *paint.Canvas, bins *rebin.Bins) {
	class := canvas.Frame
	f.mix(func(values []float64) paint.Color {
		if class >= len(values) || values[class] == 0 {
			return paint.Color{}
		}
		return f.Shade(class, values[class])
	}).Draw(canvas, bins)
}
