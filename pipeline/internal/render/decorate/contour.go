package decorate

import (
	"encoding/binary"
	"image"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

const (
	// faintestLine is the opacity of a line at t = 0, if lines are coloured by t.
	faintestLine = 0.4
	fillOpacity  = 0.3
	// contourSlack is how many world pixels beyond half its width a line needs values
	// for: its soft edge, and the squares that it is traced through.
	contourSlack = 3
)

// Contours are the lines along which each class's smoothed buffer has given
// values. They are safe for concurrent use.
type Contours struct {
	// Levels are the values of the lines, rising.
	Levels []float64
	// PlaneLevels are the same, in the units of a plane.
	PlaneLevels []float32
	// Opacities has the opacity of each level's line.
	Opacities []float64
	// Fill is the value above which a class is shaded, or 0.
	Fill float64
	// Width is the width of the lines, in screen pixels.
	Width float64
	// Quantity says what the levels are. It is for the legend.
	Quantity Quantity

	classes []buffer.Class
	// own is nil unless each class has levels of its own.
	own       []*Contours
	planeFill float32 // Fill, in the units of a plane
}

// NewContours takes the scale of the smoothed buffers, and the value that 1 stands for in their planes.
func NewContours(spec *grammar.Contour, classes []buffer.Class, s *scale.Scale, unit float64) *Contours {
	// A level that was rounded to zero would have no value below it, and so no line.
	inPlane := func(value float64) float32 { return max(float32(value/unit), math.SmallestNonzeroFloat32) }

	c := &Contours{Levels: contourLevels(spec, s), Width: spec.LineWidth, classes: classes}
	for _, level := range c.Levels {
		opacity := 1.0
		if spec.ColProp {
			opacity = faintestLine + (1-faintestLine)*s.T(level)
		}
		c.Opacities = append(c.Opacities, opacity)
		c.PlaneLevels = append(c.PlaneLevels, inPlane(level))
	}
	if spec.Fill > 0 {
		c.Fill = s.ValueAt(spec.Fill)
		c.planeFill = inPlane(c.Fill)
	}
	if s.IsPerClass() {
		for class := range classes {
			c.own = append(c.own, NewContours(spec, classes, s.Of(class), unit))
		}
	}
	return c
}

// contourLevels returns the values that a style lists, or else values evenly
// spaced in intensity. They are distinct, above zero and rising.
func contourLevels(spec *grammar.Contour, s *scale.Scale) []float64 {
	levels := slices.Clone(spec.Values)
	if levels == nil {
		for i := range spec.Stroke {
			levels = append(levels, s.ValueAt(float64(i+1)/float64(spec.Stroke+1)))
		}
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	return slices.DeleteFunc(levels, func(level float64) bool { return level <= 0 })
}

// Of returns the contours whose levels a class has.
func (c *Contours) Of(class int) *Contours {
	if c.own == nil {
		return c
	}
	return c.own[class]
}

// Margin returns how many world pixels round a canvas the buffers must cover.
func (c *Contours) Margin() int { return int(c.Width/2) + contourSlack }

// Draw lays the contours on a canvas. window is the canvas and its Margin, in world
// pixels. planeOf returns a class's values in the window, row by row, or nil if it
// has none there. The first class is drawn last, on top.
func (c *Contours) Draw(canvas *paint.Canvas, window image.Rectangle, planeOf func(class int) []float32) {
	pen := canvas.Pen(c.Width)
	lines := c
	addLine := func(level int, a, b space.DevicePoint) { pen.Line(a, b, lines.Opacities[level]) }
	for class := range slices.Backward(c.classes) {
		p := plane{values: planeOf(class), rect: window, pixelRatio: float64(canvas.PixelRatio)}
		if p.values == nil {
			continue
		}
		ink := c.classes[class].Color1
		lines = c.Of(class)
		if lines.Fill > 0 {
			p.shade(canvas, float64(lines.planeFill), ink.Times(fillOpacity))
		}
		p.trace(lines.PlaneLevels, addLine)
		pen.Ink(ink)
	}
}

// Trace calls line with each piece of the contours of some rising levels, at a pixel ratio of 1.
// values are those of a window's world pixels, row by row. None is negative.
func Trace(window image.Rectangle, values, levels []float32, line func(level int, a, b space.DevicePoint)) {
	p := plane{values: values, rect: window, pixelRatio: 1}
	p.trace(levels, line)
}

// A plane is one class's values at the centres of a rectangle of world pixels. None is negative.
type plane struct {
	values     []float32
	rect       image.Rectangle
	pixelRatio float64
}

// trace is marching squares. It calls line with each piece of each level's
// contour, in device pixels.
//
// The levels part the values into bands. A square of four neighbouring centres
// is crossed by the levels between its lowest band and its highest, so bands are
// found once for each row, and only squares with several look at their values.
func (p *plane) trace(levels []float32, line func(level int, a, b space.DevicePoint)) {
	width := p.rect.Dx()
	edges := bandEdges(levels)
	above := make([]uint8, width)
	below := make([]uint8, width)
	findBands(above, p.values[:width], edges)
	for y := 1; y < p.rect.Dy(); y++ {
		findBands(below, p.values[y*width:][:width], edges)
		for x := 0; x+1 < width; x++ {
			if x+bandStretch <= width && inOneBand(above[x:], below[x:]) {
				x += bandStretch - 2 // With the loop's own step, this passes the squares between those columns.
				continue
			}
			// The exclusive ors compare the four corners with one branch.
			first := above[x]
			if (first^above[x+1])|(first^below[x])|(first^below[x+1]) == 0 {
				continue
			}
			lowest := int(min(first, above[x+1], below[x], below[x+1]))
			highest := int(max(first, above[x+1], below[x], below[x+1]))
			for level := lowest; level < highest; level++ {
				p.cross(image.Pt(x, y-1), float64(levels[level]), func(a, b space.DevicePoint) { line(level, a, b) })
			}
		}
		above, below = below, above
	}
}

// bandStretch is how many columns of bands fit in one word.
const bandStretch = 8

// inOneBand reports whether the first bandStretch columns of two rows all lie in one band, as most do.
func inOneBand(above, below []uint8) bool {
	const everyByte = 0x0101010101010101 // Multiplying by it repeats a byte through a word.
	same := uint64(above[0]) * everyByte
	return binary.LittleEndian.Uint64(above) == same && binary.LittleEndian.Uint64(below) == same
}

// bandEdges returns the bits of the levels, between a bottom and a top that no
// value passes. Floats that are not negative are ordered as their bits are.
func bandEdges(levels []float32) []uint32 {
	edges := []uint32{0}
	for _, level := range levels {
		edges = append(edges, math.Float32bits(level))
	}
	return append(edges, math.MaxUint32)
}

// findBands sets the band of each value: the index of the last edge at or below
// it. Smoothed values change slowly, so the search starts from the band before.
func findBands(bands []uint8, values []float32, edges []uint32) {
	bands = bands[:len(values)] // This spares the loop a check of bounds.
	band := 0
	bottom := edges[0]
	span := edges[1]
	for x, value := range values {
		bits := math.Float32bits(value)
		// Below the bottom the subtraction wraps round to a large number, so one comparison tests both ends.
		if bits-bottom >= span {
			for bits >= edges[band+1] {
				band++
			}
			for bits < edges[band] {
				band--
			}
			bottom = edges[band]
			span = edges[band+1] - bottom
		}
		bands[x] = uint8(band)
	}
}

// squareCorners go clockwise from the top left. Side i runs from corner i to the next.
var squareCorners = [4]image.Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}}

