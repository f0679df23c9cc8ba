package decorate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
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
	Value    *ValueSubject     // or nil
	Quantity Quantity
	// Unit is that of the totals if they are plain lengths, such as "km".
	Unit string
	// BinNote says how the bins come about, if that needs saying.
	BinNote string
	// HasSmallBins is true if some bins that are not regions may be smaller than the usual one.
	HasSmallBins bool
	// Regions has a bin for each region, if the bins are those and hold glyphs. Outside is the count that lies in none.
	Regions *rebin.Bins
	Outside float64
	Times   Times
}

// A Quantity says what the values that are drawn mean.
type Quantity struct {
	// Name is such as "count per hexagon".
	Name string
	// PerValue is how much of that a value of 1 is. Every number in a legend is multiplied by it.
	PerValue float64
	// Whole is true if every amount is a whole number.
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
		Light:      !dark && assemble.TraitsOf(s.Spec).Backdrop != assemble.AnyBackdrop,
		Summed:     assembly.SumsClasses,
		Frames:     assembly.Frames,
		Quantity:   s.Quantity.Name,
		Unit:       s.Unit,
		Outside:    s.Outside,
		Classes:    []Class{}, // In JSON it is a list even if it is empty.
		background: backdrop,
	}
	if compose.Animated() {
		l.Interval = compose.Interval
	}
	if s.Value != nil {
		l.addValue(&s)
	} else if len(s.Classes.Classes) > 0 {
		l.addClasses(&s)
	}
	if s.BinNote != "" && len(l.Classes) > 0 {
		l.Notes = append(l.Notes, s.BinNote)
	}
	l.addTimes(s.Times)
	if s.Texture != nil && len(l.Classes) > 0 {
		l.addTexture(s.Texture, compose.Texture.Pattern)
	}
	return l
}

// addClasses adds the key, and what the assembly and the contours need.
func (l *Legend) addClasses(s *Subject) {
	parts := s.Assembly.Legend()
	l.addKey(s, parts)
	if s.Scale.Hi > 0 {
		l.addScale(s, parts)
	}
	l.addNotes(s, parts)
	if parts.Glyph != nil && s.Scale.Hi > 0 && slices.Max(l.totals()) > 0 {
		l.addGlyph(s, parts.Glyph, parts.Sizes != nil)
	}
	if parts.Bands != nil {
		l.addBands(parts.Bands)
	}
	if parts.Overlap != nil && len(l.Classes) >= 2 {
		l.addOverlap(parts.Overlap)
	}
	if s.Contours != nil {
		l.addContours(s)
	}
}

// IsDark reports whether a style is meant for dark ground.
func IsDark(spec *grammar.Spec) bool { return isDark(Backdrop(spec)) }

// Backdrop returns the opaque colour behind a style in legends and figures: its
// background over white, or over dark ground if the style or its assembly asks for that.
func Backdrop(spec *grammar.Spec) paint.Color {
	page := paint.RGB(0xffffff)
	if assemble.TraitsOf(spec).Backdrop == assemble.DarkBackdrop {
		page = paint.RGB(0x000000)
	} else if spec.OnDarkGround {
		page = paint.RGB(0x0b0d17)
	}
	return paint.Of(spec.Background).Over(page)
}

func (l *Legend) addKey(s *Subject, parts assemble.LegendParts) {
	for _, class := range s.Classes.Classes {
		entry := Class{
			Name:   class.Name,
			Label:  class.Label,
			Color:  class.Color1,
			Values: class.Values,
			Total:  class.Total,
		}
		if parts.KeyInk != nil {
			entry.Color = *parts.KeyInk
		}
		if parts.Angles {
			entry.Angle = new(class.Angle)
		}
		l.Classes = append(l.Classes, entry)
	}
}

// addScale adds the parts that the assembly asks for to show values.
func (l *Legend) addScale(s *Subject, parts assemble.LegendParts) {
	switch {
	case s.Scale.IsPerClass():
		l.addOwnScales(s, parts)
	case parts.Shade != nil:
		l.addRamps(s, parts.Shade)
	}
	if parts.Mix != nil && len(l.Classes) >= 2 {
		l.addSquare(parts.Mix)
	}
	if parts.Sizes != nil && (parts.Sizes.Shares != nil || !s.Scale.IsPerClass()) {
		l.Sizes = s.sizes(0, themeOn(l.background).quiet, parts.Sizes)
	}
	if parts.Dot != nil {
		l.Dot = new(s.example(parts.Dot.Value))
		l.Dot.Size = parts.Dot.Size
		l.dot = parts.Dot.Mark
		if parts.Dot.PaleOpacity > 0 {
			l.PaleDot = &Example{Value: l.Dot.Value, Label: "under " + l.Dot.Label, Opacity: parts.Dot.PaleOpacity}
		}
		if s.Spec.Rebin.Aggregation != "sum" { // Then the dots of a bin add up to something other than points.
			l.Dot.Label += " (" + l.Quantity + ")"
		}
	}
}

func (l *Legend) totals() []float64 {
	totals := make([]float64, len(l.Classes))
	for i, class := range l.Classes {
		totals[i] = class.Total
	}
	return totals
}

// example returns the amount that a value means, with its label.
func (s *Subject) example(value float64) Example { return s.exampleOf(s.Quantity, value) }

