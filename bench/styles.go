package main

import (
	"encoding/json"
	"errors"
	"time"
)

// styles compares each built-in style with the default, over the same uncached tiles.
func (b *bench) styles() error {
	points, err := b.points(tilesPerZoom / 4)
	if err != nil {
		return err
	}
	return b.serve(func(s *server) error {
		var catalog struct{ Styles []struct{ Name string } }
		body, _, err := s.get("catalog.json")
		if err = errors.Join(err, json.Unmarshal(body, &catalog)); err != nil {
			return err
		}
		for _, style := range catalog.Styles[1:] {
			// The default is timed again beside each, in case the machine's speed drifts.
			took := map[string]time.Duration{}
			for _, zoom := range zooms {
				for _, name := range []string{"default", style.Name} {
					_, total, err := s.getTiles(name, zoom, points)
					if err != nil {
						return err
					}
					took[name] += total
				}
			}
			b.atMost(style.Name+", times as long as default", took[style.Name].Seconds()/took["default"].Seconds(), 5)
		}
		return nil
	}, "--cache-size", "0")
}
