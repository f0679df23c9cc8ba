package main

import (
	"fmt"
	"strings"
)

// weighedPerZoom is how many tiles of each zoom are weighed. They are few, because image/png is slow.
const weighedPerZoom = 8

// tileBytes compares the size of each built-in style's tiles with what image/png makes of the same pictures.
func (b *bench) tileBytes() error {
	points, err := b.points(weighedPerZoom)
	if err != nil {
		return err
	}
	return b.serve(func(s *server) error {
		names, err := s.styleNames()
		if err != nil {
			return err
		}
		for _, style := range names {
			for _, suffix := range []string{"", "@2x"} {
				overall, worst, err := s.weighStyle(style, suffix, points)
				if err != nil {
					return err
				}
				what := fmt.Sprintf("%s%s, times the bytes (%.2f at the worst zoom)", style, suffix, worst)
				b.atMost(what, overall, 1.1)
			}
		}
		return nil
	})
}

// weighStyle returns how many times image/png's bytes a style's tiles take: over all the zooms, and at the worst.
// The suffix gives the pixel ratio, as in a tile's URL.
func (s *server) weighStyle(style, suffix string, points []point) (overall, worst float64, err error) {
	var allOurs, allTheirs int
	for _, zoom := range zooms {
		var tiles [][]byte
		ours := 0
		for _, p := range points {
			path := strings.TrimSuffix(tilePath("points", style, zoom, p), ".png") + suffix + ".png"
			tile, _, err := s.get(path)
			if err != nil {
				return 0, 0, err
			}
			tiles = append(tiles, tile)
			ours += len(tile)
		}
		_, theirs, err := encodeAgain(tiles)
		if err != nil {
			return 0, 0, err
		}
		worst = max(worst, float64(ours)/float64(theirs))
		allOurs += ours
		allTheirs += theirs
	}
	return float64(allOurs) / float64(allTheirs), worst, nil
}
