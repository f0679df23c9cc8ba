package decorate

// This file lays out the parts of a legend that tell how much: by colour, by size, by dots or by contours.

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// maxRamps is the most classes whose ramps are shown. More would blur into grey.
const maxRamps = 10

// addRamps stacks the classes' ramps over one row of ticks.
func (s *sheet) addRamps() {
	const (
		maxRampHeight  = 14
		maxStackHeight = 48
	)
	if s.legend.Value != nil {
		s.addPoles()
	} else {
		s.addHeading(s.legend.Quantity)
	}
	// Of too many classes, those that are shown are evenly spaced, and so span a sequential palette.
	classes := make([]Class, min(len(s.legend.Classes), maxRamps))
	for i := range classes {
		classes[i] = s.legend.Classes[i*(len(s.legend.Classes)-1)/max(len(classes)-1, 1)]
	}
	width := math.Floor(s.width)
	height := math.Floor(min(maxStackHeight/float64(len(classes)), maxRampHeight))
	for _, class := range classes {
		s.addRamp(class.Ramp, s.legend.Scale, width, height)
	}
	s.addRampTicks(s.legend.Scale, width)
}

func (s *sheet) addRamp(ramp paint.Ramp, scale *Scale, width, height float64) {
	if scale.Stepped {
		s.addSteps(ramp, width, height)
	} else {
		s.scene.Add(scene.Gradient{X: legendPadding, Y: s.y, Width: width, Height: height, Ramp: ramp})
	}
	s.y += height
}

// addSteps draws a row of equal swatches, whose edges are whole numbers.
func (s *sheet) addSteps(inks []paint.Color, width, height float64) {
	edge := func(i int) float64 {
		return legendPadding + math.Round(width*float64(i)/float64(len(inks)))
	}
	for i, ink := range inks {
		s.scene.Add(scene.Swatch{X: edge(i), Y: s.y, Width: edge(i+1) - edge(i), Height: height, Ink: ink})
	}
}

// addRampTicks draws as many of the scale's ticks as there is room for, under ramps of some width.
func (s *sheet) addRampTicks(scale *Scale, width float64) {
	const maxOverhang = 4 // A label that would jut further past an end of the ramps is moved inward.
	var labels []scene.Text
	for _, tick := range scale.Ticks {
		label := scene.Text{
			Font:   smallFont,
			X:      legendPadding + tickOffset(tick.Position, width),
			Y:      s.y + tickLength + 8,
			Anchor: scene.Middle,
			Words:  tick.Label,
			Ink:    s.theme.text,
		}
		left, right := label.Span()
		if left < legendPadding-maxOverhang {
			label.Anchor = scene.Start
		} else if right > legendPadding+width+maxOverhang {
			label.Anchor = scene.End
		}
		labels = append(labels, label)
	}
	for _, label := range dropCrowded(labels) {
		s.scene.Add(scene.Rect(label.X, s.y, ruleWidth, tickLength, s.theme.quiet), label)
	}
	s.y += rowHeight
}

// A symbol is marks that are placed as one, over a label.
type symbol struct {
	marks []paint.Mark
	label string
}

func (s symbol) bound() orb.Bound {
	bound := s.marks[0].Box
	for _, mark := range s.marks[1:] {
		bound = bound.Union(mark.Box)
	}
	return bound
}

// addSizes shows marks of a few sizes, and then a whole glyph, all enlarged by stretch as the map is.
func (s *sheet) addSizes(stretch float64) {
	sizes := s.legend.Sizes
	if sizes.shares {
		s.addHeading("share of the bin")
	} else {
		s.addHeading(s.legend.Quantity)
	}
	symbols := sizeSymbols(sizes, stretch, s.theme.quiet)
	if s.legend.Glyph != nil {
		symbols = append(symbols, stretched(s.legend.Glyph, stretch, "by class"))
	}
	s.addSymbolRow(symbols)
}

// sizeSymbols returns a symbol for each example: its own marks, or else one in an ink.
func sizeSymbols(sizes *Sizes, stretch float64, ink paint.Color) (symbols []symbol) {
	for _, example := range sizes.Examples {
		shown := stretched(example.Marks, stretch, example.Label)
		if shown.marks == nil {
			shown.marks = []paint.Mark{sizedMark(sizes.Of, example.Size*stretch, ink)}
		}
		symbols = append(symbols, shown)
	}
	return symbols
}

