package scene

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// BenchmarkRasterLegend draws about as much as the legend of ten classes holds.
func BenchmarkRasterLegend(b *testing.B) {
	ink := paint.RGB(0x1f6fe0)
	s := Scene{Width: 200, Height: 300, Background: paint.RGB(0xffffff)}
	for row := range 10 {
		y := 20 + 18*float64(row)
		s.Add(
			Mark(paint.Disc(18, y, 5.5, ink)),
			Text{Font: Font{Size: 12}, X: 30, Y: y, Words: "regional seat", Ink: ink},
			Line{From: orb.Point{150, y - 4}, To: orb.Point{160, y + 4}, Width: 1, Ink: ink},
			Gradient{X: 12, Y: 220 + 4*float64(row), Width: 172, Height: 4, Ramp: paint.Ramp{{}, ink}},
		)
	}
	for b.Loop() {
		s.Raster(2)
	}
}

// BenchmarkRasterMap lays a translucent map on a page, at its own size and stretched.
func BenchmarkRasterMap(b *testing.B) {
	picture := image.NewNRGBA(image.Rect(0, 0, 1000, 600))
	_, _ = rand.NewChaCha8([32]byte{}).Read(picture.Pix)
	for name, stretch := range map[string]float64{"copied": 1, "stretched": 1.3} {
		s := Scene{Width: 1400, Height: 800, Background: paint.RGB(0xffffff)}
		s.Add(Picture{X: 16, Y: 16, Width: 1000 * stretch, Height: 600 * stretch, Image: picture})
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s.Raster(1)
			}
		})
	}
}
