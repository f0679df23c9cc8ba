package main

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// cached compares a cached tile with a bare handler of the same bytes, under wrk.
func (b *bench) cached() error {
	points, err := b.points(1)
	if err != nil {
		return err
	}
	return b.serve(func(s *server) error {
		path := s.tile(points[0], "default", 12)
		tile, _, err := s.get(path)
		if err != nil {
			return err
		}
		length := strconv.Itoa(len(tile))
		bare := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "image/png")
			w.Header().Set("Content-Length", length)
			_, _ = w.Write(tile) // wrk reports any failure.
		}))
		defer bare.Close()
		var shares, rates [5]float64
		for i := range shares {
			ours, ourErr := wrk(s.url + path)
			theirs, err := wrk(bare.URL + "/" + path)
			if err := errors.Join(ourErr, err); err != nil {
				return err
			}
			shares[i], rates[i] = 100*ours/theirs, ours
		}
		slices.Sort(shares[:])
		slices.Sort(rates[:])
		note("requests a second; the tile's size", "%8.0f; %.1f kB", rates[2], float64(len(tile))/1000)
		b.atLeast("per cent of a bare net/http handler", shares[2], 85)
		return nil
	})
}

// wrk returns the requests a second that a URL answers.
func wrk(url string) (rate float64, err error) {
	out, err := exec.Command("wrk", "-t1", "-c64", "-d2s", url).Output()
	if err != nil {
		return 0, err
	}
	_, figure, _ := strings.Cut(string(out), "Requests/sec:")
	if _, err := fmt.Sscan(figure, &rate); err != nil || strings.Contains(string(out), "Non-2xx") || strings.Contains(string(out), "Socket errors") {
		return 0, fmt.Errorf("wrk: %s", out)
	}
	return rate, nil
}
