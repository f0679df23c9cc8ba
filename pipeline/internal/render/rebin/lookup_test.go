package rebin

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

func TestFillingByRunsEqualsAskingOfEveryPixel(t *testing.T) {
	const world = 1 << 20
	r := rand.New(rand.NewPCG(6, 6))
	for range 60 {
		size, scale := 1+r.IntN(1<<r.IntN(8)), 1+r.IntN(2)
		window := image.Rect(0, 0, 1+r.IntN(90), 1+r.IntN(40)).Add(image.Pt(r.IntN(world-100), r.IntN(world-100)))
		for _, shape := range []Shape{Rects{size, 1 + r.IntN(30), world}, NewHexagons(float64(size), world, true), NewScattered(4*size, world, true)} {
			f := (&Lattice{Shape: shape}).newFinder(new(Scratch), shape.Keys(window))
			device := scaled(window, scale)
			of := make([]int32, device.Dx()*device.Dy())
			f.expect(r.IntN(2) * world)
			f.window(of, device, scale)
			for i, got := range of {
				x, y := float64(device.Min.X+i%device.Dx())+0.5, float64(device.Min.Y+i/device.Dx())+0.5
				if want := f.number(f.locate(orb.Point{x / float64(scale), y / float64(scale)})); got != want || got == 0 {
					t.Fatalf("%+v at %v, %v: got bin %d, want %d", shape, x, y, got, want)
				}
			}
		}
	}
}
