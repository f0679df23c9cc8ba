package main

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"time"
)

var zooms = []int{4, 8, 12, 16}

const tilesPerZoom = 200

// tiles compares whole uncached requests with image/png's encoding alone.
func (b *bench) tiles() error {
	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	return b.serve(func(s *server) error {
		var allOurs, allTheirs time.Duration
		for _, zoom := range zooms {
			tiles, ours, err := s.getTiles("default", zoom, points)
			if err != nil {
				return err
			}
			theirs, theirSize, err := encodeAgain(tiles)
			if err != nil {
				return err
			}
			n := float64(len(tiles))
			note(fmt.Sprintf("zoom %d: request; image/png; their sizes", zoom), "%8.2f ms; %.2f ms; %.1f and %.1f kB",
				milliseconds(ours)/n, milliseconds(theirs)/n, float64(len(bytes.Join(tiles, nil)))/n/1000, float64(theirSize)/n/1000)
			allOurs, allTheirs = allOurs+ours, allTheirs+theirs
		}
		b.atLeast("times as fast as image/png", allTheirs.Seconds()/allOurs.Seconds(), 4)
		return nil
	}, "--cache-size", "0")
}

// encodeAgain times image/png on the pictures of tiles, and adds up the sizes that it reaches.
func encodeAgain(tiles [][]byte) (total time.Duration, size int, err error) {
	var out bytes.Buffer
	for _, tile := range tiles {
		decoded, err := png.Decode(bytes.NewReader(tile))
		if err != nil {
			return 0, 0, err
		}
		picture := image.NewNRGBA(decoded.Bounds())
		for i := range len(picture.Pix) / 4 {
			x, y := i%picture.Rect.Dx(), i/picture.Rect.Dx()
			picture.SetNRGBA(x, y, color.NRGBAModel.Convert(decoded.At(x, y)).(color.NRGBA))
		}
		out.Reset()
		start := time.Now()
		if err := png.Encode(&out, picture); err != nil {
			return 0, 0, err
		}
		total, size = total+time.Since(start), size+out.Len()
	}
	return total, size, nil
}
