package decorate

import (
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// All lengths in the layout of legends, pages, axes and charts are in screen pixels.
const (
	rowHeight  = 18 // of a line of text
	tickLength = 4
	ruleWidth  = 1 // of frames and ticks
)

var (
	titleFont = scene.Font{Size: 13, Bold: true}
	labelFont = scene.Font{Size: 12}
	smallFont = scene.Font{Size: 11}
)

// A theme is the inks that can be read on one backdrop, from the strongest to the faintest.
type theme struct {
	text  paint.Color // titles and labels
	quiet paint.Color // headings, totals and ticks
	rule  paint.Color // frames
}

var (
	lightTheme = theme{text: paint.RGB(0x1b2430), quiet: paint.RGB(0x5b6675), rule: paint.RGB(0xb4bcc6)}
	darkTheme  = theme{text: paint.RGB(0xe8ecf1), quiet: paint.RGB(0xa5afbd), rule: paint.RGB(0x5b6675)}
)

func themeOn(backdrop paint.Color) theme {
	if isDark(backdrop) {
		return darkTheme
	}
	return lightTheme
}

// LabelInks returns the colours of a style's landmarks, and of the halo that lets them be read on any ink.
func LabelInks(landmarks *grammar.Landmarks, backdrop paint.Color) (ink, halo paint.Color) {
	const haloOpacity = 0.88
	ink = themeOn(backdrop).text
	if landmarks.Color != nil {
		ink = paint.Of(*landmarks.Color)
	}
	switch {
	case landmarks.Halo != nil:
		return ink, paint.Of(*landmarks.Halo)
	case isDark(ink):
		return ink, paint.RGB(0xffffff).Times(haloOpacity)
	default:
		return ink, paint.RGB(0x10141a).Times(haloOpacity)
	}
}

// isDark reports whether light text reads better than dark text on an opaque colour.
func isDark(c paint.Color) bool {
	luma := 0.3*c.R + 0.6*c.G + 0.1*c.B
	return luma < 0.45
}

// An area is a rectangle of a scene, by its top left corner and its size.
type area struct {
	x, y, width, height float64
}

func (a area) right() float64  { return a.x + a.width }
func (a area) bottom() float64 { return a.y + a.height }

// addFrame draws a rule just outside an area.
func (t theme) addFrame(s *scene.Scene, inside area) {
	left := inside.x - ruleWidth
	width := inside.width + 2*ruleWidth
	s.Add(
		scene.Rect(left, inside.y-ruleWidth, width, ruleWidth, t.rule),
		scene.Rect(left, inside.bottom(), width, ruleWidth, t.rule),
		scene.Rect(left, inside.y, ruleWidth, inside.height, t.rule),
		scene.Rect(inside.right(), inside.y, ruleWidth, inside.height, t.rule),
	)
}

// dropCrowded thins a row of labels, given from left to right, until none runs
// into another. It always keeps the last, which says where a scale ends.
func dropCrowded(labels []scene.Text) []scene.Text {
	if len(labels) == 0 {
		return nil
	}
	last := labels[len(labels)-1]
	var kept []scene.Text
	for _, label := range labels[:len(labels)-1] {
		clearOfPrevious := len(kept) == 0 || endsBefore(kept[len(kept)-1], label)
		if clearOfPrevious && endsBefore(label, last) {
			kept = append(kept, label)
		}
	}
	return append(kept, last)
}

// endsBefore reports whether there is a gap between one label and another to its right.
func endsBefore(first, second scene.Text) bool {
	const gap = 3
	_, end := first.Span()
	start, _ := second.Span()
	return end+gap <= start
}
