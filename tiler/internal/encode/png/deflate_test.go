package png

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// scrambleRows fills the deflater's rows with noise, runs, and repeats of every length and distance.
func scrambleRows(r *rand.Rand, d *deflater) {
	values := 1 << r.IntN(9)
	for at := 0; at < len(d.rows); {
		distances := []int{0, 1, d.pixel, d.stride, r.IntN(at + 1), maxDistance, maxDistance + 1}
		distance := distances[r.IntN(len(distances))]
		for end := min(at+1+r.IntN(1<<r.IntN(12)), len(d.rows)); at < end; at++ {
			if distance > 0 && distance <= at {
				d.rows[at] = d.rows[at-distance]
			} else {
				d.rows[at] = byte(r.IntN(values))
			}
		}
	}
}

func TestEveryTokenizerKeepsAnyRows(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 9))
	var d deflater
	sizes := []image.Point{{1, 1}, {1, 300}, {2, 2}, {3, 50}, {64, 9}, {257, 140}, {8192, 3}, {33000, 2}}
	for range 8 {
		for _, size := range sizes {
			for _, pixel := range []int{1, pixelBytes} {
				d.reset(size, pixel)
				scrambleRows(r, &d)
				tokenizers := []tokenizer{d.tokenizeShapes, d.gradientTokenizer()}
				if pixel == pixelBytes {
					tokenizers = append(tokenizers, d.tokenizeGrain)
				}
				for _, tokenize := range tokenizers {
					checkInflates(t, d.compress(nil, tokenize, func() bool { return false }), d.rows)
				}
			}
		}
	}
}

func TestTheFilterEqualsTheSpecification(t *testing.T) {
	for corner := 0; corner < 256; corner += 3 {
		for left := range 256 {
			for up := range 256 {
				miss := func(v int) int { return max(left+up-corner-v, v-left-up+corner) }
				want := slices.MinFunc([]int{left, up, corner}, func(p, q int) int { return miss(p) - miss(q) })
				shift := 8 * ((left + up) % wordBytes)
				got := paeth(7<<shift, uint64(left)<<shift, uint64(up)<<shift, uint64(corner)<<shift)
				if got != uint64(byte(7-want))<<shift {
					t.Fatalf("left %d, up %d, corner %d: got %x, want a prediction of %d", left, up, corner, got, want)
				}
			}
		}
	}
}

func TestEachTextureIsKeptInFewBytes(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	wave := func(x, y int, period float64) uint8 {
		return uint8(128 + 127*math.Sin(float64(x)/period)*math.Cos(float64(y)/period))
	}
	for _, c := range []struct {
		name    string
		texture texture
		at      func(x, y int) color.NRGBA
	}{
		{"waves", gradients, func(x, y int) color.NRGBA {
			return color.NRGBA{wave(x, y, 17), wave(y, x, 29), wave(x, y, 41), wave(y, x, 23)}
		}},
		{"waves of one colour", gradients, func(x, y int) color.NRGBA { return color.NRGBA{9, 9, 9, wave(x, y, 17)} }},
		{"noise", grain, func(int, int) color.NRGBA {
			v := r.IntN(900)
			return color.NRGBA{uint8(v * 31), uint8(v * 57), uint8(v / 4), uint8(v * 101)}
		}},
		{"discs", shapes, func(x, y int) color.NRGBA {
			radius := 9 + 0.17*float64(x/37+y/37*7)
			cover := min(1, radius-math.Hypot(float64(x%37)-18.3, float64(y%37)-18.6))
			if cover <= 0 {
				return color.NRGBA{}
			}
			return color.NRGBA{uint8(x / 37 * 90), uint8(y / 37 * 70), 200, uint8(255 * cover)}
		}},
	} {
		picture := image.NewNRGBA(image.Rect(0, 0, 255, 256))
		for i := range len(picture.Pix) / pixelBytes {
			picture.SetNRGBA(i%255, i/255, c.at(i%255, i/255))
		}
		if got := textureOf(picture); got != c.texture {
			t.Errorf("%s: the texture is %d, want %d", c.name, got, c.texture)
		}
		file := encodeAndCheck(t, picture)
		var standard bytes.Buffer
		if err := png.Encode(&standard, picture); err != nil {
			t.Fatal(err)
		}
		if 10*len(file) > 11*standard.Len() {
			t.Errorf("%s: %d bytes, against %d from image/png", c.name, len(file), standard.Len())
		}
	}
}
