package main

import (
	"fmt"
	"math"
	"time"
)

// counts compares the counts of rectangles, from 0.1 to 50 degrees wide, with uncached tiles.
func (b *bench) counts() error {
	const narrowest, widest = 0.1, 50 // degrees
	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	return b.serveUncached(func(s *server) error {
		var tiles time.Duration // for a tile under each point, as the mean over the zooms
		for _, zoom := range zooms {
			_, took, err := s.getTiles("points", "default", zoom, points)
			if err != nil {
				return err
			}
			tiles += took / time.Duration(len(zooms))
		}

		var rectangles time.Duration
		for i, p := range points {
			width := narrowest * math.Pow(widest/narrowest, float64(i)/float64(len(points)-1))
			_, took, err := s.get(countsPath(p, width))
			if err != nil {
				return err
			}
			rectangles += took
		}
		note("a rectangle", "%8.2f ms", milliseconds(rectangles)/float64(len(points)))
		b.atMost("times as long as an uncached tile", ratio(rectangles, tiles), 20)
		return nil
	})
}

// countsPath returns the path of the counts in a rectangle round p, so many degrees wide and half as high.
func countsPath(p point, width float64) string {
	dx, dy := width/2, width/4
	return fmt.Sprintf("datasets/points/counts?bbox=%f,%f,%f,%f", p.lon-dx, p.lat-dy, p.lon+dx, p.lat+dy)
}
