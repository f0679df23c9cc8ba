package main

import (
	"fmt"
	"strings"
	"time"
)

// vector compares uncached vector tiles, gzipped as a browser gets them, with the PNGs of the same tiles.
func (b *bench) vector() error {
	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	return b.serveUncached(func(s *server) error {
		for _, style := range []string{"hex", "default"} {
			var pictures, vectors cost
			for _, zoom := range zooms {
				if err := s.getBothWays(style, zoom, points, &pictures, &vectors); err != nil {
					return err
				}
			}
			what := fmt.Sprintf("a %s vector tile, times as long as its PNG", style)
			if style == "hex" {
				b.atMost(what, ratio(vectors.time, pictures.time), 2)
			} else {
				note(what, "%8.2f", ratio(vectors.time, pictures.time))
			}
			note("each; their sizes", "%s against %s", vectors, pictures)
		}
		return nil
	})
}

// A cost is what some tiles took in all.
type cost struct {
	tiles, bytes int
	time         time.Duration
}

func (c cost) String() string {
	n := float64(c.tiles)
	return fmt.Sprintf("%8.2f ms, %.1f kB", milliseconds(c.time)/n, kilobytes(c.bytes)/n)
}

// getBothWays adds the tile under each point to both costs. The encodings take turns, tile by tile, so that neither gains
// from a drift in the machine's speed, nor from cells that the other has just read.
func (s *server) getBothWays(style string, zoom int, points []point, pictures, vectors *cost) error {
	costs := [...]*cost{pictures, vectors}
	endings := [...]string{".png", ".mvt"}
	for i, p := range points {
		stem := strings.TrimSuffix(tilePath("points", style, zoom, p), ".png")
		for turn := range costs {
			which := (i + turn) % len(costs)
			body, took, err := s.get(stem + endings[which])
			if err != nil {
				return err
			}
			if i > 0 { // The first finds the zoom's scale.
				costs[which].tiles++
				costs[which].bytes += len(body)
				costs[which].time += took
			}
		}
	}
	return nil
}