func (s *Subject) exampleOf(q Quantity, value float64) Example {
	amount := value * q.PerValue
	return Example{Value: amount, Label: s.Spec.Legend.Format.Text(amount)}
}

func (l *Legend) addRamps(s *Subject, shade func(class int, value float64) paint.Color) {
	l.Scale = s.legendScale()
	for class := range l.Classes {
		l.Classes[class].Ramp = s.ramp(class, l.Scale, shade)
	}
}

// ramp returns a class's colour at each of some stops.
func (s *Subject) ramp(class int, stops *Scale, shade func(class int, value float64) paint.Color) paint.Ramp {
	least := s.Scale.Hi * nearlyEmpty
	ramp := make(paint.Ramp, len(stops.values))
	for i, value := range stops.values {
		ramp[i] = shade(class, max(value, least))
	}
	return ramp
}

// addSquare mixes the first two classes, at values from the stops of their ramps.
func (l *Legend) addSquare(mix func(values []float64) paint.Color) {
	var sides [2][squareCells]float64 // Each starts with 0, to show the other class alone.
	for class := range sides {
		stops := cmp.Or(l.Classes[class].Scale, l.Scale)
		for i := 1; i < squareCells && stops != nil; i++ {
			sides[class][i] = stops.values[i*(len(stops.values)-1)/(squareCells-1)]
		}
	}
	values := make([]float64, len(l.Classes))
	for _, second := range slices.Backward(sides[1][:]) {
		row := make([]paint.Color, squareCells)
		for column, first := range sides[0] {
			values[0] = first
			values[1] = second
			row[column] = mix(values)
		}
		l.Square = append(l.Square, row)
	}
}

// sizes returns examples of a class's marks. Any that are whole glyphs are in an ink.
func (s *Subject) sizes(class int, ink paint.Color, sizes *assemble.Sizes) *Sizes {
	shown := &Sizes{Of: sizes.Of, shares: sizes.Shares != nil}
	for _, share := range sizes.Shares {
		example := Example{Value: share, Label: fmt.Sprintf("%.0f%%", 100*share), Size: sizes.Size(class, share)}
		shown.Examples = append(shown.Examples, example)
	}
	if shown.shares {
		return shown
	}
	values := s.roundValues(sizes.Positions...)
	if sizes.ByScale && s.Scale.Least > 0 && s.Scale.Least < values[0] {
		values = slices.Insert(values, 0, s.Scale.Least)
	}
	for _, value := range values {
		example := s.example(value)
		example.Size = sizes.Size(class, value)
		if sizes.Clamped {
			example.Label = s.endLabel(value)
		}
		if sizes.Sample != nil {
			example.Marks = sizes.Sample(class, value, ink)
		}
		shown.Examples = append(shown.Examples, example)
	}
	return shown
}

func (l *Legend) addContours(s *Subject) {
	l.lineWidth = s.Contours.Width
	l.ContourQuantity = s.Contours.Quantity.Name
	if s.Contours.own == nil {
		l.Contours, l.Fill = s.contourExamples(s.Contours)
	}
	for class, own := range s.Contours.own {
		l.Classes[class].Contours, l.Classes[class].Fill = s.contourExamples(own)
	}
}

// contourExamples returns the levels of some lines, and that above which they are filled, if any.
func (s *Subject) contourExamples(contours *Contours) (lines []Example, fill *Example) {
	quantity := s.Contours.Quantity
	for i, level := range contours.Levels {
		line := s.exampleOf(quantity, level)
		line.Opacity = contours.Opacities[i]
		lines = append(lines, line)
	}
	if contours.Fill > 0 {
		fill = new(s.exampleOf(quantity, contours.Fill))
		fill.Opacity = fillOpacity
	}
	return lines, fill
}

// addBands gives the classes ramps of equal steps, with a tick where each starts.
func (l *Legend) addBands(bands *assemble.Bands) {
	l.Quantity = bands.Quantity
	l.Scale = &Scale{Type: "bands", Hi: 1, Stepped: true}
	edges := slices.Concat([]float64{0}, bands.Breaks, []float64{1})
	starts := edges[:len(edges)-1]
	for band, start := range starts {
		tick := Tick{Value: start, Label: fmt.Sprintf("%.3g%%", 100*start), Position: float64(band) / float64(len(starts))}
		l.Scale.Ticks = append(l.Scale.Ticks, tick)
		l.Scale.Stops = append(l.Scale.Stops, (start+edges[band+1])/2)
		for class := range l.Classes {
			l.Classes[class].Ramp = append(l.Classes[class].Ramp, bands.Color(class, band))
		}
	}
}

// addOverlap fills the square's right half with the first class, and its top half with the second.
func (l *Legend) addOverlap(overlap func(classes ...int) paint.Color) {
	halves := func(left, right paint.Color) [][]paint.Color {
		row := slices.Repeat([]paint.Color{left}, squareCells/2)
		row = append(row, slices.Repeat([]paint.Color{right}, squareCells/2)...)
		return slices.Repeat([][]paint.Color{row}, squareCells/2)
	}
	l.Square = append(halves(overlap(1), overlap(0, 1)), halves(overlap(), overlap(0))...)
}

func (l *Legend) addTexture(t *assemble.Texture, pattern string) {
	l.Texture = &Texture{By: t.Classes.Attribute, Pattern: pattern, Shows: "commonest"}
	if t.Classes.Ordered {
		l.Texture.Shows = "mean"
	}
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
