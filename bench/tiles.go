package main

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"time"
)

// Tiles are timed at these zooms.
var zooms = []int{4, 8, 12, 16}

const tilesPerZoom = 200

// tiles compares whole uncached requests with image/png's encoding alone.
func (b *bench) tiles() error {
	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	return b.serveUncached(func(s *server) error {
		var allOurs, allTheirs time.Duration
		for _, zoom := range zooms {
			tiles, ours, err := s.getTiles("points", "default", zoom, points)
			if err != nil {
				return err
			}
			theirs, theirSize, err := encodeAgain(tiles)
			if err != nil {
				return err
			}
			ourSize := len(bytes.Join(tiles, nil))
			n := float64(len(tiles))
			note(fmt.Sprintf("zoom %d: request; image/png; their sizes", zoom),
				"%8.2f ms; %.2f ms; %.1f and %.1f kB",
				milliseconds(ours)/n, milliseconds(theirs)/n, kilobytes(ourSize)/n, kilobytes(theirSize)/n)
			allOurs += ours
			allTheirs += theirs
		}
		b.atLeast("times as fast as image/png", ratio(allTheirs, allOurs), 4)
		return nil
	})
}

// encodeAgain times image/png on the pictures of tiles, and adds up the sizes that it reaches.
func encodeAgain(tiles [][]byte) (total time.Duration, size int, err error) {
	var out bytes.Buffer
	for _, tile := range tiles {
		picture, err := decodeNRGBA(tile)
		if err != nil {
			return 0, 0, err
		}
		out.Reset()
		took, err := timed(func() error { return png.Encode(&out, picture) })
		if err != nil {
			return 0, 0, err
		}
		total += took
		size += out.Len()
	}
	return total, size, nil
}

// decodeNRGBA returns a tile's pixels as a renderer would hold them, even if its PNG has a palette.
func decodeNRGBA(tile []byte) (*image.NRGBA, error) {
	decoded, err := png.Decode(bytes.NewReader(tile))
	if err != nil {
		return nil, err
	}
	picture := image.NewNRGBA(decoded.Bounds())
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			picture.SetNRGBA(x, y, color.NRGBAModel.Convert(decoded.At(x, y)).(color.NRGBA))
		}
	}
	return picture, nil
}
