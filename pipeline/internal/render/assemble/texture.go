package assemble

import (
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// texturePitch is the distance between dots or lines, in screen pixels.
const texturePitch = 5

var textureInk = paint.RGB(0x10141b)

// A Texture lays a second attribute over the colours of the first: lines get
// steeper, and dots darker, with the rank of a bin's value.
type Texture struct {
	Classes *buffer.Selection
	Lines   bool
}

// Angle returns that of the lines at a rank from 0 to 1, in degrees up from horizontal.
func (Texture) Angle(rank float64) float64 { return 90 * rank }

// Opacity returns that of the dots at a rank from 0 to 1.
func (Texture) Opacity(rank float64) float64 { return 0.1 + 0.85*rank }

// rank is that of a bin's commonest value, or the mean if the values have an order.
func (t Texture) rank(values []float64) (rank float64) {
	commonest := 0
	for c, v := range values {
		if rank += t.Classes.Classes[c].Rank * v; v > values[commonest] {
			commonest = c
		}
	}
	if t.Classes.Ordered {
		return rank / sum(values)
	}
	return t.Classes.Classes[commonest].Rank
}

// Draw takes the bins of the texture's own classes.
func (t Texture) Draw(canvas *paint.Canvas, bins *rebin.Bins) {
	scale := float64(canvas.Scale)
	pitch := texturePitch * scale
	off := func(v float64) float64 { return math.Abs(v - pitch*math.RoundToEven(v/pitch)) } // from the nearest dot or line
	last, rank, sin, cos := 0, 0.0, 0.0, 0.0
	for y := canvas.Rect.Min.Y; y < canvas.Rect.Max.Y; y++ {
		for x := canvas.Rect.Min.X; x < canvas.Rect.Max.X; x++ {
			bin := bins.At(x, y)
			if bin != last && bins.Empty(bin) || bin == 0 {
				continue
			}
			if bin != last {
				last, rank = bin, t.rank(bins.Vector(bin))
				sin, cos = math.Sincos(t.Angle(rank) * math.Pi / 180)
			}
			px, py := float64(x)+(1-scale)/2, float64(y)+(1-scale)/2
			cover := 0.6 * min(scale/2+0.5-off(px*sin+py*cos), 1)
			if !t.Lines {
				cover = t.Opacity(rank) * min(1.1*scale+0.5-math.Hypot(off(px), off(py)), 1)
			}
			if cover > 0 {
				canvas.Blend(x, y, bins.Covered(bin, textureInk.Times(cover)))
			}
		}
	}
}
