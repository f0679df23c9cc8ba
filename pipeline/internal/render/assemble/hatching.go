package assemble

import (
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

func init() { register("hatching", definition{new: newHatching, traits: totalIfAsked}) }

// hatching draws each class's stripes at the class's own angle, over those of the others.
type hatching struct{ stripes }

func newHatching(s Setting) Assembly { return &hatching{stripes{Setting: s}} }

func (h *hatching) Legend() LegendParts {
	parts := h.stripes.Legend()
	parts.Angles = true
	return parts
}

// A hatch places one class's lines. The phase of a point, in device pixels, is
// x*perX + y*perY + offset, and the lines run where the phase is a whole number.
type hatch struct{ perX, perY, offset float64 }

// hatches takes the period in device pixels. The offsets keep apart the lines of classes with one angle.
func (h *hatching) hatches(period float64) []hatch {
	hatches := make([]hatch, len(h.Classes))
	for i, class := range h.Classes {
		sin, cos := math.Sincos(class.Angle * math.Pi / 180)
		hatches[i] = hatch{
			perX:   cos / period,
			perY:   sin / period,
			offset: -(float64(i) + 0.5) / float64(len(h.Classes)),
		}
	}
	return hatches
}

func (h *hatching) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	period := h.period() * float64(canvas.PixelRatio) // in device pixels
	hatches := h.hatches(period)
	rowInks := make([]paint.Color, bins.Rect.Dx())
	h.drawRuns(canvas, bins, func(lines []stripe, bin, x, y int, pixels []byte) {
		inks := rowInks[:len(pixels)/paint.BytesPerPixel]
		clear(inks)
		for _, line := range lines {
			hatch := hatches[line.class]
			halfWidth := line.width * period / 2
			rowPhase := (float64(y)+0.5)*hatch.perY + hatch.offset
			for i := range inks {
				phase := (float64(x+i)+0.5)*hatch.perX + rowPhase
				distance := math.Abs(phase-math.RoundToEven(phase)) * period // to the middle of the nearest line
				if distance >= halfWidth+0.5 {
					continue
				}
				// Where lines almost meet, the pixel touches the next one too.
				nearest := paint.Overlap(distance-0.5, distance+0.5, -halfWidth, halfWidth)
				next := paint.Overlap(distance-0.5, distance+0.5, period-halfWidth, period)
				inks[i] = line.ink.Times(nearest + next).Over(inks[i])
			}
		}
		for i, ink := range inks {
			paint.SetPixel(pixels, i, canvas.Flat(bins.Covered(bin, ink)))
		}
	})
	return nil
}
