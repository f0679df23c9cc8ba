package rebin

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// BenchmarkBins aggregates one tile, in which each of four classes has a spot in a quarter of the pixels.
func BenchmarkBins(b *testing.B) {
	const zoom, classes, world = 4, 4, 256 << 4
	window := image.Rect(1024, 1024, 1280, 1280)
	setting := func(a Aggregation) Setting {
		return Setting{Zoom: zoom, Classes: classes, Kernel: buffer.NewKernel(0, 0, 0), Aggregation: a}
	}
	squares := Rects{Width: 8, Height: 8, WorldSize: world}
	for _, c := range []struct {
		name   string
		tiling Tiling
	}{
		{"pixels/sum", &Pixels{Setting: setting(Sum)}},
		{"pixels/density", &Pixels{Setting: setting(Density)}},
		{"squares/sum", &Lattice{setting(Sum), squares}},
		{"squares/max", &Lattice{setting(Max), squares}},
		{"hexagons/sum", &Lattice{setting(Sum), NewHexagons(12, world, true)}},
		{"hexagons/density", &Lattice{setting(Density), NewHexagons(12, world, true)}},
		{"voronoi/sum", &Lattice{setting(Sum), NewScattered(200, world, true)}},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := rand.New(rand.NewPCG(1, 1))
			source := c.tiling.Source(window)
			var spots []buffer.Spot
			for i := range source.Dx() * source.Dy() * classes {
				if r.IntN(4) == 0 {
					x, y := source.Min.X+i/classes%source.Dx(), source.Min.Y+i/classes/source.Dx()
					spots = append(spots, buffer.Spot{X: int32(x), Y: int32(y), Class: int32(i % classes), Value: 1})
				}
			}
			var scratch Scratch
			for b.Loop() {
				c.tiling.Bins(&scratch, buffer.Batch(spots), window, 1)
			}
		})
	}
}
