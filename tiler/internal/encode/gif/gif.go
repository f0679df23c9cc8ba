// Package gif writes opaque pictures as an animation that loops.
package gif

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/gif"
	"slices"
	"time"

	"github.com/densitile/densitile/internal/gate"
)

const (
	maxColors  = 255 // and one that is transparent
	pixelBytes = 4
	// tick is the unit in which GIF counts time.
	tick = 10 * time.Millisecond
)

// An rgb is the first three bytes of a pixel.
type rgb [3]byte

func (c rgb) opaque() color.RGBA {
	return color.RGBA{R: c[0], G: c[1], B: c[2], A: 255}
}

// An Animation is frames of one size, which it keeps at a byte to the pixel. The zero value has none.
//
// Each frame has a palette of its own, and holds only the pixels that differ from the frame before. So what stays the
// same, such as a legend, neither flickers nor takes room.
type Animation struct {
	gif  gif.GIF
	last *image.NRGBA
}

// Add appends a frame that is shown for an interval. The caller must not change the frame until it adds the next.
func (a *Animation) Add(ctx context.Context, frame *image.NRGBA, interval time.Duration) error {
	reduced, err := quantize(ctx, change{from: a.last, to: frame})
	if err != nil {
		return err
	}
	a.last = frame
	a.gif.Image = append(a.gif.Image, reduced)
	a.gif.Delay = append(a.gif.Delay, int(interval.Round(tick)/tick))
	a.gif.Disposal = append(a.gif.Disposal, gif.DisposalNone)
	return nil
}

// Encode returns the file. It stops when ctx ends.
func (a *Animation) Encode(ctx context.Context) ([]byte, error) {
	file := pausingBuffer{pause: func() error { return gate.Pause(ctx) }}
	if err := gif.EncodeAll(&file, &a.gif); err != nil {
		return nil, err
	}
	return file.Bytes(), nil
}

// A change is a frame, and the one before it or nil.
type change struct {
	from, to *image.NRGBA
}

// at returns the colour of pixel i, and whether it is new.
func (c change) at(i int) (shade rgb, changed bool) {
	shade = rgb(c.to.Pix[pixelBytes*i:])
	return shade, c.from == nil || shade != rgb(c.from.Pix[pixelBytes*i:])
}

// A pausingBuffer fails when pause does, which ends the encoder that writes to it.
type pausingBuffer struct {
	bytes.Buffer
	pause func() error
}

func (b *pausingBuffer) Write(data []byte) (int, error) {
	if err := b.pause(); err != nil {
		return 0, err
	}
	return b.Buffer.Write(data)
}

// forEach calls step with each number from 0 up to n, unless ctx ends first.
func forEach(ctx context.Context, n int, step func(i int)) error {
	const stepsPerPause = 1 << 14
	for i := range n {
		if i%stepsPerPause == 0 {
			if err := gate.Pause(ctx); err != nil {
				return err
			}
		}
		step(i)
	}
	return nil
}

// quantize reduces the new pixels of a frame to a palette, and makes the others transparent. It does not dither,
// which would speckle flat ink.
func quantize(ctx context.Context, frame change) (*image.Paletted, error) {
	colors, err := commonestFirst(ctx, frame)
	if err != nil {
		return nil, err
	}
	palette, err := choosePalette(ctx, colors)
	if err != nil {
		return nil, err
	}

	// The search for the nearest entry is slow, so it is made once for each colour and not for each pixel.
	nearest := make(map[rgb]uint8, len(colors))
	err = forEach(ctx, len(colors), func(i int) { nearest[colors[i]] = uint8(palette.Index(colors[i].opaque())) })
	if err != nil {
		return nil, err
	}
	transparent := uint8(len(palette))
	reduced := image.NewPaletted(frame.to.Rect, append(palette, color.RGBA{}))
	err = forEach(ctx, len(reduced.Pix), func(i int) {
		reduced.Pix[i] = transparent
		if shade, changed := frame.at(i); changed {
			reduced.Pix[i] = nearest[shade]
		}
	})
	return reduced, err
}

// commonestFirst lists the colours of the new pixels. Ties go by value, so that a frame always gives the same file.
func commonestFirst(ctx context.Context, frame change) ([]rgb, error) {
	uses := map[rgb]int{}
	err := forEach(ctx, len(frame.to.Pix)/pixelBytes, func(i int) {
		if shade, changed := frame.at(i); changed {
			uses[shade]++
		}
	})
	if err != nil {
		return nil, err
	}
	// Plain numbers sort many times as fast. Each has a colour in its low bytes, under the complement of its uses.
	keys := make([]uint64, 0, len(uses))
	for c, n := range uses {
		keys = append(keys, ^uint64(n)<<24|uint64(c[0])<<16|uint64(c[1])<<8|uint64(c[2]))
	}
	slices.Sort(keys)
	colors := make([]rgb, len(keys))
	for i, key := range keys {
		colors[i] = rgb{byte(key >> 16), byte(key >> 8), byte(key)}
	}
	return colors, nil
}

// choosePalette cuts colour space into the smallest cubes of which at most maxColors are used, and takes the commonest
// colour of each. colors has the commonest first.
func choosePalette(ctx context.Context, colors []rgb) (color.Palette, error) {
	for side := byte(1); ; side++ {
		if palette, fits := firstOfEachCube(colors, side); fits {
			return palette, nil
		}
		if err := gate.Pause(ctx); err != nil {
			return nil, err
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
