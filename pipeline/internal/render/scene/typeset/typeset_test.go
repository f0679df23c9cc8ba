package typeset

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/go-text/typesetting/font"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

func TestEmbeddedScriptsAreDrawnAsAnotherLibraryDrawsThem(t *testing.T) {
	const text, size = "Zürich Ελλάδα Київ 12", 32
	typeface, _ := opentype.Parse(goregular.TTF)
	face, _ := opentype.NewFace(typeface, &opentype.FaceOptions{Size: size, DPI: 72})
	want := image.NewAlpha(image.Rect(-9, -50, 500, 50))
	drawer := xfont.Drawer{Dst: want, Src: image.Opaque, Face: face}
	drawer.DrawString(text)

	if got, want := Width(text, false)*size, float64(drawer.Dot.X)/64; math.Abs(got-want) > 0.5 {
		t.Errorf("the width is %g, not %g", got, want)
	}
	got := Mask(text, false, size, 0)
	var ink, difference float64
	for y := -50; y < 50; y++ {
		for x := -9; x < 500; x++ {
			ink += float64(want.AlphaAt(x, y).A)
			difference += math.Abs(float64(want.AlphaAt(x, y).A) - float64(got.AlphaAt(x, y).A))
		}
	}
	if difference > 0.1*ink {
		t.Errorf("%.0f%% of the ink differs", 100*difference/ink)
	}
}

func glyphs(t *testing.T, text string) (ids []font.GID) {
	typesetters[false]().set(text, func(_ *font.Face, glyph font.GID, _, _ float64) { ids = append(ids, glyph) })
	if slices.Contains(ids, missingGlyph) {
		t.Skipf("no font of this system has %s", text)
	}
	return ids
}

func TestHebrewRunsFromRightToLeftRoundItsNumbers(t *testing.T) {
	got := glyphs(t, "אב 12")
	want := slices.Concat(glyphs(t, "12"), got[2:3], glyphs(t, "ב"), glyphs(t, "א")) // The third is the space.
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestArabicLettersAreJoined(t *testing.T) {
	if joined, alone := glyphs(t, "ببب"), glyphs(t, "ب"); slices.Contains(joined, alone[0]) {
		t.Errorf("%v has the lone form of the letter, %v", joined, alone)
	}
}

func TestACharacterInNoFontIsABox(t *testing.T) {
	if mask := Mask("\U0010FFFD", false, 12, 0); len(mask.Pix) == 0 || slices.Max(mask.Pix) == 0 {
		t.Error("nothing is drawn")
	}
}
