package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"time"
)

// slowestStyle has the widest kernels that a style may.
const slowestStyle = `{"spread": {"radius": 32}, "smooth": {"radius": 32}}`

// busy times the tiles of one dataset while figures of another are in flight, on two slots.
func (b *bench) busy() (err error) {
	if err := b.generate("other", b.rows/10); err != nil {
		return err
	}
	styles := b.path("slow")
	defer func() {
		err = errors.Join(err, os.Remove(b.path("other.csv")), os.Remove(b.path("other.dtile")), os.RemoveAll(styles))
	}()
	if err := os.Mkdir(styles, 0o700); err != nil {
		return err
	}
	if err := os.WriteFile(styles+"/slowest.json", []byte(slowestStyle), 0o600); err != nil {
		return err
	}
	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	measure := func(s *server) error { return b.tilesBesideFigures(s, points) }
	return b.serveUncached(measure, "--max-renders", "2", "--styles", styles)
}

func (b *bench) tilesBesideFigures(s *server, points []point) error {
	const figures = 4
	idle, err := s.tilePercentile99(points)
	if err != nil {
		return err
	}

	ctx, leave := context.WithCancel(context.Background())
	defer leave()
	ended := make(chan error, figures)
	for range figures {
		go func() { ended <- s.keepAsking(ctx, "tiles/points/slowest/figure.png?width=4000") }()
	}
	time.Sleep(time.Second) // for them to arrive
	busy, err := s.tilePercentile99(points)
	if err != nil {
		return err
	}
	_, first, err := s.get(tilePath("other", "default", 10, points[0]))
	if err != nil {
		return err
	}

	leave()
	settled, err := s.awaitIdle()
	for range figures {
		err = errors.Join(err, <-ended)
	}
	if err != nil {
		return err
	}
	note("99th percentile of a tile: idle; beside four figures", "%8.2f ms; %.2f ms",
		milliseconds(idle), milliseconds(busy))
	b.atMost("times as long beside the figures", ratio(busy, idle), 10)
	note("first tile of a zoom beside the figures", "%8.0f ms", milliseconds(first))
	b.atMost("seconds until idle after the clients leave", settled.Seconds(), 1)
	return nil
}

// tilePercentile99 times the tiles of the dataset "other" under some points, at each of the usual zooms.
func (s *server) tilePercentile99(points []point) (time.Duration, error) {
	var times []time.Duration
	for _, zoom := range zooms {
		for i, p := range points {
			_, took, err := s.get(tilePath("other", "default", zoom, p))
			if err != nil {
				return 0, err
			}
			if i > 0 { // The first may have found the zoom's scale.
				times = append(times, took)
			}
		}
	}
	slices.Sort(times)
	return times[len(times)*99/100], nil
}

// keepAsking asks for a path again whenever it is answered or timed out, until ctx ends.
func (s *server) keepAsking(ctx context.Context, path string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.url+path, nil)
	for err == nil {
		err = discardAnswer(request)
	}
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func discardAnswer(request *http.Request) error {
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK && response.StatusCode != http.StatusGatewayTimeout {
		return fmt.Errorf("%s: %s", request.URL.Path, response.Status)
	}
	_, err = io.Copy(io.Discard, response.Body)
	return err
}

// awaitIdle returns how long it was until the start of a spell in which the server used under a fifth of a core.
func (s *server) awaitIdle() (time.Duration, error) {
	const spell, patience = 100 * time.Millisecond, 5 * time.Minute
	start := time.Now()
	before, err := s.processorTime()
	for err == nil && time.Since(start) < patience {
		waited := time.Since(start)
		time.Sleep(spell)
		var after time.Duration
		if after, err = s.processorTime(); err == nil && after-before < spell/5 {
			return waited, nil
		}
		before = after
	}
	return 0, errors.Join(errors.New("the server did not become idle"), err)
}

// processorTime returns how much the server has used so far.
func (s *server) processorTime() (time.Duration, error) {
	metrics, _, err := s.get("metrics")
	if err != nil {
		return 0, err
	}
	seconds, ok := numberAfter(string(metrics), "\nprocess_cpu_seconds_total ")
	if !ok {
		return 0, errors.New("the metrics have no process_cpu_seconds_total")
	}
	return time.Duration(seconds * float64(time.Second)), nil
}
