package scene

import (
	"image"
	"image/color"
	"image/draw"
	"runtime"
	"testing"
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
