package scene

import (
	"image"
	"image/color"
	"image/draw"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

func TestALargePictureIsStretchedOverItsPlaceInLittleMemory(t *testing.T) {
	red := color.NRGBA{R: 255, A: 255}
	picture := image.NewNRGBA(image.Rect(0, 0, 50, 2500))
	draw.Draw(picture, picture.Rect, image.NewUniform(red), image.Point{}, draw.Src)
	s := Scene{Width: 2020, Height: 120}
	s.Add(Picture{X: 10, Y: 10, Width: 2000, Height: 100, Image: picture})

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	page := s.Raster(1)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 16<<20 {
		t.Errorf("it took %d bytes", used)
	}
	for p, inked := range map[image.Point]bool{{10, 10}: true, {2009, 109}: true, {9, 10}: false, {2010, 109}: false, {10, 110}: false} {
		if got := page.NRGBAAt(p.X, p.Y); (got == red) != inked {
			t.Errorf("%v is %v", p, got)
		}
	}
}

var (
	white = paint.RGB(0xffffff)
	black = paint.RGB(0x000000)
	blue  = paint.RGB(0x1f6fe0)
)

func TestRampsAndSwatchesHaveTheirExactColoursToTheirEdges(t *testing.T) {
	ramp := paint.Ramp{{}, blue.Times(0.6), paint.RGB(0xf57c00)}
	for _, background := range []paint.Color{white, black, paint.RGB(0x203040)} {
		for _, pixelRatio := range []int{1, 2} {
			s := Scene{Width: 100, Height: 2, Background: background}
			s.Add(Gradient{Width: 100, Height: 1, Ramp: ramp})
			for i := range 30 { // Their edges fall inside pixels.
				s.Add(Swatch{X: float64(i) * 100 / 30, Y: 1, Width: 100.0 / 30, Height: 1, Ink: blue.Times(0.37)})
			}
			page := s.Raster(pixelRatio)
			for x := range page.Rect.Dx() {
				want := ramp.At((float64(x) + 0.5) / float64(page.Rect.Dx())).Over(background).NRGBA()
				if got := page.NRGBAAt(x, 0); got != want {
					t.Fatalf("column %d of the ramp is %v, not %v", x, got, want)
				}
				if got, want := page.NRGBAAt(x, pixelRatio), blue.Times(0.37).Over(background).NRGBA(); got != want {
					t.Fatalf("column %d of the swatches is %v, not %v", x, got, want)
				}
			}
		}
	}
}

func TestNoBackgroundShowsBetweenTheSlicesOfAPie(t *testing.T) {
	pie := Disc(20, 20, 18, black)
	pie.Slices = []paint.Slice{{End: 0.1, Ink: black}, {End: 0.45, Ink: paint.RGB(0xff0000)}, {End: 1, Ink: paint.RGB(0x00ff00)}}
	s := Scene{Width: 40, Height: 40, Background: white}
	s.Add(pie)
	page := s.Raster(1)
	for y := 9; y < 31; y++ {
		for x := 9; x < 31; x++ {
			if got := page.NRGBAAt(x, y); got.B != 0 {
				t.Fatalf("(%d, %d) is %v", x, y, got)
			}
		}
	}
	if right, left := page.NRGBAAt(30, 20), page.NRGBAAt(10, 20); right.R != 255 || left.G != 255 {
		t.Errorf("the slices do not run clockwise from the top: %v on the right, %v on the left", right, left)
	}
}

func TestInkOnATransparentPageHasStraightAlpha(t *testing.T) {
	s := Scene{Width: 2, Height: 1}
	s.Add(Rect(0, 0, 1, 1, paint.RGB(0xff0000).Times(0.4)))
	if got := s.Raster(1).Pix; !slices.Equal(got, []uint8{255, 0, 0, 102, 0, 0, 0, 0}) {
		t.Errorf("the pixels are %v", got)
	}
}

func drawText(text Text) *image.NRGBA {
	text.Font, text.X, text.Y, text.Anchor, text.Ink = Font{Size: 12}, 30, 30, Middle, black
	s := Scene{Width: 60, Height: 60, Background: white}
	s.Add(text)
	return s.Raster(1)
}

func TestUprightTextIsAsSharpAsLevelText(t *testing.T) {
	level, upright := drawText(Text{Words: "zoom 12"}), drawText(Text{Words: "zoom 12", Upright: true})
	for y := range 60 {
		for x := range 60 {
			if a, b := level.NRGBAAt(x, y).R, upright.NRGBAAt(y, 59-x).R; max(a, b)-min(a, b) > 1 {
				t.Fatalf("(%d, %d) is %d, and %d when turned", x, y, a, b)
			}
		}
	}
}

func TestCharactersThatTheFontLacksLeaveAMark(t *testing.T) {
	if slices.Min(drawText(Text{Words: "東京"}).Pix) == 255 {
		t.Error("the page is blank")
	}
}

func TestTextIsDrawnByManyGoroutinesAtOnce(t *testing.T) {
	want := drawText(Text{Words: "Ελλάδα"})
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if !slices.Equal(drawText(Text{Words: "Ελλάδα"}).Pix, want.Pix) {
				t.Error("the text differs")
			}
		})
	}
	group.Wait()
}
