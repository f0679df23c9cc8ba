package landmark

import (
	"image"
	"iter"
	"math"
	"sort"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// dotHaloWidth is in screen pixels.
const dotHaloWidth = 1.2

// BytesPerLabel is about how much a Layout holds for each landmark that it shows.
const BytesPerLabel = 64

// A Layout is the labels of a Frame. It does not change, and is safe for concurrent use.
type Layout struct {
	size   float64
	labels []label // by the left sides of their ink boxes
	widest int     // of those boxes
}

// A Pen says how labels are inked.
type Pen struct {
	Ink, Halo paint.Color
	// Class, unless it is negative, is the only class that is named.
	Class int
}

func (p Pen) writes(l label) bool { return l.Kind != Class || p.Class < 0 || p.Class == l.Class }

// near yields the labels that may have ink in a part of the frame.
func (l *Layout) near(part image.Rectangle) iter.Seq[label] {
	return func(yield func(label) bool) {
		first := sort.Search(len(l.labels), func(i int) bool {
			return l.labels[i].inkBox(l.size).Min.X+l.widest > part.Min.X
		})
		for _, label := range l.labels[first:] {
			box := label.inkBox(l.size)
			if box.Min.X >= part.Max.X || box.Overlaps(part) && !yield(label) {
				return
			}
		}
	}
}

// MayInk reports whether a part of the frame could have ink.
func (l *Layout) MayInk(part image.Rectangle) bool {
	for range l.near(part) {
		return true
	}
	return false
}

// marks returns a label's dot over its halo, round the origin, and its name, from the frame's corner.
func (l label) marks(size float64, pen Pen) (dots []paint.Mark, name scene.Text) {
	if radius := manners[l.Kind].dot * size; radius > 0 {
		dots = []paint.Mark{paint.Disc(0, 0, radius+dotHaloWidth, pen.Halo), paint.Disc(0, 0, radius, pen.Ink)}
	}
	name = scene.Text{
		Font:   l.font(size),
		X:      float64(l.text.Min.X + l.text.Dx()/2),
		Y:      float64(l.text.Min.Y + l.text.Dy()/2),
		Anchor: scene.Middle,
		Words:  l.words,
		Ink:    pen.Ink,
		Halo:   pen.Halo,
	}
	// The room has some to spare, which goes on the side away from the dot.
	inset := math.Ceil(scene.HaloWidth)
	switch {
	case dots != nil && l.text.Min.X > l.at.X:
		name.X = float64(l.text.Min.X) + inset
		name.Anchor = scene.Start
	case dots != nil && l.text.Max.X < l.at.X:
		name.X = float64(l.text.Max.X) - inset
		name.Anchor = scene.End
	}
	return dots, name
}

// AddTo adds the labels to a scene that has the frame's corner at its origin.
func (l *Layout) AddTo(s *scene.Scene, pen Pen) {
	for _, label := range l.labels {
		if !pen.writes(label) {
			continue
		}
		dots, name := label.marks(l.size, pen)
		for _, dot := range dots {
			s.Add(scene.Mark(dot.Moved(1, [2]float64{float64(label.at.X), float64(label.at.Y)})))
		}
		s.Add(name)
	}
}

// Draw inks a canvas with its part of the labels. The frame must be the world at the canvas's zoom.
func (l *Layout) Draw(canvas *paint.Canvas, pen Pen) {
	ratio := canvas.PixelRatio
	part := image.Rectangle{Min: canvas.Rect.Min.Div(ratio), Max: canvas.Rect.Max.Div(ratio)}
	for label := range l.near(part) {
		if !pen.writes(label) {
			continue
		}
		dots, name := label.marks(l.size, pen)
		centre := space.DevicePoint{float64(label.at.X * ratio), float64(label.at.Y * ratio)}
		for _, dot := range dots {
			canvas.Fill(dot.OnCanvas(float64(ratio), centre), nil)
		}
		// Ink beyond the box would be drawn only by the windows that also meet the box.
		box := label.inkBox(l.size).Intersect(part)
		within := image.Rectangle{Min: box.Min.Mul(ratio), Max: box.Max.Mul(ratio)}
		origin := image.Pt(int(name.X), int(name.Y)).Mul(ratio)
		for _, stencil := range name.Stencils(float64(ratio)) {
			inkThrough(canvas, stencil, origin, within)
		}
	}
}

// inkThrough lays a stencil's ink on some pixels of a canvas, with the stencil's origin at a pixel.
func inkThrough(canvas *paint.Canvas, stencil scene.Stencil, origin image.Point, within image.Rectangle) {
	pixels := stencil.Cover.Rect.Add(origin).Intersect(within)
	for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
		for x := pixels.Min.X; x < pixels.Max.X; x++ {
			if cover := stencil.Cover.AlphaAt(x-origin.X, y-origin.Y).A; cover > 0 {
				canvas.Blend(x, y, stencil.Ink.Times(float64(cover)/255))
			}
		}
	}
}
