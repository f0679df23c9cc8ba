package png

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
	"testing"
)

func TestPicturesDecodeToTheirPixels(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 7))
	for _, count := range []int{1, 2, 255, 256, 257, 5000, 1} {
		for _, size := range []image.Point{{256, 256}, {1, 1}, {513, 70}} {
			colors := make([]color.NRGBA, count)
			for i := range colors {
				colors[i] = color.NRGBA{uint8(i), uint8(i >> 8), uint8(r.Uint32()), uint8(r.Uint32())}
			}
			picture := image.NewNRGBA(image.Rectangle{Max: size})
			for i, c := 0, colors[0]; i < size.X*size.Y; i++ {
				if r.IntN(1+i/size.X%40*20) == 0 { // runs of every length
					c = colors[r.IntN(count)]
				}
				picture.SetNRGBA(i%size.X, i/size.X, c)
			}
			decoded, err := png.Decode(bytes.NewReader(Encode(picture)))
			if err != nil || decoded.Bounds() != picture.Rect {
				t.Fatalf("%d colours, %v: %v", count, size, err)
			}
			for i := range size.X * size.Y {
				if got, want := decoded.At(i%size.X, i/size.X), picture.At(i%size.X, i/size.X); got != want {
					t.Fatalf("%d colours, %v: pixel %d is %v, want %v", count, size, i, got, want)
				}
			}
		}
	}
}
