package scene

import (
	"bytes"
	"encoding/base64"
	"errors"
	"image"
	"image/color"
	"image/png"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// A Picture is an image stretched over a rectangle. Its lone marks keep their
// full ink, however much it shrinks. It must lie directly on the background.
type Picture struct {
	X, Y, Width, Height float64
	Image               *image.NRGBA
}

// maxScaledPixels bounds the buffer of draw.BiLinear.Scale, which holds 32 bytes
// a pixel between its two passes, and the time for which it cannot be stopped.
// Transform is slower, but needs no buffer and can do a band at a time.
const maxScaledPixels = 4 << 20

// draw writes to the page itself. gg resamples every image, even at its own
// size, and a map that is not stretched must keep its exact pixels.
func (p Picture) draw(c *canvas) {
	from := p.Image.Bounds()
	to := c.snapRect(p.X, p.Y, p.Width, p.Height)
	cost := max(pixelsIn(from), pixelsIn(to))
	switch {
	case to.Size() == from.Size():
		for band := range c.bands(to, cost) {
			draw.Draw(c.page, band, p.Image, from.Min.Add(band.Min.Sub(to.Min)), draw.Over)
		}
		return
	case max(cost, to.Dx()*from.Dy()) <= maxScaledPixels:
		draw.BiLinear.Scale(c.page, to, p.Image, from, draw.Over, nil)
	default:
		for band := range c.bands(to, cost) {
			part := c.page.SubImage(band).(*image.RGBA)
			draw.BiLinear.Transform(part, stretching(from, to), p.Image, from, draw.Over, nil)
		}
	}
	p.restoreLoneMarks(c, to)
}

// stretching returns the matrix that takes one rectangle onto another.
func stretching(from, to image.Rectangle) f64.Aff3 {
	across := float64(to.Dx()) / float64(from.Dx())
	down := float64(to.Dy()) / float64(from.Dy())
	return f64.Aff3{
		across, 0, float64(to.Min.X) - across*float64(from.Min.X),
		0, down, float64(to.Min.Y) - down*float64(from.Min.Y),
	}
}

// restoreLoneMarks undoes what averaging does to a mark of a few pixels, which is to
// fade it into the ground round it. The mark's strongest pixel is copied to the page as it is.
func (p Picture) restoreLoneMarks(c *canvas, to image.Rectangle) {
	from := p.Image.Rect
	ground := c.background.NRGBA()
	// A mark that is wider than the filter keeps its ink in the middle.
	reach := 1 + (from.Dx()+to.Dx()-1)/to.Dx()
	for y := range from.Dy() {
		if c.stopped() {
			return
		}
		for x := range from.Dx() {
			at := from.Min.Add(image.Pt(x, y))
			if !p.isPeak(at, reach, ground) {
				continue
			}
			ink := c.flatten(paint.FromNRGBA(p.Image.NRGBAAt(at.X, at.Y)))
			pageX := to.Min.X + (2*x+1)*to.Dx()/(2*from.Dx()) // under the pixel's centre
			pageY := to.Min.Y + (2*y+1)*to.Dy()/(2*from.Dy())
			if contrast(ink, ground) > contrast(color.NRGBA(c.page.RGBAAt(pageX, pageY)), ground) {
				c.page.Set(pageX, pageY, ink)
			}
		}
	}
}

// isPeak reports whether a pixel stands out from the ground about as much as its four neighbours do, and far
// more than the four pixels that lie reach away. A dark class among lighter ones is no peak, or it would gain on them.
func (p Picture) isPeak(at image.Point, reach int, ground color.NRGBA) bool {
	contrastAt := func(at image.Point) int { return contrast(p.Image.NRGBAAt(at.X, at.Y), ground) }
	own := contrastAt(at)
	if own == 0 {
		return false
	}
	for _, step := range [...]image.Point{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
		isBesideStronger := 2*contrastAt(at.Add(step)) > 3*own
		isInCrowd := 2*contrastAt(at.Add(step.Mul(reach))) >= own
		if isBesideStronger || isInCrowd {
			return false
		}
	}
	return true
}

// contrast measures how much a pixel changes the ground that it is laid on.
func contrast(pixel, ground color.NRGBA) int {
	apart := func(a, b uint8) int { return int(max(a, b) - min(a, b)) }
	return int(pixel.A) * (apart(pixel.R, ground.R) + apart(pixel.G, ground.G) + apart(pixel.B, ground.B))
}

// writeSVG embeds the pixels that Raster would draw, since a reader's program would shrink them by a plain average.
func (p Picture) writeSVG(w *svgWriter) {
	alone := Scene{Width: p.Width, Height: p.Height, Background: w.background}
	alone.Add(Picture{Width: p.Width, Height: p.Height, Image: p.Image})
	pixels := alone.raster(w.pixelRatio, w.stopped)
	file := stoppableBuffer{stopped: w.stopped}
	if w.stopped() || png.Encode(&file, pixels) != nil { // It has pixels, so only being stopped makes it fail.
		return
	}
	// Older programs know only xlink:href, and newer ones know it too.
	w.linef(`<image %s xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="data:image/png;base64,%s"/>`,
		box(p.X, p.Y, p.Width, p.Height), base64.StdEncoding.EncodeToString(file.Bytes()))
}

// A stoppableBuffer fails once drawing is stopped, which ends the encoder that writes to it.
type stoppableBuffer struct {
	bytes.Buffer
	stopped func() bool
}

func (b *stoppableBuffer) Write(data []byte) (int, error) {
	if b.stopped() {
		return 0, errors.New("drawing was stopped")
	}
	return b.Buffer.Write(data)
}
