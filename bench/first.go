package main

import (
	"os"
	"time"
)

const countiesStyle = `{
	"rebin": {"type": "topojson", "url": "counties.topojson", "feature": "counties", "stroke": "white"},
	"rescale": {"type": "log"}
}`

// firstTiles times the requests that must first find a scale, or total regions.
func (b *bench) firstTiles() error {
	points, err := b.points(1)
	if err != nil {
		return err
	}
	if err := b.firstTileOfEachZoom(points[0]); err != nil {
		return err
	}
	return b.firstTileOfCounties(points[0])
}

func (b *bench) firstTileOfEachZoom(p point) error {
	const lastZoom = 22
	return b.serve(func(s *server) error {
		var slowest time.Duration
		var slowestZoom int
		for zoom := range lastZoom + 1 {
			_, took, err := s.get(tilePath("points", "default", zoom, p))
			if err != nil {
				return err
			}
			if took > slowest {
				slowest = took
				slowestZoom = zoom
			}
		}
		const what = "first tile of a zoom, the slowest of 0 to 22"
		note(what, "%8.0f ms at zoom %d; aim 250", milliseconds(slowest), slowestZoom)
		return nil
	})
}

func (b *bench) firstTileOfCounties(p point) error {
	counties, err := os.ReadFile(b.counties)
	if err != nil {
		return err
	}
	if err := os.WriteFile(b.path("counties.topojson"), counties, 0o600); err != nil {
		return err
	}
	if err := os.WriteFile(b.path("counties.json"), []byte(countiesStyle), 0o600); err != nil {
		return err
	}
	start := time.Now()
	return b.serve(func(s *server) error {
		if _, _, err := s.get(tilePath("points", "counties", 4, p)); err != nil {
			return err
		}
		const what = "first tile of 3,231 counties, from starting the server"
		note(what, "%8.0f ms; aim 2000", milliseconds(time.Since(start)))
		return nil
	}, "--styles", b.dir)
}
