package scene

import (
	"sort"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

const (
	// baselineDrop is how far a text's baseline lies below its middle, as a share of the font's size.
	baselineDrop = 0.36

	// widthAllowance widens every measurement, because an SVG is shown in whatever font its reader has.
	widthAllowance = 1.05

	ellipsis = "…"
)

// A Font is a size and weight of the Go fonts, which cover Latin, Greek and Cyrillic.
type Font struct {
	Size float64 // in screen pixels
	Bold bool
}

// The typefaces are parsed on first use, and are safe to share between goroutines.
var (
	regularTypeface = sync.OnceValue(func() *opentype.Font { return mustParse(goregular.TTF) })
	boldTypeface    = sync.OnceValue(func() *opentype.Font { return mustParse(gobold.TTF) })
)

func mustParse(file []byte) *opentype.Font {
	typeface, err := opentype.Parse(file)
	if err != nil {
		panic(err) // The file is part of the program.
	}
	return typeface
}

// newFace returns the font at pixelRatio device pixels to the screen pixel.
// A face holds scratch buffers, so only one goroutine may use it.
func (f Font) newFace(pixelRatio float64) font.Face {
	typeface := regularTypeface
	if f.Bold {
		typeface = boldTypeface
	}
	// At 72 dots an inch, a point is a pixel. NewFace never fails.
	face, _ := opentype.NewFace(typeface(), &opentype.FaceOptions{Size: f.Size * pixelRatio, DPI: 72})
	return face
}

// Width returns the room that text needs, in screen pixels, with a little to spare.
func (f Font) Width(text string) float64 {
	const unitsPerPixel = 64 // Advances are 26.6 fixed point.

	face := f.newFace(1)
	var width float64
	for _, r := range text {
		advance, ok := face.GlyphAdvance(r)
		if ok {
			width += widthAllowance * (float64(advance) / unitsPerPixel)
		} else {
			width += f.Size // The widest scripts, such as Chinese, have square characters.
		}
	}
	return width
}

// Fit puts text on one line, and cuts it short with an ellipsis if it is wider than width.
func (f Font) Fit(text string, width float64) string {
	runes := []rune(strings.Join(strings.FieldsFunc(text, unicode.IsControl), " "))
	if f.Width(string(runes)) <= width {
		return string(runes)
	}
	// A character takes at least a pixel, which bounds the search however long the text is.
	kept := min(len(runes), int(width))
	for kept > 1 && f.Width(string(runes[:kept])+ellipsis) > width {
		kept--
	}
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
	tooWide := func(last int) bool { return f.Width(string(text[:last+1])) > width }
	end := sort.Search(min(len(text), int(width)), tooWide) // A character takes about a pixel at the least.
	if end == len(text) {
		return end
	}
	for space := end; space > 0; space-- {
		if text[space] == ' ' {
			return space + 1
		}
	}
	return max(end, 1)
}
