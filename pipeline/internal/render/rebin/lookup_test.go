package rebin

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/internal/geo/space"
)

func TestRasterizingByRunsEqualsLocatingEveryPixel(t *testing.T) {
	const world = 1 << 20
	r := rand.New(rand.NewPCG(6, 6))
	for range 60 {
		size, pixelRatio := 1+r.IntN(1<<r.IntN(8)), 1+r.IntN(2)
		window := image.Rect(0, 0, 1+r.IntN(90), 1+r.IntN(40)).Add(image.Pt(r.IntN(world-100), r.IntN(world-100)))
		for _, shape := range []Shape{Rects{size, 1 + r.IntN(30), world}, NewHexagons(float64(size), world, true), NewScattered(4*size, world, true), NewTriangles(float64(size), world, true)} {
			table := newTable(new(Scratch), shape, shape.Keys(window), 0)
			l := lookup{table: table, scratch: new(Scratch)}
			device := space.Multiplied(window, pixelRatio)
			of := make([]int32, device.Dx()*device.Dy())
			l.expect(r.IntN(2) * world)
			l.rasterize(of, device, pixelRatio)
			for i, got := range of {
				x, y := float64(device.Min.X+i%device.Dx())+0.5, float64(device.Min.Y+i/device.Dx())+0.5
				if want := table.number(table.locate(space.PixelPoint{x / float64(pixelRatio), y / float64(pixelRatio)})); got != want || got == 0 {
					t.Fatalf("%+v at %v, %v: got bin %d, want %d", shape, x, y, got, want)
				}
			}
		}
	}
}
