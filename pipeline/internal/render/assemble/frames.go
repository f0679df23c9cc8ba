package assemble

import (
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// The two draw the same frames. Their entries in the grammar say how the frames are shown.
func init() {
	register("separate", definition{new: newFrames})
	register("time", definition{new: newFrames})
}

// frames shows one class at a time: the one that the canvas's frame numbers.
type frames struct{ Setting }

func newFrames(s Setting) Assembly { return &frames{s} }

func (f *frames) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	class := canvas.Frame
	oneClass := f.flat(func(values []float64) paint.Color {
		// A layer has as many frames as the zoom with the most classes, so this zoom may lack the class.
		if class >= len(values) || values[class] == 0 {
			return paint.Color{}
		}
		return f.shade(class, values[class])
	}, followsEach)
	return oneClass.Draw(canvas, bins)
}

func (f *frames) Legend() LegendParts { return LegendParts{Shade: f.shade, Follows: followsEach} }
