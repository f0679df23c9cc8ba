package scene

import (
	"sort"
	"strings"
	"unicode"

	"github.com/densitile/densitile/pipeline/internal/render/scene/typeset"
)

const (
	// baselineDrop is how far a text's baseline lies below its middle, as a share of the font's size.
	baselineDrop = 0.36

	// widthAllowance widens every measurement, because an SVG is shown in whatever font its reader has.
	widthAllowance = 1.05

	ellipsis = "…"
)

// A Font is a size and weight of text. Package typeset picks the typeface.
type Font struct {
	Size float64 // in screen pixels
	Bold bool
}

// Width returns the room that text needs, in screen pixels, with a little to spare.
func (f Font) Width(text string) float64 {
	return widthAllowance * f.Size * typeset.Width(text, f.Bold)
}

// Fit puts text on one line, and cuts it short with an ellipsis if it is wider than width.
func (f Font) Fit(text string, width float64) string {
	runes := []rune(strings.Join(strings.FieldsFunc(text, unicode.IsControl), " "))
	if len(runes) <= int(width) && f.Width(string(runes)) <= width { // A long text need not be shaped whole.
		return string(runes)
	}
	kept := f.fitting(runes, ellipsis, width)
	return string(runes[:kept]) + ellipsis
}

// Wrap breaks text into lines that fit a width: between words, or within a word that is too long for any line.
func (f Font) Wrap(text string, width float64) []string {
	var lines []string
	for paragraph := range strings.Lines(text) {
		isGap := func(r rune) bool { return r == ' ' || unicode.IsControl(r) }
		rest := []rune(strings.Join(strings.FieldsFunc(paragraph, isGap), " "))
		for len(rest) > 0 {
			end := f.lineEnd(rest, width)
			lines = append(lines, strings.TrimSpace(string(rest[:end])))
			rest = rest[end:]
		}
	}
	return lines
}

// lineEnd returns how many characters go on the first line, which is at least one.
func (f Font) lineEnd(text []rune, width float64) int {
	end := f.fitting(text, "", width)
	if end == len(text) {
		return end
	}
	for space := end; space > 0; space-- {
		if text[space] == ' ' {
			return space + 1
		}
	}
	return end
}

// fitting returns how many characters of a text fit a width with an ending after them, and at least one.
func (f Font) fitting(text []rune, ending string, width float64) int {
	tooWide := func(last int) bool { return f.Width(string(text[:last+1])+ending) > width }
	// A character takes at least a pixel, which bounds the search however long the text is.
	fit := sort.Search(min(len(text), int(width)), tooWide)
	return min(max(fit, 1), len(text))
}
