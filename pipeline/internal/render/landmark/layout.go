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

// Inks are the colours of labels, and say which are written.
type Inks struct {
	Ink, Halo paint.Color
	// Class, unless it is negative, is the only class that is named.
	Class int
}

func (i Inks) writes(l label) bool { return l.Kind != Class || i.Class < 0 || i.Class == l.Class }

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
func (l label) marks(size float64, inks Inks) (dots []paint.Mark, name scene.Text) {
	if radius := manners[l.Kind].dot * size; radius > 0 {
		dots = []paint.Mark{paint.Disc(0, 0, radius+dotHaloWidth, inks.Halo), paint.Disc(0, 0, radius, inks.Ink)}
	}
	name = scene.Text{
		Font:   l.font(size),
		X:      float64(l.text.Min.X + l.text.Dx()/2),
		Y:      float64(l.text.Min.Y + l.text.Dy()/2),
		Anchor: scene.Middle,
		Words:  l.words,
		Ink:    inks.Ink,
		Halo:   inks.Halo,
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
func (l *Layout) AddTo(s *scene.Scene, inks Inks) {
	for _, label := range l.labels {
		if !inks.writes(label) {
			continue
		}
		dots, name := label.marks(l.size, inks)
		for _, dot := range dots {
			s.Add(scene.Mark(dot.Moved(1, [2]float64{float64(label.at.X), float64(label.at.Y)})))
		}
		s.Add(name)
	}
}

// Draw inks a canvas with its part of the labels. The frame must be the world at the canvas's zoom.
func (l *Layout) Draw(canvas *paint.Canvas, inks Inks) {
	ratio := canvas.PixelRatio
	part := space.Divided(canvas.Rect, ratio)
	for label := range l.near(part) {
		if !inks.writes(label) {
			continue
		}
		dots, name := label.marks(l.size, inks)
		centre := space.DevicePoint{float64(label.at.X * ratio), float64(label.at.Y * ratio)}
		for _, dot := range dots {
			canvas.Fill(dot.OnCanvas(float64(ratio), centre), nil)
		}
		// Ink beyond the box would be drawn only by the windows that also meet the box.
		box := label.inkBox(l.size).Intersect(part)
		within := space.Multiplied(box, ratio)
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
