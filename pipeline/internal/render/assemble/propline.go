package assemble

import (
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

func init() { register("propline", definition{new: newPropLine, traits: totalIfAsked}) }

// propLine draws the stripes of a bin upright, and side by side.
type propLine struct{ stripes }

func newPropLine(s Setting) Assembly { return &propLine{stripes{Setting: s, keepsPlaces: true}} }

func (p *propLine) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	period := p.period() * float64(canvas.PixelRatio) // in device pixels
	var sideBySide []paint.Slice
	p.drawRuns(canvas, bins, func(lines []stripe, bin, left, y int, pixels []byte) {
		sideBySide = layEndToEnd(sideBySide[:0], lines)
		for i := range len(pixels) / paint.BytesPerPixel {
			x := left + i
			// The lines are upright, so a pixel is the same as the one above it in its bin.
			if y > bins.Rect.Min.Y && bins.At(x, y-1) == bin {
				paint.SetPixel(pixels, i, paint.Pixel(canvas.Row(y-1), x-bins.Rect.Min.X))
				continue
			}
			phase := math.Mod(float64(x), period)
			ink := paint.Across(sideBySide, phase/period, (phase+1)/period)
			paint.SetPixel(pixels, i, canvas.Flat(bins.Covered(bin, ink)))
		}
	})
	return nil
}

// layEndToEnd appends a slice of the period for each line. Lines that do not fit are cut short.
func layEndToEnd(slices []paint.Slice, lines []stripe) []paint.Slice {
	var end float64
	for _, line := range lines {
		end = min(end+line.width, 1)
		slices = append(slices, paint.Slice{End: end, Ink: line.ink})
	}
	return slices
}
