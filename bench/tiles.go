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
	encode := func(zoom int, _ []point, tiles [][]byte, ours time.Duration) (time.Duration, error) {
		theirs, theirSize, err := encodeAgain(tiles)
		if err != nil {
			return 0, err
		}
		ourSize := len(bytes.Join(tiles, nil))
		n := float64(len(tiles))
		note(fmt.Sprintf("zoom %d: request; image/png; their sizes", zoom),
			"%8.2f ms; %.2f ms; %.1f and %.1f kB",
			milliseconds(ours)/n, milliseconds(theirs)/n, kilobytes(ourSize)/n, kilobytes(theirSize)/n)
		return theirs, nil
	}
	return b.compareTiles("times as fast as image/png", 4, encode)
}

// A tilePeer times another program on the tiles under some points at a zoom, and notes that beside our time.
type tilePeer func(zoom int, points []point, tiles [][]byte, ours time.Duration) (theirs time.Duration, err error)

// compareTiles reports how many times as fast as a peer uncached default tiles are, over all the zooms.
func (b *bench) compareTiles(what string, target float64, peer tilePeer) error {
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
			theirs, err := peer(zoom, points, tiles, ours)
			if err != nil {
				return err
			}
			allOurs += ours
			allTheirs += theirs
		}
		b.atLeast(what, ratio(allTheirs, allOurs), target)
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
