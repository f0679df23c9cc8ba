package assemble

import (
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// The look of a texture. Lengths are in screen pixels.
const (
	texturePitch       = 5 // from one dot or line to the next
	textureDotRadius   = 1.1
	textureLineWidth   = 1
	textureLineOpacity = 0.6
	// maskedStrength weakens a texture over a value, whose colour must be read closely.
	maskedStrength = 0.65
	// A dot's opacity is the least at rank 0, and gains the rest by rank 1.
	leastDotOpacity = 0.1
	dotOpacityGain  = 0.85
)

var textureInk = paint.RGB(0x10141b)

// A Texture lays a second attribute over the colours of the first: lines get
// steeper, and dots darker, with the rank of a bin's value. It is not an
// assembly, but is drawn over one.
type Texture struct {
	Classes *buffer.Selection
	// Lines is true for lines, and false for dots.
	Lines bool
}

// Angle returns the angle of the lines at a rank from 0 to 1, in degrees up from horizontal.
func (Texture) Angle(rank float64) float64 { return 90 * rank }

// Opacity returns the opacity of the dots at a rank from 0 to 1.
func (Texture) Opacity(rank float64) float64 { return leastDotOpacity + dotOpacityGain*rank }

// rank returns the mean rank of a bin's classes if they have an order, and otherwise the rank of the commonest.
func (t Texture) rank(values []float64) float64 {
	classes := t.Classes.Classes
	if t.Classes.Ordered {
		var weighted float64
		for class, value := range values {
			weighted += classes[class].Rank * value
		}
		return weighted / sum(values)
	}
	commonest := 0
	for class, value := range values {
		if value > values[commonest] {
			commonest = class
		}
	}
	return classes[commonest].Rank
}

// Draw lays the texture on a canvas. The bins hold the texture's own classes. A mask that is not nil has an
// opacity for each pixel of the bins, row by row, by which the texture is faded.
func (t Texture) Draw(canvas *paint.Canvas, bins *rebin.Bins, mask []uint8) {
	pixelRatio := float64(canvas.PixelRatio)
	pitch := texturePitch * pixelRatio
	// offPitch returns the distance from a coordinate to the nearest multiple of the pitch.
	offPitch := func(v float64) float64 { return math.Abs(v - pitch*math.RoundToEven(v/pitch)) }
	// Cover ends half a pixel beyond the edge of a line or a dot.
	lineReach := textureLineWidth*pixelRatio/2 + 0.5
	dotReach := textureDotRadius*pixelRatio + 0.5
	// This puts the pattern's origin in the middle of a screen pixel, where lines are crisp.
	shift := (1 - pixelRatio) / 2

	// Neighbouring pixels mostly share a bin, so the look of the last bin is kept.
	var lastBin int
	isBlank := true
	var opacity, sin, cos float64
	for y := canvas.Rect.Min.Y; y < canvas.Rect.Max.Y; y++ {
		row := bins.Row(y)
		for x := canvas.Rect.Min.X; x < canvas.Rect.Max.X; x++ {
			bin := int(row[x-bins.Rect.Min.X])
			if bin != lastBin {
				lastBin = bin
				isBlank = bin == 0 || bins.Empty(bin)
				if !isBlank {
					rank := t.rank(bins.Vector(bin))
					opacity = t.Opacity(rank)
					sin, cos = math.Sincos(t.Angle(rank) * math.Pi / 180)
				}
			}
			if isBlank {
				continue
			}
			px := float64(x) + shift
			py := float64(y) + shift
			var cover float64
			if t.Lines {
				cover = textureLineOpacity * min(lineReach-offPitch(px*sin+py*cos), 1)
			} else {
				cover = opacity * min(dotReach-math.Hypot(offPitch(px), offPitch(py)), 1)
			}
			if mask != nil {
				cover *= maskedStrength * float64(mask[(y-bins.Rect.Min.Y)*bins.Rect.Dx()+x-bins.Rect.Min.X]) / math.MaxUint8
			}
			if cover > 0 {
				canvas.Blend(x, y, bins.Covered(bin, textureInk.Times(cover)))
			}
		}
	}
}