// cross joins the places where a level crosses the sides of one square. The
// square's top left corner is given as a column and a row of the plane.
func (p *plane) cross(square image.Point, level float64, line func(a, b space.DevicePoint)) {
	var values [4]float64
	for i, corner := range squareCorners {
		at := square.Add(corner)
		values[i] = float64(p.values[at.Y*p.rect.Dx()+at.X])
	}

	crossings := make([]space.DevicePoint, 0, 4)
	for side, corner := range squareCorners {
		next := (side + 1) % 4
		if (values[side] >= level) == (values[next] >= level) {
			continue
		}
		along := (level - values[side]) / (values[next] - values[side])
		start := p.rect.Min.Add(square).Add(corner)
		direction := squareCorners[next].Sub(corner)
		x := float64(start.X) + 0.5 + along*float64(direction.X)
		y := float64(start.Y) + 0.5 + along*float64(direction.Y)
		crossings = append(crossings, space.DevicePoint{x * p.pixelRatio, y * p.pixelRatio})
	}

	// A saddle has all four sides crossed. Taken in order, its lines cut off corners
	// 1 and 3, which is right only if the middle is on the same side as corner 0.
	if len(crossings) == 4 {
		middle := (values[0] + values[1] + values[2] + values[3]) / 4
		if (values[0] >= level) != (middle >= level) {
			crossings[1], crossings[3] = crossings[3], crossings[1]
		}
	}
	for i := 0; i < len(crossings); i += 2 {
		line(crossings[i], crossings[i+1])
	}
}

// shade inks where the values are above a level, with an edge one device pixel soft.
func (p *plane) shade(canvas *paint.Canvas, level float64, ink paint.Color) {
	width := p.rect.Dx()
	for y := canvas.Rect.Min.Y; y < canvas.Rect.Max.Y; y++ {
		row, down := p.locate(y, p.rect.Min.Y)
		for x := canvas.Rect.Min.X; x < canvas.Rect.Max.X; x++ {
			column, across := p.locate(x, p.rect.Min.X)

			// Interpolate the value, and its slope, between the four centres round the pixel.
			north := p.values[row*width+column:]
			south := north[width:]
			northRise := float64(north[1] - north[0])
			southRise := float64(south[1] - south[0])
			northValue := float64(north[0]) + across*northRise
			southValue := float64(south[0]) + across*southRise
			slopeX := northRise + down*(southRise-northRise)
			slopeY := southValue - northValue
			value := northValue + down*slopeY

			// Height over slope is how far inside the contour the pixel lies. On flat
			// ground that is infinite, or NaN at the level itself, which gets no ink.
			inside := (value - level) * p.pixelRatio / math.Sqrt(slopeX*slopeX+slopeY*slopeY)
			cover := 0.5 + inside
			if cover > 0 {
				canvas.Blend(x, y, ink.Times(min(cover, 1)))
			}
		}
	}
}

// locate works along one axis, on which the plane starts at the world pixel origin. It returns
// the index of the last centre before a device pixel, and how far the pixel is towards the next.
func (p *plane) locate(devicePixel, origin int) (index int, fraction float64) {
	centres := (float64(devicePixel)+0.5)/p.pixelRatio - 0.5
	whole := math.Floor(centres)
	return int(whole) - origin, centres - whole
}
