package png

import (
	"bytes"
	"hash/adler32"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
	"testing"
)

func TestPicturesDecodeToTheirPixels(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 7))
	for _, count := range []int{1, 2, 255, 256, 257, 5000, 1} {
		for _, size := range []image.Point{{256, 256}, {1, 1}, {513, 70}, {1, 900}, {9000, 3}} {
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
			encodeAndCheck(t, picture)
		}
	}
}

// encodeAndCheck returns a picture's file, which image/png must decode to the same pixels.
func encodeAndCheck(t *testing.T, picture *image.NRGBA) []byte {
	t.Helper()
	file, err := Encode(t.Context(), picture)
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Rect.Size()
	decoded, err := png.Decode(bytes.NewReader(file))
	if err != nil || decoded.Bounds() != picture.Rect {
		t.Fatalf("%v: %v", size, err)
	}
	for i := range size.X * size.Y {
		if got, want := decoded.At(i%size.X, i/size.X), picture.At(i%size.X, i/size.X); got != want {
			t.Fatalf("%v: pixel %d is %v, want %v", size, i, got, want)
		}
	}
	return file
}

func TestHuffmanCodesAreCompleteAndShortEnough(t *testing.T) {
	fibonacci := []uint32{1, 1} // They make the deepest tree.
	for len(fibonacci) < 40 {
		fibonacci = append(fibonacci, fibonacci[len(fibonacci)-1]+fibonacci[len(fibonacci)-2])
	}
	for _, counts := range [][]uint32{fibonacci, {0, 0, 0}, {0, 0, 7}} {
		codes, space := make([]code, len(counts)), 0
		huffman(codes, counts, longestCode)
		for i, c := range codes {
			if c.width > longestCode || c.width == 0 && counts[i] > 0 {
				t.Fatalf("symbol %d of %v has %d bits", i, counts, c.width)
			}
			if c.width > 0 {
				space += 1 << (longestCode - c.width)
			}
		}
		if space != 1<<longestCode {
			t.Errorf("the codes of %v fill %d", counts, space)
		}
	}
}

func TestTheChecksumEqualsThePlainOne(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, n := range []int{0, 1, 31, 32, 33, 1000, 3<<20 + 5} {
		for _, value := range []func(int) byte{
			func(int) byte { return 255 },
			func(i int) byte { return byte(r.IntN(1 + i/100%2*255)) },
		} {
			data := make([]byte, n)
			for i := range data {
				data[i] = value(i)
			}
			if got, want := adler(data), adler32.Checksum(data); got != want {
				t.Errorf("%d bytes: got %x, want %x", n, got, want)
			}
		}
	}
}
