package decorate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// A Subject is what a legend describes: the very objects that draw the tiles.
type Subject struct {
	Spec     *grammar.Spec
	Classes  *buffer.Selection
	Scale    *scale.Scale
	Assembly assemble.Assembly
	Contours *Contours         // or nil
	Texture  *assemble.Texture // or nil
	// Quantity says what a value is, such as "count per hexagon".
	Quantity string
	// Whole is true if every value is a whole number.
	Whole bool
}

const (
	// rampStops is the number of colours along a continuous ramp.
	rampStops = 33
	// squareCells is the number of colours along a side of the square that shows how classes mix.
	squareCells = 12
	// nearlyEmpty is the share of the scale's top at which a ramp starts, since an empty bin has no ink.
	nearlyEmpty = 1e-12
)

// NewLegend describes a layer at one zoom.
func NewLegend(s Subject) *Legend {
	compose := &s.Spec.Compose
	assembly := compose.Assembly()
	backdrop := Backdrop(s.Spec)
	dark := isDark(backdrop)
	l := &Legend{
		Title:      cmp.Or(s.Spec.Legend.Title, s.Classes.Attribute),
		Mix:        assembly.Name,
		Dark:       dark,
		Light:      !dark && assemble.TraitsOf(compose).Backdrop != assemble.AnyBackdrop,
		Summed:     assembly.SumsClasses,
		Frames:     assembly.Frames,
		Quantity:   s.Quantity,
		Classes:    []Class{}, // In JSON it is a list even if it is empty.
		background: backdrop,
	}
	if compose.Animated() {
		l.Interval = compose.Interval
	}
	if len(s.Classes.Classes) == 0 {
		return l
	}

	parts := s.Assembly.Legend()
	l.Note = parts.Note
	l.addKey(&s, parts.Angles)
	if s.Scale.Hi > 0 {
		l.addScale(&s, parts)
	}
	if s.Contours != nil {
		l.addContours(&s)
	}
	if s.Texture != nil {
		l.addTexture(s.Texture, compose.Texture.Pattern)
	}
	return l
}

// Backdrop returns the opaque colour behind a style in legends and figures: its
// background over white, or over black if its assembly asks for that.
func Backdrop(spec *grammar.Spec) paint.Color {
	page := paint.RGB(0xffffff)
	if assemble.TraitsOf(&spec.Compose).Backdrop == assemble.DarkBackdrop {
		page = paint.RGB(0x000000)
	}
	return paint.Of(spec.Background).Over(page)
}

func (l *Legend) addKey(s *Subject, withAngles bool) {
	for _, class := range s.Classes.Classes {
		entry := Class{
			Name:   class.Name,
			Label:  class.Label,
			Color:  class.Color1,
			Values: class.Values,
			Total:  class.Total,
		}
		if withAngles {
			entry.Angle = new(class.Angle)
		}
		l.Classes = append(l.Classes, entry)
	}
}

// addScale adds the parts that the assembly asks for to show values.
func (l *Legend) addScale(s *Subject, parts assemble.LegendParts) {
	if parts.Shade != nil {
		l.addRamps(s, parts.Shade)
	}
	if parts.Mix != nil && len(l.Classes) >= 2 {
		l.addSquare(parts.Mix)
	}
	if parts.Sizes != nil {
		l.addSizes(s, parts.Sizes)
	}
	if parts.Glyph != nil {
		l.glyph = parts.Glyph(l.totals())
	}
	if parts.Dot != nil {
		l.Dot = new(s.example(parts.Dot.Value))
		l.Dot.Size = parts.Dot.Size
		l.glyph = []paint.Mark{parts.Dot.Mark}
	}
}

func (l *Legend) totals() []float64 {
	totals := make([]float64, len(l.Classes))
	for i, class := range l.Classes {
		totals[i] = class.Total
	}
	return totals
}

// example returns a value with its label.
func (s *Subject) example(value float64) Example {
	return Example{Value: value, Label: s.Spec.Legend.Format.Text(value)}
}

func (l *Legend) addRamps(s *Subject, shade func(class int, value float64) paint.Color) {
	l.Scale = s.legendScale()
	least := s.Scale.Hi * nearlyEmpty
	for class := range l.Classes {
		ramp := make(paint.Ramp, len(l.Scale.Stops))
		for i, value := range l.Scale.Stops {
			ramp[i] = shade(class, max(value, least))
		}
		l.Classes[class].Ramp = ramp
	}
}

// addSquare mixes the first two classes, at values from the stops of the ramps.
func (l *Legend) addSquare(mix func(values []float64) paint.Color) {
	stops := l.Scale.Stops
	var side [squareCells]float64 // The first is 0, to show the other class alone.
	for i := 1; i < squareCells; i++ {
		side[i] = stops[i*(len(stops)-1)/(squareCells-1)]
	}
	values := make([]float64, len(l.Classes))
	for _, second := range slices.Backward(side[:]) {
		row := make([]paint.Color, squareCells)
		for column, first := range side {
			values[0] = first
			values[1] = second
			row[column] = mix(values)
		}
		l.Square = append(l.Square, row)
	}
}

func (l *Legend) addSizes(s *Subject, sizes *assemble.Sizes) {
	var examples []Example
	if sizes.Shares != nil {
		for _, share := range sizes.Shares {
			examples = append(examples, Example{Value: share, Label: fmt.Sprintf("%.0f%%", 100*share)})
		}
	} else {
		for _, value := range s.roundValues(sizes.Positions...) {
			examples = append(examples, s.example(value))
		}
	}
	for i := range examples {
		examples[i].Size = sizes.Size(examples[i].Value)
	}
	if sizes.Clamped {
		examples[len(examples)-1].Label += s.orMore()
	}
	l.Sizes = &Sizes{Of: sizes.Of, Examples: examples, shares: sizes.Shares != nil}
}

func (l *Legend) addContours(s *Subject) {
	l.lineWidth = s.Contours.Width
	for i, level := range s.Contours.Levels {
		line := s.example(level)
		line.Opacity = s.Contours.Opacities[i]
		l.Contours = append(l.Contours, line)
	}
	if s.Contours.Fill > 0 {
		l.Fill = new(s.example(s.Contours.Fill))
		l.Fill.Opacity = fillOpacity
	}
}

func (l *Legend) addTexture(t *assemble.Texture, pattern string) {
	l.Texture = &Texture{By: t.Classes.Attribute, Pattern: pattern}
	for _, class := range t.Classes.Classes {
		value := TextureValue{Value: class.Label}
		if t.Lines {
			value.Angle = new(t.Angle(class.Rank))
		} else {
			value.Opacity = new(t.Opacity(class.Rank))
		}
		l.Texture.Values = append(l.Texture.Values, value)
	}
}
