package paint

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/internal/geo/space"
)

func tileCanvas() *Canvas {
	return &Canvas{NRGBA: image.NewNRGBA(image.Rect(0, 0, 256, 256)), PixelRatio: 1}
}

func BenchmarkClear(b *testing.B) {
	canvas := tileCanvas()
	for b.Loop() {
		canvas.Clear()
	}
}

// BenchmarkFill lays 200 marks, each 16 pixels wide, on a tile.
func BenchmarkFill(b *testing.B) {
	ink := RGB(0x1f78b4).Times(0.8)
	pie := Disc(8, 8, 8, ink)
	pie.Slices = []Slice{{0.2, ink}, {0.7, RGB(0xf57c00)}, {1, RGB(0x33a02c)}}
	for _, c := range []struct {
		name string
		mark Mark
	}{{"rectangles", Rect(0, 0, 16, 16, ink)}, {"discs", Disc(8, 8, 8, ink)}, {"pies", pie}} {
		b.Run(c.name, func(b *testing.B) {
			random, canvas := rand.New(rand.NewPCG(1, 1)), tileCanvas()
			marks := make([]PlacedMark, 200)
			for i := range marks {
				marks[i] = c.mark.OnCanvas(1, space.DevicePoint{240 * random.Float64(), 240 * random.Float64()})
			}
			for b.Loop() {
				canvas.Clear()
				for _, mark := range marks {
					canvas.Fill(mark, nil)
				}
			}
		})
	}
}

// BenchmarkPen draws a border of 2,000 short lines that wanders over a tile.
func BenchmarkPen(b *testing.B) {
	random, canvas := rand.New(rand.NewPCG(2, 2)), tileCanvas()
	path := []space.DevicePoint{{128, 128}}
	for i := range 2000 {
		path = append(path, space.DevicePoint{path[i][0] + 2*random.NormFloat64(), path[i][1] + 2*random.NormFloat64()})
	}
	for b.Loop() {
		canvas.Clear()
		pen := canvas.Pen(1)
		pen.Path(path)
		pen.Ink(RGB(0x10141b))
	}
}
