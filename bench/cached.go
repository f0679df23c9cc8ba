package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strconv"
	"strings"
)

// cached compares a cached tile with a bare handler of the same bytes, under wrk.
func (b *bench) cached() error {
	const rounds = 5
	points, err := b.points(1)
	if err != nil {
		return err
	}
	return b.serve(func(s *server) error {
		path := tilePath("points", "default", 12, points[0])
		tile, _, err := s.get(path)
		if err != nil {
			return err
		}
		bare := httptest.NewServer(bareHandler(tile))
		defer bare.Close()

		var rates, percents []float64
		for range rounds {
			ours, err := requestsPerSecond(s.url + path)
			if err != nil {
				return err
			}
			theirs, err := requestsPerSecond(bare.URL + "/" + path)
			if err != nil {
				return err
			}
			rates = append(rates, ours)
			percents = append(percents, 100*ours/theirs)
		}
		note("requests a second; the tile's size", "%8.0f; %.1f kB", median(rates), kilobytes(len(tile)))
		b.atLeast("per cent of a bare net/http handler", median(percents), 85)
		return nil
	})
}

// bareHandler answers every request with one tile.
func bareHandler(tile []byte) http.HandlerFunc {
	length := strconv.Itoa(len(tile))
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "image/png")
		w.Header().Set("Content-Length", length)
		_, _ = w.Write(tile) // wrk reports any failure.
	}
}

// requestsPerSecond runs wrk against a URL: one thread, 64 connections, two seconds. Any failed request is an error.
func requestsPerSecond(url string) (float64, error) {
	out, err := exec.Command("wrk", "-t1", "-c64", "-d2s", url).Output()
	if err != nil {
		return 0, err
	}
	report := string(out)
	failed := strings.Contains(report, "Non-2xx") || strings.Contains(report, "Socket errors")
	rate, ok := numberAfter(report, "Requests/sec:")
	if failed || !ok {
		return 0, fmt.Errorf("wrk: %s", report)
	}
	return rate, nil
}
