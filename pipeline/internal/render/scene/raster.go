package scene

import (
	"context"
	"image"
	"image/color"
	"iter"
	"math"

	"github.com/fogleman/gg"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"
	"golang.org/x/image/draw"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// Raster draws the scene at pixelRatio device pixels to the screen pixel.
//
// gg computes in 26.6 fixed point, which is ample for a page but not for a
// world, and so tiles are drawn by package paint.
func (s *Scene) Raster(pixelRatio int) *image.NRGBA {
	return s.raster(pixelRatio, func() bool { return false })
}

// RasterContext is Raster for a scene that may be large. It stops when ctx ends.
func (s *Scene) RasterContext(ctx context.Context, pixelRatio int) (*image.NRGBA, error) {
	page := s.raster(pixelRatio, stopper(ctx))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return page, nil
}

// stopper returns what long loops call between their steps. Once it has returned true they end early, and what they
// have drawn is of no use.
func stopper(ctx context.Context) func() bool {
	return func() bool { return gate.Pause(ctx) != nil }
}

func (s *Scene) raster(pixelRatio int, stopped func() bool) *image.NRGBA {
	width := int(math.Ceil(s.Width)) * pixelRatio
	height := int(math.Ceil(s.Height)) * pixelRatio
	page := image.NewRGBA(image.Rect(0, 0, width, height))
	c := &canvas{
		Context:    gg.NewContextForRGBA(page),
		page:       page,
		background: s.Background,
		pixelRatio: float64(pixelRatio),
		stopped:    stopped,
	}
	c.SetColor(s.Background.NRGBA())
	c.Clear()
	for _, placed := range s.items {
		if stopped() {
			break
		}
		c.offset = placed.offset
		placed.draw(c)
	}
	return c.straightAlpha()
}

// straightAlpha converts gg's premultiplied pixels to the straight alpha of PNG.
// It works in place, so the canvas must not be used again.
func (c *canvas) straightAlpha() *image.NRGBA {
	page := c.page
	straight := &image.NRGBA{Pix: page.Pix, Stride: page.Stride, Rect: page.Rect}
	for band := range c.bands(page.Rect, pixelsIn(page.Rect)) {
		if !page.SubImage(band).(*image.RGBA).Opaque() { // An opaque pixel is the same in both.
			draw.Draw(straight, band, page, band.Min, draw.Src)
		}
	}
	return straight
}

// A canvas is the state of one call of Raster.
//
// Its gg.Context takes device pixels. If gg's matrix applied the pixel ratio,
// it would leave the widths of lines alone.
type canvas struct {
	*gg.Context
	page       *image.RGBA // what the Context draws on
	background paint.Color
	pixelRatio float64
	offset     orb.Point   // of the item being drawn, in screen pixels
	stopped    func() bool // see stopper
}

// bands cuts a rectangle into runs of rows that each take a moment, and ends early if drawing is stopped.
// cost is the number of pixels that are read or written for the whole rectangle.
func (c *canvas) bands(r image.Rectangle, cost int) iter.Seq[image.Rectangle] {
	const costOfBand = 1 << 17
	rows := max(r.Dy()/(1+cost/costOfBand), 1)
	return func(yield func(image.Rectangle) bool) {
		for y := r.Min.Y; y < r.Max.Y; y += rows {
			band := image.Rect(r.Min.X, y, r.Max.X, min(y+rows, r.Max.Y))
			if c.stopped() || !yield(band) {
				return
			}
		}
	}
}

func pixelsIn(r image.Rectangle) int { return r.Dx() * r.Dy() }

// device converts a position in the item being drawn to device pixels.
func (c *canvas) device(p orb.Point) (x, y float64) {
	return (p[0] + c.offset[0]) * c.pixelRatio, (p[1] + c.offset[1]) * c.pixelRatio
}

// snap is device, rounded to the nearest corner of a pixel.
func (c *canvas) snap(x, y float64) image.Point {
	x, y = c.device(orb.Point{x, y})
	return image.Pt(int(math.Round(x)), int(math.Round(y)))
}

// snapRect returns the whole device pixels that a rectangle comes nearest to.
func (c *canvas) snapRect(x, y, width, height float64) image.Rectangle {
	return image.Rectangle{Min: c.snap(x, y), Max: c.snap(x+width, y+height)}
}

func (m Mark) draw(c *canvas) {
	left, top := c.device(m.Box.Min)
	right, bottom := c.device(m.Box.Max)
	x, y := c.device(m.Box.Center())
	if m.Round {
		c.DrawCircle(x, y, x-left)
	} else {
		c.DrawRectangle(left, top, right-left, bottom-top)
	}
	if m.Hole > 0 {
		c.DrawCircle(x, y, m.Hole*(x-left))
		c.SetFillRuleEvenOdd()
		defer c.SetFillRuleWinding()
	}
	if len(m.Slices) == 1 {
		c.SetColor(m.Slices[0].Ink.NRGBA())
	} else {
		c.SetFillStyle(piePattern{x: x, y: y, slices: m.Slices})
	}
	c.Fill()
}

// A piePattern colours each pixel by its direction from the device pixel (x, y).
// It lets a pie be one fill: wedges filled one by one would have hairlines between them.
type piePattern struct {
	x, y   float64
	slices []paint.Slice
}

// ColorAt returns the mean ink of the slices that cross a pixel.
func (p piePattern) ColorAt(x, y int) color.Color {
	dx := float64(x) + 0.5 - p.x
	dy := float64(y) + 0.5 - p.y
	// Both are in turns: the pixel's direction, clockwise from the top, and the angle that it spans.
	direction := 0.5 - math.Atan2(dx, dy)/(2*math.Pi)
	span := min(1/(2*math.Pi*math.Hypot(dx, dy)), 1)
	return paint.Across(p.slices, direction-span/2, direction+span/2).NRGBA()
}

func (s Swatch) draw(c *canvas) {
	c.SetColor(c.flatten(s.Ink))
	c.fillPixels(c.snapRect(s.X, s.Y, s.Width, s.Height))
}

// draw takes each column's colour from the ramp. gg's own gradients round their stops, and so would miss it.
func (g Gradient) draw(c *canvas) {
	area := c.snapRect(g.X, g.Y, g.Width, g.Height)
	columns := columnPattern{left: area.Min.X}
	for i := range area.Dx() {
		position := (float64(i) + 0.5) / float64(area.Dx())
		columns.inks = append(columns.inks, c.flatten(g.Ramp.At(position)))
	}
	c.SetFillStyle(columns)
	c.fillPixels(area)
}

// A columnPattern has an ink for each column of device pixels, from left on.
type columnPattern struct {
	left int
	inks []color.Color
}

// ColorAt returns the ink of a pixel's column.
func (p columnPattern) ColorAt(x, _ int) color.Color { return p.inks[x-p.left] }

// flatten returns the colour that gives exactly ink over the background. gg blends
// in integers and rounds down, which can be a level out; an opaque colour needs no blending.
func (c *canvas) flatten(ink paint.Color) color.NRGBA {
	if c.background.NRGBA().A == math.MaxUint8 {
		ink = ink.Over(c.background)
	}
	return ink.NRGBA()
}

// fillPixels fills whole device pixels in the current style.
func (c *canvas) fillPixels(area image.Rectangle) {
	c.DrawRectangle(float64(area.Min.X), float64(area.Min.Y), float64(area.Dx()), float64(area.Dy()))
	c.Fill()
}

func (l Line) draw(c *canvas) {
	c.SetColor(l.Ink.NRGBA())
	c.SetLineWidth(l.Width * c.pixelRatio)
	c.SetLineCapRound()
	c.MoveTo(c.device(l.From))
	c.LineTo(c.device(l.To))
	c.Stroke()
}

func (l Lines) draw(c *canvas) {
	for _, path := range l.Paths {
		c.NewSubPath()
		for _, p := range thinned(path) {
			c.LineTo(c.device(p))
		}
	}
	c.SetColor(l.Ink.NRGBA())
	c.SetLineWidth(l.Width * c.pixelRatio)
	c.SetLineCapRound()
	c.Stroke()
}

// thinned returns a path without the points that are too close to show. gg would
// drop every such step, and so lose the whole of a detailed line.
func thinned(path orb.LineString) orb.LineString {
	const shortestStep = 0.3
	return simplify.Radial(planar.Distance, shortestStep).LineString(path.Clone())
}
