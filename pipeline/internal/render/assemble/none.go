package assemble

import (
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

func init() {
	register("none", definition{new: func(Setting) Assembly { return blank{} }})
}

// blank draws only the background, and leaves the picture to contours and strokes.
type blank struct{}

func (blank) Draw(canvas *paint.Canvas, _ *rebin.Bins) error {
	canvas.Clear()
	return nil
}

func (blank) Legend() LegendParts { return LegendParts{} }
