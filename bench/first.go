package main

import (
	"errors"
	"os"
	"time"
)

// firstTiles times the requests that must first find a scale, or total regions.
func (b *bench) firstTiles() error {
	points, err := b.points(1)
	if err != nil {
		return err
	}
	err = b.serve(func(s *server) error {
		var slowest time.Duration
		var at int
		for zoom := range 23 {
			_, took, err := s.get(s.tile(points[0], "default", zoom))
			if err != nil {
				return err
			}
			if took > slowest {
				slowest, at = took, zoom
			}
		}
		note("first tile of a zoom, the slowest of 0 to 22", "%8.0f ms at zoom %d; aim 250", milliseconds(slowest), at)
		return nil
	})
	if err != nil {
		return err
	}
	counties, err := os.ReadFile(b.counties)
	if err != nil {
		return err
	}
	const style = `{"rebin": {"type": "topojson", "url": "counties.topojson", "feature": "counties", "stroke": "white"}, "rescale": {"type": "log"}}`
	err = errors.Join(os.WriteFile(b.path("counties.topojson"), counties, 0o600), os.WriteFile(b.path("counties.json"), []byte(style), 0o600))
	if err != nil {
		return err
	}
	start := time.Now()
	return b.serve(func(s *server) error {
		_, _, err := s.get(s.tile(points[0], "counties", 4))
		note("first tile of 3,231 counties, from starting the server", "%8.0f ms; aim 2000", milliseconds(time.Since(start)))
		return err
	}, "--styles", b.dir)
}