// sizedMark returns a bar, a disc or a stripe of some size. dimension is a value of Sizes.Of.
func sizedMark(dimension string, size float64, ink paint.Color) paint.Mark {
	const (
		maxSize      = 120 // A larger mark is no use in a legend.
		barWidth     = 6
		stripeHeight = 14
	)
	size = min(size, maxSize)
	switch dimension {
	case "height":
		return paint.Rect(0, 0, barWidth, size, ink)
	case "radius":
		return paint.Disc(size, size, size, ink)
	default:
		return paint.Rect(0, 0, size, stripeHeight, ink)
	}
}

// addSymbolRow stands symbols side by side on one floor, each centred over its label.
func (s *sheet) addSymbolRow(symbols []symbol) {
	const (
		gapAbove     = 2
		minSlotWidth = 20
		gutter       = 14
		labelDrop    = 11 // from the floor to the middle of a label
	)
	var tallest float64
	for _, symbol := range symbols {
		bound := symbol.bound()
		tallest = max(tallest, bound.Max[1]-bound.Min[1])
	}
	floor := s.y + gapAbove + math.Ceil(tallest)

	x := float64(legendPadding)
	for _, symbol := range symbols {
		bound := symbol.bound()
		slotWidth := max(bound.Max[0]-bound.Min[0], smallFont.Width(symbol.label), minSlotWidth)
		centre := x + slotWidth/2
		// A whole step across keeps the sides of bars sharp.
		shift := orb.Point{math.Round(centre - bound.Center()[0]), floor - bound.Max[1]}
		for _, mark := range symbol.marks {
			s.scene.Add(scene.Mark(mark.Moved(1, shift)))
		}
		s.addText(scene.Text{
			Font:   smallFont,
			X:      centre,
			Y:      floor + labelDrop,
			Anchor: scene.Middle,
			Words:  symbol.label,
			Ink:    s.theme.text,
		})
		s.widenTo(x + slotWidth)
		x += slotWidth + gutter
	}
	s.y = floor + rowHeight
}

// addDot shows a dot of a dot density map, enlarged by stretch as the map is, and says how much it stands for.
func (s *sheet) addDot(stretch float64) {
	const gapAbove = 8
	s.y += gapAbove
	s.addDotRow(stretch, s.theme.text, "1 dot = "+s.legend.Dot.Label)
	if pale := s.legend.PaleDot; pale != nil {
		s.addDotRow(stretch, s.theme.text.Times(pale.Opacity), "pale dot: "+pale.Label)
	}
}

func (s *sheet) addDotRow(stretch float64, ink paint.Color, label string) {
	const gapAfter = 6 // between a large dot and its label
	size := s.legend.Dot.Size * stretch
	height := max(size, rowHeight)

	dot := s.legend.dot
	dot.Slices = []paint.Slice{{End: 1, Ink: ink}}
	corner := orb.Point{
		legendPadding + math.Floor(max(symbolCentre-size/2, 0)),
		s.y + math.Floor((height-size)/2),
	}
	s.scene.Add(scene.Mark(dot.Moved(stretch, corner)))

	indent := max(size+gapAfter, labelIndent)
	s.addLabel(labelFont, legendPadding+indent, s.y+height/2, label)
	s.y += height
}

// addContours lists the levels of the contour lines, and the level above which they are filled.
func (s *sheet) addContours() {
	const (
		maxLevels    = 8
		minRowHeight = 15
		symbolWidth  = 24
		fillHeight   = 12
		labelX       = legendPadding + symbolWidth + 8
	)
	s.addHeading("lines: " + s.legend.ContourQuantity)
	ink := s.legend.Classes[0].Color
	lineWidth := s.legend.lineWidth
	height := max(minRowHeight, lineWidth+4)

	// Too many levels are thinned evenly, counting down from the highest so that it stays.
	levels := s.legend.Contours
	stride := divideUp(len(levels), maxLevels)
	for i, level := range levels {
		fromHighest := len(levels) - 1 - i
		if fromHighest%stride != 0 {
			continue
		}
		y := s.y + math.Floor(height/2) + 0.5
		top := math.Round(y - lineWidth/2) // A line that starts on a whole pixel is sharp.
		s.scene.Add(scene.Rect(legendPadding, top, symbolWidth, lineWidth, ink.Times(level.Opacity)))
		s.addLabel(smallFont, labelX, y, level.Label)
		s.y += height
	}

	if fill := s.legend.Fill; fill != nil {
		top := s.y + 2
		s.scene.Add(scene.Swatch{
			X:      legendPadding,
			Y:      top,
			Width:  symbolWidth,
			Height: fillHeight,
			Ink:    ink.Times(fill.Opacity),
		})
		s.addLabel(smallFont, labelX, top+fillHeight/2, "over "+fill.Label)
		s.y += rowHeight
	}
}
