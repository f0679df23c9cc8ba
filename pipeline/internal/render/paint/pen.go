package paint

import (
	"encoding/binary"
	"math"

	"github.com/paulmach/orb"
)

// A Pen gathers lines and then inks them at once. A pixel keeps the greatest
// coverage of any line, so joints and shared borders are no darker than the rest.
type Pen struct {
	canvas   *Canvas
	reach    float64 // the distance from a line at which coverage ends
	strength float64 // below 1 for a line thinner than a pixel
	coverage []uint8
}

// Pen returns a pen whose width is in screen pixels.
func (c *Canvas) Pen(width float64) *Pen {
	width *= float64(c.Scale)
	return &Pen{canvas: c, reach: max(width, 1)/2 + 0.5, strength: min(width, 1)}
}

// Bound returns the device pixels within which a line leaves a mark.
func (p *Pen) Bound() orb.Bound {
	r := p.canvas.Rect
	return orb.Bound{
		Min: orb.Point{float64(r.Min.X), float64(r.Min.Y)},
		Max: orb.Point{float64(r.Max.X), float64(r.Max.Y)},
	}.Pad(p.reach)
}

// Path adds lines through points.
func (p *Pen) Path(points []orb.Point) {
	for i := 1; i < len(points); i++ {
		p.Line(points[i-1], points[i], 1)
	}
}

// Line adds a line with round ends, in device pixels, at an opacity.
func (p *Pen) Line(a, b orb.Point, opacity float64) {
	if a[1] > b[1] {
		a, b = b, a
	}
	r := p.canvas.Rect
	top, bottom := centres(a[1]-p.reach, b[1]+p.reach, r.Min.Y, r.Max.Y)
	dx, dy := b[0]-a[0], b[1]-a[1]
	perLength2 := 1 / (dx*dx + dy*dy + 1e-12)
	for y := top; y < bottom; y++ {
		py := float64(y) + 0.5 - a[1]
		from, to := 0.0, dx // the stretch of the line that is within reach of this row
		if dy > p.reach {
			from, to = dx*unit((py-p.reach)/dy), dx*unit((py+p.reach)/dy)
		}
		if from > to {
			from, to = to, from
		}
		left, right := centres(a[0]+from-p.reach, a[0]+to+p.reach, r.Min.X, r.Max.X)
		if left < right && p.coverage == nil {
			p.coverage = make([]uint8, (r.Dx()*r.Dy()+7)&^7)
		}
		for x := left; x < right; x++ {
			px := float64(x) + 0.5 - a[0]
			t := unit((px*dx + py*dy) * perLength2)
			ex, ey := px-t*dx, py-t*dy
			covered := &p.coverage[(y-r.Min.Y)*r.Dx()+x-r.Min.X]
			*covered = max(*covered, uint8(255*opacity*unit(p.reach-math.Sqrt(ex*ex+ey*ey))+0.5))
		}
	}
}

// Ink lays the lines on the canvas, and forgets them.
func (p *Pen) Ink(ink Color) {
	r := p.canvas.Rect
	for start := 0; start < len(p.coverage); start += 8 {
		eight := p.coverage[start : start+8]
		if binary.LittleEndian.Uint64(eight) == 0 {
			continue
		}
		for i, covered := range eight {
			if covered != 0 {
				p.canvas.Blend(r.Min.X+(start+i)%r.Dx(), r.Min.Y+(start+i)/r.Dx(), ink.Times(p.strength*float64(covered)/255))
			}
		}
		clear(eight)
	}
}

// centres returns the pixels from lo up to hi whose centres lie from a up to b.
func centres(a, b float64, lo, hi int) (first, end int) {
	first, end = lo, hi
	if a -= 0.5; a > float64(lo) {
		first = int(math.Ceil(min(a, float64(hi))))
	}
	if b -= 0.5; b < float64(hi) {
		end = int(math.Ceil(max(b, float64(lo))))
	}
	return first, end
}

// unit clamps v to 0..1.
func unit(v float64) float64 {
	if v < 0 {
		return 0
	}
	if v > 1 {
		return 1
	}
	return v
}
