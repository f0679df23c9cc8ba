package main

import (
	"encoding/json"
	"time"
)

// styles compares each built-in style with the default, over the same uncached tiles.
func (b *bench) styles() error {
	points, err := b.points(tilesPerZoom / 4)
	if err != nil {
		return err
	}
	return b.serveUncached(func(s *server) error {
		names, err := s.styleNames()
		if err != nil {
			return err
		}
		for _, style := range names[1:] { // The first is the default.
			slowdown, err := s.compareWithDefault(style, points)
			if err != nil {
				return err
			}
			b.atMost(style+", times as long as default", slowdown, 5)
		}
		return nil
	})
}

// styleNames returns the styles in the server's catalogue.
func (s *server) styleNames() ([]string, error) {
	body, _, err := s.get("catalog.json")
	if err != nil {
		return nil, err
	}
	var catalog struct{ Styles []struct{ Name string } }
	if err := json.Unmarshal(body, &catalog); err != nil {
		return nil, err
	}
	var names []string
	for _, style := range catalog.Styles {
		names = append(names, style.Name)
	}
	return names, nil
}

// compareWithDefault returns how many times as long a style's tiles take as the default's. The default is timed again
// beside each style, in case the machine's speed drifts.
func (s *server) compareWithDefault(style string, points []point) (float64, error) {
	took := map[string]time.Duration{}
	for _, zoom := range zooms {
		for _, name := range []string{"default", style} {
			_, total, err := s.getTiles("points", name, zoom, points)
			if err != nil {
				return 0, err
			}
			took[name] += total
		}
	}
	return ratio(took[style], took["default"]), nil
}
