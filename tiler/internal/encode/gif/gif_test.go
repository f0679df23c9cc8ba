package gif

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"testing"
	"time"
)

func TestFramesKeepTheirColoursNearlyAndTheCommonestExactly(t *testing.T) {
	frame := image.NewNRGBA(image.Rect(0, 0, 256, 40))
	for i := range 256 * 40 {
		frame.SetNRGBA(i%256, i/256, color.NRGBA{250, 251, 252, 255})
		if i < 256*20 {
			frame.SetNRGBA(i%256, i/256, color.NRGBA{uint8(i), uint8(i / 256 * 12), 99, 255})
		}
	}
	file, err := Encode(t.Context(), []*image.NRGBA{frame, frame}, 600*time.Millisecond)
	if err != nil {
		t.Fatal(err)
	}
	animation, err := gif.DecodeAll(bytes.NewReader(file))
	if err != nil || len(animation.Image) != 2 || animation.Delay[1] != 60 {
		t.Fatalf("got %+v, %v", animation, err)
	}
	for i := range 256 * 40 {
		got, want := animation.Image[1].At(i%256, i/256).(color.RGBA), frame.NRGBAAt(i%256, i/256)
		if max(got.R, want.R)-min(got.R, want.R) > 20 || i >= 256*20 && got != color.RGBA(want) {
			t.Fatalf("pixel %d is %v, want %v", i, got, want)
		}
	}
}
