package decorate

import (
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

var headlineFont = scene.Font{Size: 18, Bold: true}

const (
	headlineHeight = 24 // of a line
	creditHeight   = 15
	captionGap     = 8 // between the panels and what is above or below them
)

// header lays out the page's title, on as many lines as it needs in a width,
// and under that the clock, between the left and the right of the pictures.
func (p *Page) header(width, left, right float64) *scene.Scene {
	s := new(scene.Scene)
	for _, line := range headlineFont.Wrap(p.Title, width) {
		s.Add(scene.Text{Font: headlineFont, Y: s.Height + headlineHeight/2, Words: line, Ink: themeOn(p.Backdrop).text})
		s.Height += headlineHeight
	}
	if p.Clock != nil {
		clock := p.Clock.scene(themeOn(p.Backdrop), right-left)
		s.Place(clock, left, s.Height)
		s.Height += clock.Height
	}
	if s.Height > 0 {
		s.Height += captionGap
	}
	return s
}

// footer lays out what lies under panels that are width wide together: the scale
// bar at the left, and the credit at the right, or under the bar if it needs the room.
func (p *Page) footer(width, pictureWidth float64) *scene.Scene {
	ink := themeOn(p.Backdrop).quiet
	s := new(scene.Scene)
	creditTop := float64(captionGap)
	if p.Ground != nil {
		bar := newScaleBar(*p.Ground, pictureWidth).scene(ink)
		if bar.Width <= width {
			s.Place(bar, 0, captionGap)
			s.Height = captionGap + bar.Height
		}
		if bar.Width+panelGap+smallFont.Width(p.Credit) > width {
			creditTop = max(creditTop, s.Height)
		}
	}
	for i, line := range smallFont.Wrap(p.Credit, width) {
		top := creditTop + float64(i)*creditHeight
		s.Add(scene.Text{Font: smallFont, X: width, Y: top + rowHeight/2, Anchor: scene.End, Words: line, Ink: ink})
		s.Height = top + rowHeight
	}
	return s
}
