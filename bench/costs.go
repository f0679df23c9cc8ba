package main

import (
	"fmt"
	"os"
	"time"
)

// costs measures two jobs whose cost must stay in proportion.
func (b *bench) costs() error {
	if err := b.wideSpread(); err != nil {
		return err
	}
	peakMiB, _, err := b.peakOf("sample", b.path("points.dtile"), "--zoom", "11")
	if err != nil {
		return err
	}
	b.atMost("MiB to sample zoom 11", peakMiB, 400)
	return nil
}

// wideSpread compares the first tiles of a few zooms under two radii.
func (b *bench) wideSpread() error {
	points, err := b.points(1)
	if err != nil {
		return err
	}
	for name, radius := range map[string]int{"narrow": 2, "wide": 32} {
		style := fmt.Appendf(nil, `{"spread": {"radius": %d}}`, radius)
		if err := os.WriteFile(b.path(name+".json"), style, 0o600); err != nil {
			return err
		}
	}
	return b.serve(func(s *server) error {
		var worst float64
		for _, zoom := range []int{4, 8, 12, 16} {
			var took [2]time.Duration
			for i, style := range []string{"narrow", "wide"} {
				if _, took[i], err = s.get(tilePath("points", style, zoom, points[0])); err != nil {
					return err
				}
			}
			worst = max(worst, took[1].Seconds()/took[0].Seconds())
		}
		b.atMost("first tile with spread 32 against 2, at the worst zoom", worst, 12)
		return nil
	}, "--styles", b.dir)
}
