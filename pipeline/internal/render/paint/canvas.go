package paint

import (
	"encoding/binary"
	"image"
	"image/color"

	"github.com/densitile/densitile/internal/store/dtile"
)

// A Canvas is a picture whose coordinates are device pixels of the world:
// world pixels at Zoom, times Scale.
type Canvas struct {
	*image.NRGBA
	Zoom, Scale int
	Background  Color
	// Frame is the class to draw, for styles that draw one at a time.
	Frame int
}

// WorldSize returns the width of the world in device pixels.
func (c *Canvas) WorldSize() float64 { return float64(dtile.TileSize * c.Scale << c.Zoom) }

// Row returns the bytes of a row of pixels.
func (c *Canvas) Row(y int) []byte {
	return c.Pix[(y-c.Rect.Min.Y)*c.Stride:][:4*c.Rect.Dx()]
}

// Flat returns the pixel that ink makes over the background, as Row holds it
// when read as a little-endian word.
func (c *Canvas) Flat(ink Color) uint32 {
	if c.Background.A > 0 {
		ink = ink.Over(c.Background)
	}
	p := ink.NRGBA()
	return uint32(p.R) | uint32(p.G)<<8 | uint32(p.B)<<16 | uint32(p.A)<<24
}

// Clear fills the canvas with its background.
func (c *Canvas) Clear() {
	background, first := c.Flat(Color{}), c.Row(c.Rect.Min.Y)
	for x := 0; x < len(first); x += 4 {
		binary.LittleEndian.PutUint32(first[x:], background)
	}
	for y := c.Rect.Min.Y + 1; y < c.Rect.Max.Y; y++ {
		copy(c.Row(y), first)
	}
}

// Blend lays ink over a pixel of the canvas.
func (c *Canvas) Blend(x, y int, ink Color) {
	p := c.Pix[c.PixOffset(x, y):][:4]
	if p[3] != 0 && ink.A < 1 {
		ink = ink.Over(FromNRGBA(color.NRGBA{p[0], p[1], p[2], p[3]}))
	}
	blended := ink.NRGBA()
	p[0], p[1], p[2], p[3] = blended.R, blended.G, blended.B, blended.A
}
