package paint

import (
	"encoding/binary"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
)

// stretch is how many pixels' coverage Ink tests at once, as one word.
const stretch = 8

// A Pen gathers lines and then inks them at once. A pixel keeps the greatest
// coverage of any line, so joints and shared borders are no darker than the rest.
type Pen struct {
	canvas *Canvas
	// reach is the distance from a line, in device pixels, at which coverage ends.
	reach float64
	// strength fades a line that is thinner than a pixel, which is drawn one pixel wide.
	strength float64
	// coverage has a byte for each pixel of the canvas, row by row, padded to a whole
	// stretch. It is nil until a line comes near the canvas, as in most tiles none does.
	coverage []uint8
}

// Pen returns a pen whose width is in screen pixels.
func (c *Canvas) Pen(width float64) *Pen {
	deviceWidth := width * float64(c.PixelRatio)
	return &Pen{
		canvas:   c,
		reach:    max(deviceWidth, 1)/2 + 0.5,
		strength: min(deviceWidth, 1),
	}
}

// Bound returns the box that a line must meet to leave a mark.
func (p *Pen) Bound() space.DeviceBound {
	return space.BoundOf[space.Device](p.canvas.Rect).Pad(p.reach)
}

// Path adds opaque lines through points.
func (p *Pen) Path(points space.DevicePath) {
	for i := 1; i < len(points); i++ {
		p.Line(points[i-1], points[i], 1)
	}
}

// Line adds a line with round ends, at an opacity. It visits
// only the pixels of the canvas that are near the line, however long that is.
func (p *Pen) Line(a, b space.DevicePoint, opacity float64) {
	const tiny = 1e-12 // It saves a line of no length from a division by zero.
	if a[1] > b[1] {
		a, b = b, a
	}
	// Below, positions are measured from a, the upper end.
	dx := b[0] - a[0]
	dy := b[1] - a[1]
	perSquaredLength := 1 / (dx*dx + dy*dy + tiny)

	r := p.canvas.Rect
	top, bottom := pixelsBetween(a[1]-p.reach, b[1]+p.reach, r.Min.Y, r.Max.Y)
	for y := top; y < bottom; y++ {
		py := float64(y) + 0.5 - a[1]
		west, east := p.partNearRow(dx, dy, py)
		left, right := pixelsBetween(a[0]+west-p.reach, a[0]+east+p.reach, r.Min.X, r.Max.X)
		if left < right && p.coverage == nil {
			stretches := (r.Dx()*r.Dy() + stretch - 1) / stretch
			p.coverage = make([]uint8, stretches*stretch)
		}
		rowStart := (y-r.Min.Y)*r.Dx() - r.Min.X
		for x := left; x < right; x++ {
			px := float64(x) + 0.5 - a[0]
			// The point of the line that is nearest to the pixel lies this share of the way along it.
			along := clampUnit((px*dx + py*dy) * perSquaredLength)
			offX := px - along*dx
			offY := py - along*dy
			cover := clampUnit(p.reach - math.Sqrt(offX*offX+offY*offY))
			kept := &p.coverage[rowStart+x]
			*kept = max(*kept, uint8(255*opacity*cover+0.5))
		}
	}
}

// partNearRow takes a line from the origin down to (dx, dy). It returns the
// least and the greatest x of the part that is within reach of the row at y.
func (p *Pen) partNearRow(dx, dy, y float64) (west, east float64) {
	west, east = 0, dx
	if dy > p.reach { // A flatter line is taken whole.
		west = dx * clampUnit((y-p.reach)/dy)
		east = dx * clampUnit((y+p.reach)/dy)
	}
	if west > east {
		return east, west
	}
	return west, east
}

// Ink lays the lines on the canvas, and forgets them, so that the pen can be used again.
func (p *Pen) Ink(ink Color) {
	r := p.canvas.Rect
	for start := 0; start < len(p.coverage); start += stretch {
		covers := p.coverage[start : start+stretch]
		if binary.LittleEndian.Uint64(covers) == 0 { // Most stretches have no line.
			continue
		}
		for i, cover := range covers {
			if cover == 0 {
				continue
			}
			x := r.Min.X + (start+i)%r.Dx()
			y := r.Min.Y + (start+i)/r.Dx()
			p.canvas.Blend(x, y, ink.Times(p.strength*float64(cover)/255))
		}
		clear(covers)
	}
}

// pixelsBetween returns the pixels, of those from lo up to hi, whose centres lie
// from a up to b. a and b may be too large for an int, so they are clamped first.
func pixelsBetween(a, b float64, lo, hi int) (first, end int) {
	// The centre of pixel i is at i + 0.5.
	a -= 0.5
	b -= 0.5
	first, end = lo, hi
	if a > float64(lo) {
		first = int(math.Ceil(min(a, float64(hi))))
	}
	if b < float64(hi) {
		end = int(math.Ceil(max(b, float64(lo))))
	}
	return first, end
}

// clampUnit clamps v to 0..1. Like Overlap, it avoids min and max for speed.
func clampUnit(v float64) float64 {
	if v < 0 {
		return 0
	}
	if v > 1 {
		return 1
	}
	return v
}
