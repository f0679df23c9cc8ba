package decorate

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// A Clock says, above the panels of a page, what time they show. Its height is the same in every frame.
type Clock struct {
	// Range is the time that is shown, in words.
	Range string
	// Counts has the total of each frame of an animation, and is nil for a still figure.
	Counts []float64
	// Frame is the index of the one that is shown.
	Frame int
	// From and To are the ends of the time that all the frames span.
	From, To string
}

// scene lays the clock out in a width. An animation's has a bar for each frame, of which the current one stands out.
func (c *Clock) scene(t theme, width float64) *scene.Scene {
	const barsHeight, leastBar, cursorHeight, leastPitchWithGap = 28, 1, 3, 4
	s := &scene.Scene{Height: rowHeight}
	dates := scene.Text{Font: titleFont, Y: rowHeight / 2, Words: titleFont.Fit(c.Range, width), Ink: t.text}
	s.Add(dates)
	if c.Counts == nil {
		return s
	}
	total := scene.Text{Font: labelFont, X: width, Y: dates.Y, Anchor: scene.End, Ink: t.quiet}
	total.Words = numfmt.Format{}.Text(c.Counts[c.Frame]) + " in this frame"
	if endsBefore(dates, total) {
		s.Add(total)
	}

	base := s.Height + tickLength + barsHeight
	most := max(slices.Max(c.Counts), math.SmallestNonzeroFloat64)
	pitch := width / float64(len(c.Counts))
	barWidth := pitch
	if pitch >= leastPitchWithGap {
		barWidth -= ruleWidth
	}
	for frame, count := range c.Counts {
		height := max(barsHeight*(count/most), leastBar)
		bar := scene.Swatch{X: float64(frame) * pitch, Y: base - height, Width: barWidth, Height: height, Ink: t.rule}
		if frame == c.Frame {
			bar.Ink = t.text
			s.Add(scene.Rect(bar.X, base+ruleWidth, max(barWidth, cursorHeight), cursorHeight, t.text))
		}
		s.Add(bar)
	}

	y := base + tickLength + rowHeight/2
	for _, end := range dropCrowded([]scene.Text{
		{Font: smallFont, Y: y, Words: c.From, Ink: t.quiet},
		{Font: smallFont, X: width, Y: y, Anchor: scene.End, Words: c.To, Ink: t.quiet},
	}) {
		s.Add(end)
	}
	s.Height = y + rowHeight/2
	return s
}
