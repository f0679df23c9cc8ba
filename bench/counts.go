package main

import (
	"fmt"
	"math"
	"time"
)

// counts compares the counts of rectangles, from 0.1 to 50 degrees wide, with uncached tiles.
func (b *bench) counts() error {
	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	return b.serve(func(s *server) error {
		var tiles, rectangles time.Duration
		for _, zoom := range zooms {
			_, total, err := s.getTiles("default", zoom, points)
			if err != nil {
				return err
			}
			tiles += total / time.Duration(len(zooms))
		}
		for i, p := range points {
			half := 0.05 * math.Pow(500, float64(i)/float64(len(points)-1))
			_, took, err := s.get(fmt.Sprintf("datasets/points/counts?bbox=%f,%f,%f,%f", p.lon-half, p.lat-half/2, p.lon+half, p.lat+half/2))
			if err != nil {
				return err
			}
			rectangles += took
		}
		note("a rectangle", "%8.2f ms", milliseconds(rectangles)/float64(len(points)))
		b.atMost("times as long as an uncached tile", rectangles.Seconds()/tiles.Seconds(), 20)
		return nil
	}, "--cache-size", "0")
}
