package paint

import (
	"encoding/binary"
	"image"
	"image/color"

	"github.com/densitile/densitile/internal/store/dtile"
)

// BytesPerPixel is the size of a pixel in a row: red, green, blue and alpha.
const BytesPerPixel = 4

// A Canvas is a picture whose coordinates are device pixels of the world: world
// pixels at Zoom, times the pixel ratio. One goroutine draws on it at a time.
type Canvas struct {
	*image.NRGBA
	Zoom int
	// PixelRatio is the number of device pixels to the world pixel.
	PixelRatio int
	Background Color
	// Frame is the class to draw, for styles that draw one at a time.
	Frame int
}

// WorldSize returns the width of the world in device pixels.
func (c *Canvas) WorldSize() float64 { return float64((dtile.TileSize * c.PixelRatio) << c.Zoom) }

// Row returns the bytes of a row of pixels. They are the canvas's own, not a copy.
func (c *Canvas) Row(y int) []byte {
	start := (y - c.Rect.Min.Y) * c.Stride
	return c.Pix[start:][:BytesPerPixel*c.Rect.Dx()]
}

// Pixel returns the pixel with an index in a row, as one word with red in its low byte.
func Pixel(row []byte, index int) uint32 {
	return binary.LittleEndian.Uint32(row[BytesPerPixel*index:])
}

// SetPixel writes a word from Pixel or Flat at an index in a row.
func SetPixel(row []byte, index int, pixel uint32) {
	binary.LittleEndian.PutUint32(row[BytesPerPixel*index:], pixel)
}

// Flat returns the pixel that ink makes over the background, as a word for SetPixel.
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
	firstRow := c.Row(c.Rect.Min.Y)
	for x := range c.Rect.Dx() {
		SetPixel(firstRow, x, background)
	}
	for y := c.Rect.Min.Y + 1; y < c.Rect.Max.Y; y++ {
		copy(c.Row(y), firstRow)
	}
}

// Blend lays ink over a pixel, which must be within the canvas.
func (c *Canvas) Blend(x, y int, ink Color) {
	pixel := c.Pix[c.PixOffset(x, y):][:BytesPerPixel]
	showsThrough := pixel[3] != 0 && ink.A < 1
	if showsThrough {
		beneath := color.NRGBA{R: pixel[0], G: pixel[1], B: pixel[2], A: pixel[3]}
		ink = ink.Over(FromNRGBA(beneath))
	}
	blended := ink.NRGBA()
	pixel[0] = blended.R
	pixel[1] = blended.G
	pixel[2] = blended.B
	pixel[3] = blended.A
}
