package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"strings"
	"sync"
	"time"
)

const (
	screenColumns, screenRows = 6, 4
	// connections is how many a browser opens to one server.
	connections = 6
)

var browser = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: connections}}

// A screen is what the viewer shows at once: the tiles round a point, and their legend.
type screen struct {
	dataset, style, query string
	zoom                  int
	centre                point
}

// timeScreen returns how long a screen takes to load. Like the viewer, it waits for the legend, and then asks for
// the tiles.
func (s *server) timeScreen(sc screen) (time.Duration, error) {
	layer := fmt.Sprintf("%stiles/%s/%s", s.url, sc.dataset, sc.style)
	tiles := make(chan string, screenColumns*screenRows)
	left, top := sc.corner()
	for y := top; y < top+screenRows; y++ {
		for x := left; x < left+screenColumns; x++ {
			tiles <- fmt.Sprintf("%s/%d/%d/%d.png?%s", layer, sc.zoom, x, y, sc.query)
		}
	}
	close(tiles)

	return timed(func() error {
		if err := fetch(fmt.Sprintf("%s/legend.json?z=%d&%s", layer, sc.zoom, sc.query)); err != nil {
			return err
		}
		errs := make([]error, connections)
		var fetching sync.WaitGroup
		for i := range errs {
			fetching.Go(func() {
				for url := range tiles {
					errs[i] = errors.Join(errs[i], fetch(url))
				}
			})
		}
		fetching.Wait()
		return errors.Join(errs...)
	})
}

// corner returns the column and row of the screen's first tile. The zoom must be at least 3, for the screen to fit.
func (sc screen) corner() (left, top int) {
	tilesPerSide := 1 << sc.zoom
	east, south := sc.centre.inTiles(sc.zoom)
	left = int(math.Round(east)) - screenColumns/2
	top = int(math.Round(south)) - screenRows/2
	return max(0, min(left, tilesPerSide-screenColumns)), max(0, min(top, tilesPerSide-screenRows))
}

// fetch reads the body at a URL, and drops it.
func fetch(url string) error {
	response, err := browser.Get(url)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		refusal, err := io.ReadAll(response.Body)
		return errors.Join(fmt.Errorf("%s: %s", url, refusal), err)
	}
	_, err = io.Copy(io.Discard, response.Body)
	return err
}

// A change is one kind of click in the viewer: the query that was on the screen, and those that follow it.
type change struct {
	name           string
	dataset, style string
	before         string
	queries        []string
}

// each returns a query for each of some words.
func each(format string, words ...string) (queries []string) {
	for _, word := range words {
		queries = append(queries, fmt.Sprintf(format, word))
	}
	return queries
}

// screen compares a screen under a query that is new to the server with the same screen once the query is known.
func (b *bench) screen() (err error) {
	if err := b.generateCSV("timed", b.rows, "--time", "--measure"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(b.path("timed.csv")), os.Remove(b.path("timed.dtile"))) }()
	if err := b.building("timed.csv", "timed", timedFlags...)(); err != nil {
		return err
	}
	return b.serveUncached(b.compareChanges)
}

func (b *bench) compareChanges(s *server) error {
	classes := []string{"a", "b", "c", "d", "e"}
	months := []string{"02", "04", "06", "08", "10"}
	filters := append(each("exclude=class:%s", classes...), each("filter=class:%s", classes...)...)
	changes := []change{
		{"a new filter", "points", "default", "", filters},
		{"a new filter, hex", "points", "hex", "", filters},
		{"a new filter, smooth", "points", "smooth", "", filters},
		{"a new share", "points", "default", "", each("value=share:class:%s", classes...)},
		{"a new mean", "timed", "default", "", each("value=mean:fare&exclude=class:%s", classes...)},
		{"a new month", "timed", "default", "", each("time=2023-%s", months...)},
		{"a new day", "timed", "default", "", each("time=2023-%s-15", months...)},
		{"a new month, held", "timed", "default", "time=2023-01&hold=2023-12", each("time=2023-%s&hold=2023-12", months...)},
	}
	for i, c := range changes {
		fresh, known, err := b.compareScreens(s, c)
		if err != nil {
			return err
		}
		what := c.name + ", times a known one"
		if i == 0 {
			b.atMost(what, ratio(fresh, known), 1.6)
		} else {
			note(what, "%8.2f", ratio(fresh, known))
		}
	}
	return nil
}

// compareScreens returns the time of a screen under a new query, and under a known one. Each is the sum over the zooms
// of the mean over the queries, each of which has a place of its own.
func (b *bench) compareScreens(s *server, c change) (fresh, known time.Duration, err error) {
	centres, err := b.points(len(c.queries))
	if err != nil {
		return 0, 0, err
	}
	var byZoom strings.Builder
	for _, zoom := range zooms {
		var first, second time.Duration
		for i, query := range c.queries {
			var took [3]time.Duration
			for turn, asked := range []string{c.before, query, query} {
				if took[turn], err = s.timeScreen(screen{c.dataset, c.style, asked, zoom, centres[i]}); err != nil {
					return 0, 0, err
				}
			}
			first += took[1] / time.Duration(len(c.queries))
			second += took[2] / time.Duration(len(c.queries))
		}
		fmt.Fprintf(&byZoom, "  %d: %.0f, %.0f", zoom, milliseconds(first), milliseconds(second))
		fresh += first
		known += second
	}
	note(c.name+": new and known ms, by zoom", "%s", byZoom.String())
	return fresh, known, nil
}
