package gif

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"math/rand/v2"
	"testing"
	"time"
)

func encode(t testing.TB, interval time.Duration, frames ...*image.NRGBA) []byte {
	t.Helper()
	var animation Animation
	for _, frame := range frames {
		if err := animation.Add(t.Context(), frame, interval); err != nil {
			t.Fatal(err)
		}
	}
	file, err := animation.Encode(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestFramesLaidOverOneAnotherAreThePictures(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	bounds := image.Rect(0, 0, 30, 20)
	var frames []*image.NRGBA
	for range 4 {
		frame := image.NewNRGBA(bounds)
		for i := range 30 * 20 {
			frame.SetNRGBA(i%30, i/30, color.NRGBA{uint8(100 * random.IntN(3)), 0, 0, 255})
		}
		frames = append(frames, frame, frame)
	}
	animation, err := gif.DecodeAll(bytes.NewReader(encode(t, time.Second, frames...)))
	if err != nil {
		t.Fatal(err)
	}
	shown := image.NewNRGBA(bounds)
	for i, want := range frames {
		if draw.Draw(shown, bounds, animation.Image[i], image.Point{}, draw.Over); !bytes.Equal(shown.Pix, want.Pix) {
			t.Errorf("frame %d differs", i)
		}
	}
}

func TestFramesKeepTheirColoursNearlyAndTheCommonestExactly(t *testing.T) {
	frame := image.NewNRGBA(image.Rect(0, 0, 256, 40))
	for i := range 256 * 40 {
		frame.SetNRGBA(i%256, i/256, color.NRGBA{250, 251, 252, 255})
		if i < 256*20 {
			frame.SetNRGBA(i%256, i/256, color.NRGBA{uint8(i), uint8(i / 256 * 12), 99, 255})
		}
	}
	file := encode(t, 600*time.Millisecond, frame, frame)
	animation, err := gif.DecodeAll(bytes.NewReader(file))
	if err != nil || len(animation.Image) != 2 || animation.Delay[1] != 60 {
		t.Fatalf("got %+v, %v", animation, err)
	}
	for i := range 256 * 40 {
		got, want := animation.Image[0].At(i%256, i/256).(color.RGBA), frame.NRGBAAt(i%256, i/256)
		if max(got.R, want.R)-min(got.R, want.R) > 20 || i >= 256*20 && got != color.RGBA(want) {
			t.Fatalf("pixel %d is %v, want %v", i, got, want)
		}
	}
}

func BenchmarkEncode(b *testing.B) {
	// A fifth of the frame is ink of many shades, on a flat background.
	r := rand.New(rand.NewPCG(1, 2))
	frame := image.NewNRGBA(image.Rect(0, 0, 800, 500))
	for i := range 800 * 500 {
		shade := color.NRGBA{255, 255, 255, 255}
		if r.IntN(5) == 0 {
			shade = color.NRGBA{uint8(r.IntN(256)), uint8(r.IntN(16) * 16), 99, 255}
		}
		frame.SetNRGBA(i%800, i/800, shade)
	}
	for b.Loop() {
		encode(b, time.Second, frame)
	}
}
