package scene

import (
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// A Font is a size and weight of the Go fonts, which cover Latin, Greek and Cyrillic.
type Font struct {
	Size float64
	Bold bool
}

// Both files are part of the program, and sound.
var typefaces = sync.OnceValue(func() map[bool]*opentype.Font {
	regular, _ := opentype.Parse(goregular.TTF)
	bold, _ := opentype.Parse(gobold.TTF)
	return map[bool]*opentype.Font{false: regular, true: bold}
})

// face returns a new face, since one cannot be shared between goroutines.
func (f Font) face(scale float64) font.Face {
	face, _ := opentype.NewFace(typefaces()[f.Bold], &opentype.FaceOptions{Size: f.Size * scale, DPI: 72}) // It never fails.
	return face
}

// Width returns the room that text needs. It is generous, because an SVG is
// shown in whatever font the reader has.
func (f Font) Width(text string) (width float64) {
	face := f.face(1)
	for _, r := range text {
		if advance, ok := face.GlyphAdvance(r); ok {
			width += 1.05 * pixels(advance)
		} else {
			width += f.Size
		}
	}
	return width
}

// Fit puts text on one line, and cuts it short if it is wider than width.
func (f Font) Fit(text string, width float64) string {
	runes := []rune(strings.Join(strings.FieldsFunc(text, unicode.IsControl), " "))
	if f.Width(string(runes)) <= width {
		return string(runes)
	}
	for runes = runes[:min(len(runes), int(width))]; len(runes) > 1 && f.Width(string(runes)+"…") > width; {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

func pixels(v fixed.Int26_6) float64 { return float64(v) / 64 }

// baselineDrop is how far a text's baseline lies below its middle, in units of its size.
const baselineDrop = 0.36
