package decorate

// This file has the parts of a legend in which each class has a scale of its own.

import (
	"math"
	"strings"

	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// addOwnScales gives each class its ramp and its sizes, with its own numbers.
func (l *Legend) addOwnScales(s *Subject, parts assemble.LegendParts) {
	for class := range l.Classes {
		entry := &l.Classes[class]
		own := *s
		own.Scale = s.Scale.Of(class)
		if own.Scale.Hi == 0 { // The class has nothing at this zoom.
			continue
		}
		if parts.Shade != nil {
			entry.Scale = own.legendScale()
			entry.Ramp = own.ramp(class, entry.Scale, parts.Shade)
		}
		if parts.Sizes != nil && parts.Sizes.Shares == nil {
			entry.Sizes = own.sizes(class, entry.Color, parts.Sizes)
		}
		l.PerClass = l.PerClass || entry.Scale != nil || entry.Sizes != nil
	}
}

// addOwnScales lays out, under the name of each class, its ramp and its sizes.
func (s *sheet) addOwnScales(stretch float64) {
	const rampHeight, overlap = 8, 3 // A name lies close above what it names.
	s.addHeading(s.legend.Quantity)
	width := math.Floor(s.width)
	for _, class := range s.legend.Classes {
		if class.Scale == nil && class.Sizes == nil {
			continue
		}
		s.y += overlap
		s.addRow(smallFont, s.theme.text, class.Label)
		s.y -= overlap
		if class.Scale != nil {
			s.addRamp(class.Ramp, class.Scale, width, rampHeight)
			s.addRampTicks(class.Scale, width)
		}
		if class.Sizes != nil {
			s.addSymbolRow(sizeSymbols(class.Sizes, stretch, class.Color))
		}
	}
}

// addOwnContours lists the levels of each class's lines, from the faintest.
func (s *sheet) addOwnContours() {
	const symbolWidth, lineHeight = 12, 15
	s.addHeading("lines: " + s.legend.ContourQuantity)
	for _, class := range s.legend.Classes {
		var levels []string
		for _, level := range class.Contours {
			levels = append(levels, level.Label)
		}
		text := strings.Join(levels, " · ")
		if class.Fill != nil {
			text = strings.TrimPrefix(text+"; shaded over "+class.Fill.Label, "; ")
		}
		for i, line := range wrap(smallFont, text, s.width-labelIndent) {
			middle := s.y + lineHeight/2
			if i == 0 {
				s.scene.Add(scene.Rect(legendPadding, middle-1, symbolWidth, 2, class.Color))
			}
			s.addLabel(smallFont, legendPadding+labelIndent, middle, line)
			s.y += lineHeight
		}
	}
}
