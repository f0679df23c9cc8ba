package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"time"
)

var zooms = []int{4, 8, 12, 16}

const tilesPerZoom = 200

// tiles compares whole uncached requests with image/png's encoding alone.
func (b *bench) tiles() error {
	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	return b.serve(func(s *server) error {
		var allOurs, allTheirs time.Duration
		for _, zoom := range zooms {
			tiles, ours, err := s.getTiles("default", zoom, points)
			if err != nil {
				return err
			}
			theirs, theirSize, err := encodeAgain(tiles)
			if err != nil {
				return err
			}
			n := float64(len(tiles))
			note(fmt.Sprintf("zoom %d: request; image/png; their sizes", zoom), "%8.2f ms; %.2f ms; %.1f and %.1f kB",
				milliseconds(ours)/n, milliseconds(theirs)/n, float64(len(bytes.Join(tiles, nil)))/n/1000, float64(theirSize)/n/1000)
			allOurs, allTheirs = allOurs+ours, allTheirs+theirs
		}
		b.atLeast("times as fast as image/png", allTheirs.Seconds()/allOurs.Seconds(), 4)
		return nil
	}, "--cache-size", "0")
}

// getTiles times the tiles under points, once the zoom's scale is known.
func (s *server) getTiles(style string, zoom int, points []point) (tiles [][]byte, total time.Duration, err error) {
	if _, _, err := s.get(s.tile(points[0], style, zoom)); err != nil {
		return nil, 0, err
	}
	for _, p := range points {
		tile, took, err := s.get(s.tile(p, style, zoom))
		if err != nil {
			return nil, 0, err
		}
		tiles, total = append(tiles, tile), total+took
	}
	return tiles, total, nil
}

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

func encodeAgain(tiles [][]byte) (total time.Duration, size int, err error) {
	var out bytes.Buffer
	for _, tile := range tiles {
		decoded, err := png.Decode(bytes.NewReader(tile))
		if err != nil {
			return 0, 0, err
		}
		picture := image.NewNRGBA(decoded.Bounds())
		for i := range len(picture.Pix) / 4 {
			x, y := i%picture.Rect.Dx(), i/picture.Rect.Dx()
			picture.SetNRGBA(x, y, color.NRGBAModel.Convert(decoded.At(x, y)).(color.NRGBA))
		}
		out.Reset()
		start := time.Now()
		if err := png.Encode(&out, picture); err != nil {
			return 0, 0, err
		}
		total, size = total+time.Since(start), size+out.Len()
	}
	return total, size, nil
}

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
