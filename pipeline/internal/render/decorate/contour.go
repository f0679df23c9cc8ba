package decorate

import (
	"encoding/binary"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

const (
	// faintestLine is the opacity of a line at t = 0, if lines are coloured by t.
	faintestLine = 0.4
	fillOpacity  = 0.3
)

// Contours are the lines along which each class's smoothed buffer has given values.
type Contours struct {
	// Levels are the values of the lines, rising, and Strengths their opacities.
	Levels, Strengths []float64
	// Fill is the value above which a class is shaded, or 0.
	Fill  float64
	Width float64

	classes []buffer.Class
	// Levels and Fill, as they would be in a plane.
	levels []float32
	fill   float32
}

// NewContours takes the scale of the smoothed buffers, and the value that 1 stands for in their planes.
func NewContours(spec *grammar.Contour, classes []buffer.Class, s *scale.Scale, unit float64) *Contours {
	// A level that became zero would have no value below it.
	inPlane := func(v float64) float32 { return max(float32(v/unit), math.SmallestNonzeroFloat32) }
	c := &Contours{Levels: slices.Clone(spec.Values), Width: spec.LineWidth, classes: classes}
	for i := 1; i <= spec.Stroke && spec.Values == nil; i++ {
		c.Levels = append(c.Levels, s.ValueAt(float64(i)/float64(spec.Stroke+1)))
	}
	slices.Sort(c.Levels)
	c.Levels = slices.DeleteFunc(slices.Compact(c.Levels), func(v float64) bool { return v <= 0 })
	for _, level := range c.Levels {
		strength := 1.0
		if spec.ColProp {
			strength = faintestLine + (1-faintestLine)*s.T(level)
		}
		c.Strengths, c.levels = append(c.Strengths, strength), append(c.levels, inPlane(level))
	}
	if spec.Fill > 0 {
		c.Fill = s.ValueAt(spec.Fill)
		c.fill = inPlane(c.Fill)
	}
	return c
}

// Margin returns how many world pixels round a canvas the buffers must cover.
func (c *Contours) Margin() int { return int(c.Width/2) + 3 }

// Draw takes a window of world pixels, and what gives each class's values in it
// (or nil). The first class is drawn last, on top.
func (c *Contours) Draw(canvas *paint.Canvas, window image.Rectangle, planeOf func(class int) []float32) {
	p, pen := plane{rect: window, scale: float64(canvas.Scale)}, canvas.Pen(c.Width)
	for class := range slices.Backward(c.classes) {
		if p.values = planeOf(class); p.values == nil {
			continue
		}
		if c.Fill > 0 {
			p.shade(canvas, float64(c.fill), c.classes[class].Color1.Times(fillOpacity))
		}
		p.trace(c.levels, func(level int, a, b orb.Point) { pen.Line(a, b, c.Strengths[level]) })
		pen.Ink(c.classes[class].Color1)
	}
}

// A plane is one class's values at the centres of a rectangle of world pixels.
type plane struct {
	values []float32
	rect   image.Rectangle
	scale  float64 // device pixels to the world pixel
}

// trace is marching squares, over each square of four neighbouring centres.
func (p *plane) trace(levels []float32, line func(level int, a, b orb.Point)) {
	width := p.rect.Dx()
	// Floats that are not negative are ordered as their bits are.
	edges := []uint32{0}
	for _, level := range levels {
		edges = append(edges, math.Float32bits(level))
	}
	edges = append(edges, math.MaxUint32)
	above, below := make([]uint8, width), make([]uint8, width)
	for y := range p.rect.Dy() {
		findBands(below, p.values[y*width:][:width], edges)
		for x := 1; x < width && y > 0; x++ {
			// Most stretches of eight lie in one band.
			if x+7 <= width && binary.LittleEndian.Uint64(above[x-1:]) == uint64(below[x])*0x0101010101010101 && [8]uint8(above[x-1:]) == [8]uint8(below[x-1:]) {
				x += 6
			} else if a, b, c, d := above[x-1], above[x], below[x-1], below[x]; (a^b)|(a^c)|(a^d) != 0 {
				for level := int(min(a, b, c, d)); level < int(max(a, b, c, d)); level++ {
					p.cross(x-1, y-1, float64(levels[level]), func(a, b orb.Point) { line(level, a, b) })
				}
			}
		}
		above, below = below, above
	}
}

// findBands sets the band of each value: the index of the last edge at or below it.
func findBands(bands []uint8, values []float32, edges []uint32) {
	band, bands := 0, bands[:len(values)]
	lo, span := edges[0], edges[1]
	for x, value := range values {
		if v := math.Float32bits(value); v-lo >= span {
			for v >= edges[band+1] {
				band++
			}
			for v < edges[band] {
				band--
			}
			lo, span = edges[band], edges[band+1]-edges[band]
		}
		bands[x] = uint8(band)
	}
}

// cross joins the places where a level crosses the sides of one square.
func (p *plane) cross(x, y int, level float64, line func(a, b orb.Point)) {
	corners := [...]image.Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
	value := func(i int) float64 { return float64(p.values[(y+corners[i].Y)*p.rect.Dx()+x+corners[i].X]) }
	ends := make([]orb.Point, 0, 4)
	for side := range 4 {
		if a, b := value(side), value(side+1); (a >= level) != (b >= level) {
			from, step, t := p.rect.Min.Add(image.Pt(x, y)).Add(corners[side]), corners[side+1].Sub(corners[side]), (level-a)/(b-a)
			ends = append(ends, orb.Point{(float64(from.X) + 0.5 + t*float64(step.X)) * p.scale, (float64(from.Y) + 0.5 + t*float64(step.Y)) * p.scale})
		}
	}
	// At a saddle, the middle of the square decides which corners are cut off.
	if len(ends) == 4 && (value(0) >= level) != ((value(0)+value(1)+value(2)+value(3))/4 >= level) {
		ends[1], ends[3] = ends[3], ends[1]
	}
	for i := 0; i < len(ends); i += 2 {
		line(ends[i], ends[i+1])
	}
}

// shade inks where the values are above a level, with an edge one device pixel soft.
func (p *plane) shade(canvas *paint.Canvas, level float64, ink paint.Color) {
	width := p.rect.Dx()
	place := func(device, origin int) (int, float64) {
		at := (float64(device)+0.5)/p.scale - 0.5
		return int(math.Floor(at)) - origin, at - math.Floor(at)
	}
	for y := canvas.Rect.Min.Y; y < canvas.Rect.Max.Y; y++ {
		row, down := place(y, p.rect.Min.Y)
		for x := canvas.Rect.Min.X; x < canvas.Rect.Max.X; x++ {
			column, across := place(x, p.rect.Min.X)
			v := p.values[row*width+column:]
			northRise, southRise := float64(v[1]-v[0]), float64(v[width+1]-v[width])
			top, bottom := float64(v[0])+across*northRise, float64(v[width])+across*southRise
			dx, dy := northRise+down*(southRise-northRise), bottom-top
			if cover := 0.5 + (top+down*dy-level)*p.scale/math.Sqrt(dx*dx+dy*dy); cover > 0 {
				canvas.Blend(x, y, ink.Times(min(cover, 1)))
			}
		}
	}
}
