package decorate

import (
	"image"
	"math"
	"slices"
	"strings"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

const (
	legendPadding  = 12  // round a legend's contents
	minLegendWidth = 200 // of a legend's contents
	maxLabelWidth  = 240 // A longer label is cut short.
)

// SVG returns the legend as an SVG document.
func (l *Legend) SVG() []byte { return l.scene(1).SVG() }

// Picture draws the legend at pixelRatio device pixels to the screen pixel.
func (l *Legend) Picture(pixelRatio int) *image.NRGBA { return l.scene(1).Raster(pixelRatio) }

// scene lays out the parts that the legend has, from the top down. stretch is how
// much the map beside it is enlarged, so that its glyphs are as large as the map's.
func (l *Legend) scene(stretch float64) *scene.Scene {
	s := &sheet{
		legend: l,
		theme:  themeOn(l.background),
		scene:  &scene.Scene{Background: l.background},
		y:      legendPadding,
		width:  minLegendWidth,
	}
	if l.Value != nil {
		s.addValueHeading()
	} else if l.Title != "" && l.hasKey() {
		s.addTitle(l.Title)
	}
	s.addWhen()
	if len(l.Classes) == 0 {
		s.addRow(labelFont, s.theme.quiet, "No points match")
	} else if l.hasKey() {
		s.addKey()
	}
	if l.Scale != nil {
		s.addRamps()
		s.addNotes()
	}
	if l.Value != nil && len(l.Value.Fade) > 0 {
		s.addFade()
	}
	if l.PerClass {
		s.addOwnScales(stretch)
	}
	if l.Sizes != nil {
		s.addSizes(stretch)
	} else if l.Glyph != nil {
		s.addGlyphAlone(stretch)
	}
	if l.Dot != nil {
		s.addDot(stretch)
	}
	if l.Scale == nil {
		s.addNotes()
	}
	if l.Contours != nil || l.Fill != nil {
		s.addContours()
	} else if slices.ContainsFunc(l.Classes, func(c Class) bool { return c.Contours != nil || c.Fill != nil }) {
		s.addOwnContours()
	}
	if l.Texture != nil {
		s.addTexture()
	}
	if l.Square != nil && len(l.Classes) <= maxRamps { // Of so many, the first two tell little.
		s.addSquare()
	}
	s.scene.Width = math.Ceil(s.width + 2*legendPadding)
	s.scene.Height = math.Ceil(s.y + legendPadding)
	return s.scene
}

// A sheet is a legend being laid out. The method that adds a part draws it at y
// and moves y below it. The parts are in sheet_key.go and sheet_scale.go.
type sheet struct {
	legend *Legend
	theme  theme
	scene  *scene.Scene
	y      float64 // the top of the next part
	width  float64 // of the widest part so far, without the padding
}

// widenTo makes the contents reach at least as far right as x.
func (s *sheet) widenTo(x float64) {
	s.width = max(s.width, x-legendPadding)
}

// addText draws a text, and widens the sheet to hold it.
func (s *sheet) addText(text scene.Text) {
	s.scene.Add(text)
	_, right := text.Span()
	s.widenTo(right)
}

// addLabel draws words in the strongest ink, starting at x, with their middle at y.
func (s *sheet) addLabel(font scene.Font, x, y float64, words string) {
	s.addText(scene.Text{Font: font, X: x, Y: y, Words: words, Ink: s.theme.text})
}

// addRow adds words on a line of their own.
func (s *sheet) addRow(font scene.Font, ink paint.Color, words string) {
	s.addText(scene.Text{
		Font:  font,
		X:     legendPadding,
		Y:     s.y + rowHeight/2 - 1,
		Words: font.Fit(words, maxLabelWidth),
		Ink:   ink,
	})
	s.y += rowHeight
}

func (s *sheet) addTitle(words string) {
	const gapBelow = 3
	if s.legend.TotalsAreInView {
		const heading, gutter = "in view", 16
		s.widenTo(legendPadding + min(titleFont.Width(words), maxLabelWidth) + gutter + smallFont.Width(heading))
		x := legendPadding + s.width - smallFont.Width(heading)
		s.addText(scene.Text{Font: smallFont, X: x, Y: s.y + rowHeight/2, Words: heading, Ink: s.theme.quiet})
	}
	s.addRow(titleFont, s.theme.text, words)
	s.y += gapBelow
}

// addHeading starts a part, and sets it off from any part above.
func (s *sheet) addHeading(words string) {
	const gapAbove = 10
	if s.y > legendPadding {
		s.y += gapAbove
	}
	s.addRow(smallFont, s.theme.quiet, words)
}

// addNotes adds the small print, in lines that do not widen the sheet.
func (s *sheet) addNotes() {
	const gapAbove, lineHeight = 3, 14
	if s.legend.Notes != nil {
		s.y += gapAbove
	}
	for _, note := range s.legend.Notes {
		for _, line := range wrap(smallFont, note, s.width) {
			s.addRow(smallFont, s.theme.quiet, line)
			s.y -= rowHeight - lineHeight
		}
	}
}

// wrap breaks a text into lines: at a semicolon if the text is too long for one, and then between words.
func wrap(font scene.Font, text string, width float64) (lines []string) {
	if first, rest, found := strings.Cut(text, "; "); found && font.Width(text) > width {
		return append(wrap(font, first+";", width), wrap(font, rest, width)...)
	}
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && font.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
