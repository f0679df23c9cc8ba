package typeset

import (
	"bytes"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/language"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
)

// A fontChoice picks the face of each character: the embedded one if that has it, and otherwise one
// of the system's. It implements shaping.FontmapScript, and is for one goroutine at a time.
type fontChoice struct {
	embedded *font.Face
	weight   font.Weight
	script   language.Script // of the characters that are being asked about
	// system is nil until a character is missing, so that most programs never look for fonts.
	system *fontscan.FontMap
}

func newFontChoice(bold bool) *fontChoice {
	file, weight := goregular.TTF, font.WeightNormal
	if bold {
		file, weight = gobold.TTF, font.WeightBold
	}
	face, err := font.ParseTTF(bytes.NewReader(file))
	if err != nil {
		panic(err) // The file is part of the program.
	}
	return &fontChoice{embedded: face, weight: weight}
}

// SetScript says what script the next characters are in.
func (c *fontChoice) SetScript(script language.Script) { c.script = script }

// ResolveFace returns the embedded face if no other can draw a character. It then draws a box.
func (c *fontChoice) ResolveFace(r rune) *font.Face {
	if _, ok := c.embedded.NominalGlyph(r); ok {
		return c.embedded
	}
	if c.system == nil {
		c.system = systemFonts()
		c.system.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}, Aspect: font.Aspect{Weight: c.weight}})
	}
	c.system.SetScript(c.script)
	if face := c.system.ResolveFace(r); face != nil && canDraw(face, r) {
		return face
	}
	return c.embedded
}

// canDraw reports whether a face has an outline for a character. A font of colour emoji has only pictures.
func canDraw(face *font.Face, r rune) bool {
	glyph, ok := face.NominalGlyph(r)
	if ok {
		_, ok = face.GlyphDataOutline(glyph)
	}
	return ok
}

// systemFonts lists the fonts that are installed. It lists none if they cannot be found.
func systemFonts() *fontscan.FontMap {
	fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	// The library fails unless it can write its index, and a server often has no home.
	dir, ok := cacheDir()
	if !ok {
		var err error
		if dir, err = os.MkdirTemp("", "densitile-fonts-*"); err != nil {
			return fonts
		}
		defer os.RemoveAll(dir) //nolint:errcheck // The text is no worse for a folder left behind.
	}
	_ = fonts.UseSystemFonts(dir) // With no fonts, the missing characters are boxes, which says so.
	return fonts
}

// cacheDir returns a folder in which the index of fonts can be written, and kept between runs.
func cacheDir() (dir string, ok bool) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", false
	}
	dir = filepath.Join(dir, "densitile")
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", false
	}
	probe, err := os.MkdirTemp(dir, "probe-*")
	return dir, err == nil && os.Remove(probe) == nil
}
