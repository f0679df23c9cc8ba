package paint

import (
	"encoding/binary"
	"image"
	"image/color"

	"github.com/densitile/densitile/store"
)

// A Canvas is a picture whose coordinates are device pixels of the world:
// world pixels at Zoom, times Scale.
type Canvas struct {
	*image.NRGBA
	Zoom, Scale int
	Background  Color
}

// WorldSize returns the width of the world in device pixels.
func (c *Canvas) WorldSize() float64 { return float64(store.TileSize * c.Scale << c.Zoom) }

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
	background := c.Flat(Color{})
	for y := c.Rect.Min.Y; y < c.Rect.Max.Y; y++ {
		row := c.Row(y)
		for x := 0; x < len(row); x += 4 {
			binary.LittleEndian.PutUint32(row[x:], background)
		}
	}
}

// Blend lays ink over a pixel of the canvas.
func (c *Canvas) Blend(x, y int, ink Color) {
	p := c.Pix[c.PixOffset(x, y):][:4]
	blended := ink.Over(FromNRGBA(color.NRGBA{p[0], p[1], p[2], p[3]})).NRGBA()
	p[0], p[1], p[2], p[3] = blended.R, blended.G, blended.B, blended.A
}
