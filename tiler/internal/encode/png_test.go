package encode

import (
	"image"
	"testing"
)

func TestOnlyAlphaIsInkInAnyPixel(t *testing.T) {
	for width := range 6 {
		picture := image.NewNRGBA(image.Rect(0, 0, width, 1))
		for i := range picture.Pix {
			clear(picture.Pix)
			picture.Pix[i] = 1
			if got, want := transparent(picture), i%4 != 3; got != want {
				t.Errorf("with byte %d of %d pixels set, transparent is %v", i, width, got)
			}
		}
	}
}

func BenchmarkTransparent(b *testing.B) {
	blank := image.NewNRGBA(image.Rect(0, 0, 256, 256))
	for b.Loop() {
		transparent(blank)
	}
}
