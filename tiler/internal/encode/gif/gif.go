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

// Encode shows each frame for interval.
func Encode(ctx context.Context, frames []*image.NRGBA, interval time.Duration) ([]byte, error) {
	var animation gif.GIF
	for _, frame := range frames {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		animation.Image = append(animation.Image, reduce(frame))
		animation.Delay = append(animation.Delay, int(interval.Round(10*time.Millisecond).Milliseconds()/10))
	}
	var file bytes.Buffer
	err := gif.EncodeAll(&file, &animation)
	return file.Bytes(), err
}

// reduce gives a frame 256 colours. It does not dither, which would speckle flat ink.
func reduce(frame *image.NRGBA) *image.Paletted {
	uses := map[[3]byte]int{}
	for pixel := range slices.Chunk(frame.Pix, 4) {
		uses[[3]byte(pixel)]++
	}
	colors := slices.SortedFunc(maps.Keys(uses), func(a, b [3]byte) int { return cmp.Or(uses[b]-uses[a], bytes.Compare(a[:], b[:])) })
	reduced := image.NewPaletted(frame.Rect, choose(colors))
	for _, c := range colors {
		uses[c] = reduced.Palette.Index(color.RGBA{c[0], c[1], c[2], 255})
	}
	for i := range reduced.Pix {
		reduced.Pix[i] = uint8(uses[[3]byte(frame.Pix[4*i:])])
	}
	return reduced
}

// choose cuts colour space into the smallest cubes of which at most 256 are
// used, and takes the commonest colour of each. colors has the commonest first.
func choose(colors [][3]byte) color.Palette {
	for side := byte(1); ; side++ {
		var palette color.Palette
		taken := map[[3]byte]bool{}
		for _, c := range colors {
			if cube := [3]byte{c[0] / side, c[1] / side, c[2] / side}; !taken[cube] && len(palette) <= 256 {
				taken[cube], palette = true, append(palette, color.RGBA{c[0], c[1], c[2], 255})
			}
		}
		if len(palette) <= 256 {
			return palette
		}
	}
}
