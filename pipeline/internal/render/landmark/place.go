package landmark

import (
	"cmp"
	"image"
	"iter"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// A Frame is a picture that labels are laid out on, and stay within. Its lengths are in screen pixels.
type Frame struct {
	Size image.Point
	// Shows is the part of the world that the picture is of. On a map it may run past 1.
	Shows space.WorldBound
	// Wraps is true if the world repeats to the east.
	Wraps bool
}

// positions yields where a place is in the frame: once for each copy of the world that shows it.
func (f Frame) positions(at space.WorldPoint) iter.Seq[image.Point] {
	return func(yield func(image.Point) bool) {
		shown := f.Shows.Size()
		for f.Shows.Contains(at) || f.Wraps && at.X() < f.Shows.Min.X() {
			x := (at.X() - f.Shows.Min.X()) / shown.X() * float64(f.Size.X)
			y := (at.Y() - f.Shows.Min.Y()) / shown.Y() * float64(f.Size.Y)
			if x >= 0 && !yield(image.Pt(int(math.Round(x)), int(math.Round(y)))) {
				return
			}
			if !f.Wraps {
				return
			}
			at[0]++
		}
	}
}

// A label is a landmark that has its place in a frame.
type label struct {
	*Landmark
	at   image.Point     // of the landmark
	text image.Rectangle // the room that its name takes
}

// Place lays out as many landmarks as have room, in their order. No name covers
// another or another's dot. size is that of the style's text.
func Place(landmarks []*Landmark, size float64, frame Frame) *Layout {
	worldSize := float64(frame.Size.X) / frame.Shows.Size().X()
	p := placer{size: size, frame: image.Rectangle{Max: frame.Size}, taken: boxIndex{}, wanted: boxIndex{}}
	var candidates []label
	for _, l := range landmarks {
		if worldSize < l.fromWorldSize {
			continue
		}
		for at := range frame.positions(l.At) {
			candidate := label{Landmark: l, at: at}
			candidates = append(candidates, candidate)
			if dot := candidate.dotBox(size); l.Kind == Point && !p.wanted.meets(dot) {
				p.wanted.add(dot)
			}
		}
	}

	layout := &Layout{size: size}
	for _, candidate := range candidates {
		if p.place(&candidate) {
			layout.labels = append(layout.labels, candidate)
			layout.widest = max(layout.widest, candidate.inkBox(size).Dx())
		}
	}
	slices.SortStableFunc(layout.labels, func(a, b label) int {
		return cmp.Compare(a.inkBox(size).Min.X, b.inkBox(size).Min.X)
	})
	return layout
}

// A placer is a frame that is being filled.
type placer struct {
	size  float64
	frame image.Rectangle
	taken boxIndex // by the names and dots so far
	// wanted has the dots of the style's own points. A name avoids them if it can, so that they can be named in turn.
	wanted boxIndex
}

// place finds room for a label's name and takes it, or reports that there is none.
func (p *placer) place(l *label) bool {
	clearance := int(manners[l.Kind].clearance * p.size)
	dot := l.dotBox(p.size)
	if !dot.Empty() && p.taken.meets(dot.Inset(-clearance)) {
		return false
	}
	free := slices.DeleteFunc(p.choices(l), func(text image.Rectangle) bool {
		return !text.In(p.frame) || p.taken.meets(text.Inset(-clearance))
	})
	if len(free) == 0 {
		return false
	}
	clearOfDots := slices.IndexFunc(free, func(text image.Rectangle) bool { return !p.wanted.meets(text) })
	l.text = free[max(clearOfDots, 0)]
	p.taken.add(l.text)
	p.taken.add(dot)
	return true
}

// choices returns the places that a label's name may take, the best first.
func (p *placer) choices(l *label) []image.Rectangle {
	l.measure()
	size := l.font(p.size).Size
	width := int(math.Ceil(l.width*size + 2*scene.HaloWidth))
	height := int(math.Ceil(size + 2*scene.HaloWidth))
	centred := image.Rect(0, 0, width, height).Add(l.at.Sub(image.Pt(width/2, height/2)))

	var steps []image.Point
	if radius := l.dotBox(p.size).Dx() / 2; radius > 0 {
		across := (width+1)/2 + radius
		down := (height+1)/2 + radius
		steps = []image.Point{{across, 0}, {-across, 0}, {0, -down}, {0, down}}
	} else {
		steps = []image.Point{{}, {0, -height}, {0, height}, {-width, 0}, {width, 0}}
	}
	if l.Kind == Region {
		steps = steps[:1] // Moved, its name would seem to be the next region's.
	}
	if l.Kind == Class {
		centred = centred.Add(shiftInto(centred, p.frame))
	}
	choices := make([]image.Rectangle, len(steps))
	for i, step := range steps {
		choices[i] = centred.Add(step)
	}
	return choices
}

// shiftInto returns the least step that brings a box within a frame.
func shiftInto(box, frame image.Rectangle) image.Point {
	return image.Pt(
		max(frame.Min.X-box.Min.X, 0)+min(frame.Max.X-box.Max.X, 0),
		max(frame.Min.Y-box.Min.Y, 0)+min(frame.Max.Y-box.Max.Y, 0),
	)
}

func (l label) font(size float64) scene.Font {
	return scene.Font{Size: manners[l.Kind].size * size, Bold: manners[l.Kind].bold}
}

// dotBox returns the room that a label's dot takes with its halo, which is empty if it has no dot.
func (l label) dotBox(size float64) image.Rectangle {
	radius := manners[l.Kind].dot * size
	if radius == 0 {
		return image.Rectangle{}
	}
	return image.Rectangle{Min: l.at, Max: l.at}.Inset(-int(math.Ceil(radius + dotHaloWidth)))
}

// inkBox returns what a label may ink. The accents and tails of some scripts reach beyond the room of their name.
func (l label) inkBox(size float64) image.Rectangle {
	return l.text.Union(l.dotBox(size)).Inset(-int(size / 2))
}

// indexSquare is the width of the squares of a boxIndex, in screen pixels.
const indexSquare = 128

// A boxIndex lists, for each square of a grid, the boxes that touch it.
type boxIndex map[image.Point][]image.Rectangle

func (index boxIndex) add(box image.Rectangle) {
	for square := range squares(box) {
		index[square] = append(index[square], box)
	}
}

func (index boxIndex) meets(box image.Rectangle) bool {
	for square := range squares(box) {
		if slices.ContainsFunc(index[square], box.Overlaps) {
			return true
		}
	}
	return false
}

// squares yields the squares of the grid that a box touches, and none if it is empty.
func squares(box image.Rectangle) iter.Seq[image.Point] {
	return func(yield func(image.Point) bool) {
		if box.Empty() {
			return
		}
		for y := box.Min.Y / indexSquare; y <= box.Max.Y/indexSquare; y++ {
			for x := box.Min.X / indexSquare; x <= box.Max.X/indexSquare; x++ {
				if !yield(image.Pt(x, y)) {
					return
				}
			}
		}
	}
}
