package scene

import (
	"image"
	"image/draw"
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene/typeset"
)

// HaloWidth is how far a halo reaches from its letters, in screen pixels.
const HaloWidth = 1.7

// A Stencil is an ink, and how much of each pixel it covers.
type Stencil struct {
	Cover *image.Alpha
	Ink   paint.Color
}

// Stencils returns a text's halo, if it has one, and then its letters. They are in device
// pixels from the text's position, which must be put on the corner of a pixel to keep them sharp.
func (t Text) Stencils(pixelRatio float64) []Stencil {
	size := t.Size * pixelRatio
	start := 0.0
	if t.Anchor != Start {
		start = math.Round(-float64(t.Anchor) * size * typeset.Width(t.Words, t.Bold))
	}
	letters := typeset.Mask(t.Words, t.Bold, size, start)
	letters.Rect = letters.Rect.Add(image.Pt(0, int(math.Round(baselineDrop*size))))
	if t.Upright {
		letters = turnedUpright(letters)
	}
	if t.Halo.A == 0 {
		return []Stencil{{letters, t.Ink}}
	}
	return []Stencil{{typeset.Halo(letters, HaloWidth*pixelRatio), t.Halo}, {letters, t.Ink}}
}

// turnedUpright turns a mask a quarter turn anticlockwise about the origin.
func turnedUpright(level *image.Alpha) *image.Alpha {
	r := level.Rect
	upright := image.NewAlpha(image.Rect(r.Min.Y, -r.Max.X, r.Max.Y, -r.Min.X))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			upright.SetAlpha(y, -1-x, level.AlphaAt(x, y))
		}
	}
	return upright
}

func (t Text) draw(c *canvas) {
	origin := c.snap(t.X, t.Y)
	for _, s := range t.Stencils(c.pixelRatio) {
		ink := image.NewUniform(s.Ink.NRGBA())
		draw.DrawMask(c.page, s.Cover.Rect.Add(origin), ink, image.Point{}, s.Cover, s.Cover.Rect.Min, draw.Over)
	}
}
