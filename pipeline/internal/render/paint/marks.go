package paint

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/space"
)

// A Mark is a filled rectangle or disc, in screen pixels. Glyphs are made of marks, so that tiles
// and legends draw them from one description.
type Mark struct {
	// Box is the rectangle, or the square around the disc.
	Box   orb.Bound
	Round bool
	// Hole is the share of a disc's radius that is left blank in its middle.
	Hole float64
	// Slices share the mark clockwise from the top. A rectangle has one.
	Slices []Slice
}

// A Slice is a part of a mark that ends at a share, from 0 to 1, of the whole.
type Slice struct {
	End float64 `json:"end"`
	Ink Color   `json:"color"`
}

// Rect returns a rectangle of one colour, from its top left corner.
func Rect(x, y, width, height float64, ink Color) Mark {
	return Mark{
		Box:    orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + width, y + height}},
		Slices: []Slice{{End: 1, Ink: ink}},
	}
}

// Disc returns a disc of one colour, round its centre.
func Disc(x, y, radius float64, ink Color) Mark {
	m := Rect(x-radius, y-radius, 2*radius, 2*radius, ink)
	m.Round = true
	return m
}

// Moved returns the mark magnified about the origin, and then moved by an offset. It shares m's slices.
func (m Mark) Moved(factor float64, offset orb.Point) Mark {
	for axis := range offset {
		m.Box.Min[axis] = offset[axis] + factor*m.Box.Min[axis]
		m.Box.Max[axis] = offset[axis] + factor*m.Box.Max[axis]
	}
	return m
}

// A PlacedMark is a mark in the device pixels of a canvas.
type PlacedMark Mark

// OnCanvas places a mark of screen pixels, with its origin at a corner.
func (m Mark) OnCanvas(pixelRatio float64, corner space.DevicePoint) PlacedMark {
	return PlacedMark(m.Moved(pixelRatio, orb.Point(corner)))
}

// Fill lays a mark on the canvas. If within is not nil, it
// inks only the pixels that within allows.
func (c *Canvas) Fill(m PlacedMark, within func(x, y int) bool) {
	pixels := m.pixels().Intersect(c.Rect)
	for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
		for x := pixels.Min.X; x < pixels.Max.X; x++ {
			var ink Color
			if m.Round {
				ink = m.discInk(float64(x), float64(y))
			} else {
				ink = m.rectInk(float64(x), float64(y))
			}
			if ink.A > 0 && (within == nil || within(x, y)) {
				c.Blend(x, y, ink)
			}
		}
	}
}

// pixels returns the pixels that the mark may ink. A disc's soft edge reaches half a pixel beyond its box.
func (m *PlacedMark) pixels() image.Rectangle {
	left := int(math.Floor(m.Box.Min.X() - 0.5))
	top := int(math.Floor(m.Box.Min.Y() - 0.5))
	right := int(m.Box.Max.X() + 1.5)
	bottom := int(m.Box.Max.Y() + 1.5)
	return image.Rect(left, top, right, bottom)
}

// rectInk returns a rectangle's ink in the pixel whose top left corner is (x, y).
func (m *PlacedMark) rectInk(x, y float64) Color {
	across := Overlap(x, x+1, m.Box.Min[0], m.Box.Max[0])
	down := Overlap(y, y+1, m.Box.Min[1], m.Box.Max[1])
	return m.Slices[0].Ink.Times(across * down)
}

// discInk returns a disc's ink in the pixel whose top left corner is (x, y).
func (m *PlacedMark) discInk(x, y float64) Color {
	centre := m.Box.Center()
	radius := (m.Box.Max[0] - m.Box.Min[0]) / 2
	dx := x + 0.5 - centre[0]
	dy := y + 0.5 - centre[1]
	distance := math.Sqrt(dx*dx + dy*dy)
	cover := discCover(radius, distance)
	if m.Hole > 0 {
		cover -= discCover(m.Hole*radius, distance)
	}
	if len(m.Slices) == 1 || cover == 0 {
		return m.Slices[0].Ink.Times(cover)
	}
	// The pixel spans an arc one pixel long. Angles are in turns, clockwise from the top.
	angle := 0.5 - math.Atan2(dx, dy)/(2*math.Pi)
	halfArc := min(0.5/(2*math.Pi*distance), 0.5)
	return Across(m.Slices, angle-halfArc, angle+halfArc).Times(cover)
}

// discCover returns how much of a pixel a disc covers, at a distance from its centre. Cover falls
// from 1 to 0 over one pixel at the rim. Such a disc holds π(r² + 1/12) of ink, so it is faded
// to hold πr², and the area of a small disc stays true.
func discCover(radius, distance float64) float64 {
	return clampUnit(radius+0.5-distance) * radius * radius / (radius*radius + 1.0/12)
}

// Across returns the mean ink between two positions, at most 1 apart, on
// slices that repeat from 0 to 1. from must be at least -1, and to at most 2.
func Across(slices []Slice, from, to float64) Color {
	var ink Color
	var start float64
	for _, s := range slices {
		length := Overlap(from, to, start, s.End)
		if from < 0 || to > 1 { // The slice also lies one repeat before, and one after.
			length += Overlap(from, to, start-1, s.End-1) + Overlap(from, to, start+1, s.End+1)
		}
		if length > 0 {
			ink = ink.Plus(s.Ink.Times(length / (to - from)))
		}
		start = s.End
	}
	return ink
}

// Overlap returns the length that two intervals share. It compares, since the
// built-in min and max are slower on floats for minding NaN.
func Overlap(from1, to1, from2, to2 float64) float64 {
	if from2 > from1 {
		from1 = from2
	}
	if to2 < to1 {
		to1 = to2
	}
	if to1 > from1 {
		return to1 - from1
	}
	return 0
}
