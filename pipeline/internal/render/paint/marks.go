package paint

import (
	"image"
	"math"

	"github.com/paulmach/orb"
)

// A Mark is a filled rectangle or disc. Glyphs are made of marks, so that tiles
// and legends draw them from one description.
type Mark struct {
	// Box is the rectangle, or the square around the disc.
	Box   orb.Bound
	Round bool
	// Slices share the mark clockwise from the top. A rectangle has one.
	Slices []Slice
}

// A Slice is a part of a mark that ends at a share, from 0 to 1, of the whole.
type Slice struct {
	End float64
	Ink Color
}

// Rect returns a rectangle of one colour.
func Rect(x, y, width, height float64, ink Color) Mark {
	return Mark{Box: orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + width, y + height}}, Slices: []Slice{{1, ink}}}
}

// Disc returns a disc of one colour.
func Disc(x, y, radius float64, ink Color) Mark {
	m := Rect(x-radius, y-radius, 2*radius, 2*radius, ink)
	m.Round = true
	return m
}

// Moved returns the mark scaled about the origin and then moved.
func (m Mark) Moved(scale float64, to orb.Point) Mark {
	for axis := range to {
		m.Box.Min[axis], m.Box.Max[axis] = to[axis]+scale*m.Box.Min[axis], to[axis]+scale*m.Box.Max[axis]
	}
	return m
}

// Fill lays a mark, in device pixels, on the canvas. If within is not nil, it
// inks only the pixels that within allows.
func (c *Canvas) Fill(m Mark, within func(x, y int) bool) {
	b := m.Box
	pixels := image.Rect(int(math.Floor(b.Min[0]-0.5)), int(math.Floor(b.Min[1]-0.5)), int(b.Max[0]+1.5), int(b.Max[1]+1.5)).Intersect(c.Rect)
	for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
		for x := pixels.Min.X; x < pixels.Max.X; x++ {
			if ink := m.at(float64(x), float64(y)); ink.A > 0 && (within == nil || within(x, y)) {
				c.Blend(x, y, ink)
			}
		}
	}
}

// at returns the ink in the pixel whose corner is (x, y).
func (m *Mark) at(x, y float64) (ink Color) {
	b := m.Box
	if !m.Round {
		return m.Slices[0].Ink.Times(Overlap(x, x+1, b.Min[0], b.Max[0]) * Overlap(y, y+1, b.Min[1], b.Max[1]))
	}
	centre, radius := b.Center(), (b.Max[0]-b.Min[0])/2
	dx, dy := x+0.5-centre[0], y+0.5-centre[1]
	distance := math.Sqrt(dx*dx + dy*dy)
	// The soft edge adds as much area as a radius of 0.29 has, which is taken off again.
	cover := unit(radius+0.5-distance) * radius * radius / (radius*radius + 1./12)
	if len(m.Slices) == 1 || cover == 0 {
		return m.Slices[0].Ink.Times(cover)
	}
	half := min(0.5/(2*math.Pi*distance), 0.5) // of the turn that the pixel spans
	turn := 0.5 - math.Atan2(dx, dy)/(2*math.Pi)
	return Across(m.Slices, turn-half, turn+half).Times(cover)
}

// Across returns the mean ink between two positions, at most 1 apart, on
// slices that repeat from 0 to 1. from must be at least -1, and to at most 2.
func Across(slices []Slice, from, to float64) (ink Color) {
	var start float64
	for _, s := range slices {
		share := Overlap(from, to, start, s.End)
		if from < 0 || to > 1 {
			share += Overlap(from, to, start-1, s.End-1) + Overlap(from, to, start+1, s.End+1)
		}
		if start = s.End; share > 0 {
			ink = ink.Plus(s.Ink.Times(share / (to - from)))
		}
	}
	return ink
}

// Overlap returns the length that two intervals share.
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
