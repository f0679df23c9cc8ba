package rebin

import (
	"image"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// Strokes is the pixel tiling of lines: each world pixel is a bin, and a pen fills them.
type Strokes struct {
	Pen     *buffer.Pen
	Classes int
}

// Source implements Tiling. The pixels are those of the zoom that the pen was made for.
func (s *Strokes) Source(window image.Rectangle) image.Rectangle { return s.Pen.Source(window) }

// Bins implements Tiling, for a pixel ratio of 1 only.
func (s *Strokes) Bins(scratch *Scratch, spots buffer.Spots, window image.Rectangle, _ int) *Bins {
	return pixelBins(s.Pen.Apply(&scratch.Scratch, spots, window, s.Classes), window)
}
