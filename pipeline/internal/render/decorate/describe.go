package decorate

import (
	"cmp"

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
	Contours *Contours
	Texture  *assemble.Texture
	Quantity string
	// Whole is true if every value is a whole number.
	Whole bool
}

const (
	rampStops   = 33
	squareCells = 12
)

// NewLegend describes a layer at one zoom.
func NewLegend(s Subject) *Legend {
	compose := &s.Spec.Compose
	l := &Legend{
		Title: cmp.Or(s.Spec.Legend.Title, s.Classes.Attribute), Mix: compose.Mix, Quantity: s.Quantity,
		Classes: []Class{}, background: Backdrop(s.Spec),
	}
	l.Dark = isDark(l.background)
	if compose.Mix == "time" {
		l.Interval = compose.Interval
	}
	for _, c := range s.Classes.Classes {
		entry := Class{Name: c.Name, Label: c.Label, Color: c.Color1, Values: c.Values, Total: c.Total}
		if compose.Mix == "hatching" {
			entry.Angle = &c.Angle
		}
		l.Classes = append(l.Classes, entry)
	}
	if len(l.Classes) == 0 {
		return l
	}
	if s.Scale.Hi > 0 {
		l.describeAssembly(&s)
	}
	if s.Contours != nil {
		l.describeContours(&s)
	}
	if s.Texture != nil {
		l.describeTexture(s.Texture, compose.Texture.Pattern)
	}
	if compose.Mix == "sample" {
		l.Note = "real points, sampled to keep outliers"
	}
	return l
}

func (l *Legend) describeTexture(t *assemble.Texture, pattern string) {
	l.Texture = &Texture{By: t.Classes.Attribute, Pattern: pattern}
	for _, c := range t.Classes.Classes {
		value := TextureValue{Value: c.Label, Opacity: new(t.Opacity(c.Rank))}
		if t.Lines {
			value = TextureValue{Value: c.Label, Angle: new(t.Angle(c.Rank))}
		}
		l.Texture.Values = append(l.Texture.Values, value)
	}
}

func (l *Legend) describeAssembly(s *Subject) {
	switch a := s.Assembly.(type) {
	case *assemble.Dots:
		l.Dot, l.glyph = new(s.sample(a.Unit, float64(a.Compose.Size))), []paint.Mark{a.Dot(l.Classes[0].Color)}
	case *assemble.Glyphs:
		l.describeGlyph(s, a)
	case *assemble.Stripes:
		l.describeStripes(s, a)
	case assemble.Mix:
		l.describeRamps(s, a)
		l.describeSquare(s, a)
	case assemble.Shaded:
		l.describeRamps(s, a)
	}
}

func (s *Subject) sample(value, size float64) Sample {
	return Sample{Value: value, Label: s.Spec.Legend.Format.Text(value), Size: size}
}

func (l *Legend) describeRamps(s *Subject, shaded assemble.Shaded) {
	l.Scale = s.ramp()
	for c := range l.Classes {
		for _, v := range l.Scale.Stops {
			// An empty bin has no ink, so the ramp starts just above it.
			l.Classes[c].Ramp = append(l.Classes[c].Ramp, shaded.Shade(c, max(v, s.Scale.Hi*1e-12)))
		}
	}
}

func (l *Legend) describeSquare(s *Subject, mix assemble.Mix) {
	if len(l.Classes) < 2 {
		return
	}
	value := func(i int) float64 {
		if i == 0 {
			return 0
		}
		return l.Scale.Stops[i*(len(l.Scale.Stops)-1)/(squareCells-1)]
	}
	values := make([]float64, len(s.Classes.Classes))
	for row := range squareCells {
		var colors []paint.Color
		for column := range squareCells {
			values[0], values[1] = value(column), value(squareCells-1-row)
			colors = append(colors, mix.Color(values))
		}
		l.Square = append(l.Square, colors)
	}
}

func (l *Legend) describeGlyph(s *Subject, g *assemble.Glyphs) {
	l.Sizes = &Sizes{Of: "radius"}
	if g.Compose.GlyphSpec.Template == "bars" {
		l.Sizes.Of = "height"
	}
	for _, v := range s.roundValues(0.12, 0.5) {
		l.Sizes.Samples = append(l.Sizes.Samples, s.sample(v, g.Extent(v)))
	}
	l.Sizes.Samples[len(l.Sizes.Samples)-1].Label += s.orMore()
	// A glyph of the whole dataset shows which class lies where.
	values, most := make([]float64, len(l.Classes)), 0.0
	for _, c := range l.Classes {
		if assemble.ScalesTotals(g.Compose) {
			most += c.Total
		} else {
			most = max(most, c.Total)
		}
	}
	for c, class := range l.Classes {
		values[c] = s.Scale.Hi * class.Total / most
	}
	l.glyph = g.Marks(values)
}

func (l *Legend) describeStripes(s *Subject, stripes *assemble.Stripes) {
	if stripes.Compose.ColProp {
		l.describeRamps(s, stripes)
	}
	switch prop := stripes.Compose.WidthProp; {
	case prop.Word != "":
		l.Sizes = &Sizes{Of: "width", shares: true, Samples: []Sample{
			{Value: 0.1, Label: "10%", Size: 0.1 * stripes.Period()},
			{Value: 0.25, Label: "25%", Size: 0.25 * stripes.Period()},
			{Value: 0.5, Label: "50%", Size: 0.5 * stripes.Period()},
		}}
	case prop.Number > 0:
		l.Sizes = &Sizes{Of: "width"}
		for _, v := range s.roundValues(0.2, 0.5) {
			l.Sizes.Samples = append(l.Sizes.Samples, s.sample(v, stripes.Width(v, 0)*stripes.Period()))
		}
	}
}

func (l *Legend) describeContours(s *Subject) {
	l.lineWidth = s.Contours.Width
	for i, level := range s.Contours.Levels {
		sample := s.sample(level, 0)
		sample.Opacity = s.Contours.Strengths[i]
		l.Contours = append(l.Contours, sample)
	}
	if s.Contours.Fill > 0 {
		l.Fill = new(s.sample(s.Contours.Fill, 0))
		l.Fill.Opacity = fillOpacity
	}
}

// Backdrop returns the opaque colour behind a style in legends and figures: its
// background over white, or over black if its classes are lights that add up.
func Backdrop(spec *grammar.Spec) paint.Color {
	page := paint.RGB(0xffffff)
	if spec.Compose.Mix == "blend" && spec.Compose.Mixing == "additive" {
		page = paint.RGB(0x000000)
	}
	return paint.Of(spec.Background).Over(page)
}
