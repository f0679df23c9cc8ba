// Package gif writes opaque pictures as an animation that loops.
package gif

import (
	"bytes"
	"cmp"
	"context"
	"image"
	"image/color"
	"image/gif"
	"maps"
	"slices"
	"time"
)

const (
	maxColors  = 256
	pixelBytes = 4
	// tick is the unit in which GIF counts time.
	tick = 10 * time.Millisecond
)

// An rgb is the first three bytes of a pixel.
type rgb [3]byte

func (c rgb) opaque() color.RGBA {
	return color.RGBA{R: c[0], G: c[1], B: c[2], A: 255}
}

// Encode returns a GIF that shows each frame for interval. Each frame has a palette of its own.
func Encode(ctx context.Context, frames []*image.NRGBA, interval time.Duration) ([]byte, error) {
	delay := int(interval.Round(tick) / tick)
	var animation gif.GIF
	for _, frame := range frames {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		animation.Image = append(animation.Image, quantize(frame))
		animation.Delay = append(animation.Delay, delay)
	}
	var file bytes.Buffer
	if err := gif.EncodeAll(&file, &animation); err != nil {
		return nil, err
	}
	return file.Bytes(), nil
}

// quantize reduces a frame to 256 colours. It does not dither, which would speckle flat ink.
func quantize(frame *image.NRGBA) *image.Paletted {
	colors := commonestFirst(frame)
	palette := choosePalette(colors)

	// The search for the nearest entry is slow, so it is made once for each colour and not for each pixel.
	nearest := make(map[rgb]uint8, len(colors))
	for _, c := range colors {
		nearest[c] = uint8(palette.Index(c.opaque()))
	}
	reduced := image.NewPaletted(frame.Rect, palette)
	for i := range reduced.Pix {
		reduced.Pix[i] = nearest[rgb(frame.Pix[pixelBytes*i:])]
	}
	return reduced
}

// commonestFirst lists the colours of a frame. Ties go by value, so that a frame always gives the same file.
func commonestFirst(frame *image.NRGBA) []rgb {
	uses := map[rgb]int{}
	for pixel := range slices.Chunk(frame.Pix, pixelBytes) {
		uses[rgb(pixel)]++
	}
	return slices.SortedFunc(maps.Keys(uses), func(a, b rgb) int {
		return cmp.Or(uses[b]-uses[a], bytes.Compare(a[:], b[:]))
	})
}

// choosePalette cuts colour space into the smallest cubes of which at most 256 are used, and takes the commonest
// colour of each. colors has the commonest first.
func choosePalette(colors []rgb) color.Palette {
	for side := byte(1); ; side++ {
		if palette, fits := firstOfEachCube(colors, side); fits {
			return palette
		}
	}
}

// firstOfEachCube returns the first colour in each cube of a side, or false if there are too many for a palette.
func firstOfEachCube(colors []rgb, side byte) (color.Palette, bool) {
	var palette color.Palette
	taken := map[rgb]bool{}
	for _, c := range colors {
		cube := rgb{c[0] / side, c[1] / side, c[2] / side}
		if taken[cube] {
			continue
		}
		if len(palette) == maxColors {
			return nil, false
		}
		taken[cube] = true
		palette = append(palette, c.opaque())
	}
	return palette, true
}
