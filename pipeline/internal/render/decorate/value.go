package decorate

// This file describes and lays out the legend of a value, such as a share or a mean.

import (
	"cmp"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
	"github.com/densitile/densitile/pipeline/internal/render/valuemap"
)

// A ValueSubject is what a legend describes of a value.
type ValueSubject struct {
	Map      *valuemap.Map
	Quantity Quantity
	// Count says what the count that fades a bin is, such as "count per hexagon".
	Count string
}

// A Value is what a legend has beside its scale when the bins show a value.
type Value struct {
	// Name is the value as it is written, such as "mean:fare".
	Name string `json:"name"`
	// Low and High say what the ends of the ramp mean, if their numbers do not.
	Low  string `json:"low,omitempty"`
	High string `json:"high,omitempty"`
	// Fade has the opacities of a few counts, and is empty if no bin is faded. FadeQuantity says what those counts are.
	Fade         []Example `json:"fade"`
	FadeQuantity string    `json:"fadeQuantity"`
}

// addValue describes a value as one class with a ramp.
func (l *Legend) addValue(s *Subject) {
	m := s.Value.Map
	l.Title = cmp.Or(s.Spec.Legend.Title, s.Value.Quantity.Name)
	l.Quantity = s.Value.Quantity.Name
	l.Summed = true
	l.Value = &Value{Name: m.Formula.Text, Fade: []Example{}, FadeQuantity: s.Value.Count}
	l.Value.Low, l.Value.High = m.Formula.Poles()
	hasNoScale := s.Classes.Total() == 0 && s.Times.Hold == nil && s.Times.Since == nil
	if len(s.Classes.Classes) == 0 || hasNoScale {
		return
	}

	all := Class{Name: dtile.Everything, Label: dtile.Everything, Color: m.Ramp.At(1), Total: s.Classes.Total()}
	all.Values = s.Classes.Summed().Classes[0].Values
	l.Scale = &Scale{Type: m.Scale.Curve, Lo: m.Scale.Lo, Hi: m.Scale.Hi, Ticks: s.valueTicks()}
	for i := range rampStops {
		position := float64(i) / (rampStops - 1)
		l.Scale.Stops = append(l.Scale.Stops, m.Scale.ValueAt(position))
		all.Ramp = append(all.Ramp, m.Ramp.At(position))
	}
	l.Classes = []Class{all}

	for _, count := range m.FadeExamples(s.Times.Hold != nil) {
		example := Example{Value: count, Label: numfmt.Format{}.Text(count), Opacity: m.Fade.Opacity(count)}
		if count == m.Fade.Full {
			example.Label += "+"
		}
		l.Value.Fade = append(l.Value.Fade, example)
	}
	l.addValueNotes(s)
}

// valueTicks marks an end beyond which values are drawn alike. A trailing + would be odd beside a sign.
func (s *Subject) valueTicks() []Tick {
	const precision = 1e-6 // of a label, as a share of the scale
	m := s.Value.Map
	var ticks []Tick
	for _, v := range m.Scale.Ticks(s.Value.Quantity.Whole) {
		label := m.Formula.Label(v, precision*(m.Scale.Hi-m.Scale.Lo), s.Spec.Legend.Format)
		ticks = append(ticks, Tick{Value: v, Label: label, Position: m.Scale.Position(v)})
	}
	clipsLow, clipsHigh := m.Clips(s.Times.Hold != nil)
	if first := &ticks[0]; clipsLow {
		first.Label = "≤" + first.Label
	}
	if last := &ticks[len(ticks)-1]; clipsHigh {
		last.Label = "≥" + last.Label
	}
	return ticks
}

func (l *Legend) addValueNotes(s *Subject) {
	m := s.Value.Map
	l.Notes = append(l.Notes, s.Classes.Narrowed...) // A value has no key, which would show what is left.
	l.Note = m.Formula.Note()
	if l.Note != "" {
		l.Notes = append(l.Notes, l.Note)
	}
	if m.Scale.Curve != "linear" {
		l.Notes = append(l.Notes, m.Scale.Curve+" scale")
	}
	if m.Fade.Least > 0 {
		l.Notes = append(l.Notes, "not drawn below "+numfmt.Format{}.Text(m.Fade.Least)+" ("+s.Value.Count+")")
	}
	if s.Outside > 0 {
		l.Notes = append(l.Notes, outsideNote(s))
	}
}

// addValueHeading names the value, on as many lines as that takes, and says what the ends of its ramp mean.
func (s *sheet) addValueHeading() {
	const gapBelow = 3
	s.width = maxLabelWidth
	for _, line := range wrap(titleFont, s.legend.Title, s.width) {
		s.addRow(titleFont, s.theme.text, line)
	}
	if s.legend.Title != s.legend.Quantity {
		s.addRow(smallFont, s.theme.quiet, s.legend.Quantity)
	}
	s.y += gapBelow
}

// addPoles writes over the two ends of a ramp what they mean.
func (s *sheet) addPoles() {
	const gutter = 12
	value := s.legend.Value
	if value.Low == "" {
		return
	}
	room := (s.width - gutter) / 2
	text := scene.Text{Font: smallFont, X: legendPadding, Y: s.y + rowHeight/2 - 1, Ink: s.theme.quiet}
	text.Words = smallFont.Fit(value.Low, room)
	s.addText(text)
	text.Words = smallFont.Fit(value.High, room)
	text.X += math.Floor(s.width)
	text.Anchor = scene.End
	s.addText(text)
	s.y += rowHeight
}

// addFade shows the ramp at the opacity of each of a few counts.
func (s *sheet) addFade() {
	const width, height, gapAfter, gutter = 36, 10, 5, 14
	s.addHeading("faded by " + s.legend.Value.FadeQuantity)
	x := float64(legendPadding)
	for _, example := range s.legend.Value.Fade {
		ramp := slices.Clone(s.legend.Classes[0].Ramp)
		for i, ink := range ramp {
			ramp[i] = ink.Times(example.Opacity)
		}
		s.scene.Add(scene.Gradient{X: x, Y: s.y + (rowHeight-height)/2 - 1, Width: width, Height: height, Ramp: ramp})
		s.addLabel(smallFont, x+width+gapAfter, s.y+rowHeight/2-1, example.Label)
		x += math.Ceil(width + gapAfter + smallFont.Width(example.Label) + gutter)
	}
	s.y += rowHeight
}
