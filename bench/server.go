package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"time"
)

// A server is a running `densitile serve` on the loopback address.
type server struct {
	url  string       // ends with a slash
	body bytes.Buffer // is reused, so that the times leave out the client's own allocation
}

// serve runs use against a new server for the benchmark's datasets, and then stops the server.
func (b *bench) serve(use func(*server) error, flags ...string) (err error) {
	args := append([]string{"serve", b.dir, "--listen", "127.0.0.1:0"}, flags...)
	cmd := exec.Command(b.binary, args...)
	log, err := cmd.StderrPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, cmd.Process.Signal(os.Interrupt), cmd.Wait()) }()

	url, err := readURL(log)
	if err != nil {
		return err
	}
	return use(&server{url: url})
}

// serveUncached is serve with no cache of tiles, so that every request is drawn. It waits until the server has
// checked its datasets.
func (b *bench) serveUncached(use func(*server) error, flags ...string) error {
	return b.serve(func(s *server) error {
		if _, err := s.awaitIdle(); err != nil {
			return err
		}
		return use(s)
	}, append(flags, "--cache-size", "0")...)
}

// readURL reads a server's log as far as the line with its URL.
func readURL(log io.Reader) (string, error) {
	var before []string
	lines := bufio.NewScanner(log)
	for lines.Scan() {
		if url, ok := strings.CutPrefix(lines.Text(), "Viewer"); ok {
			return strings.TrimSpace(url), nil
		}
		before = append(before, lines.Text())
	}
	return "", fmt.Errorf("the server did not start: %s", strings.Join(before, "\n"))
}

// get returns the body at a path, and the time to its last byte. A vector tile is left gzipped, as it was sent.
func (s *server) get(path string) ([]byte, time.Duration, error) {
	request, err := http.NewRequest(http.MethodGet, s.url+path, nil)
	if err != nil {
		return nil, 0, err
	}
	if strings.HasSuffix(path, ".mvt") {
		request.Header.Set("Accept-Encoding", "gzip")
	}
	start := time.Now()
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, 0, err
	}
	defer response.Body.Close()
	s.body.Reset()
	if _, err := s.body.ReadFrom(response.Body); err != nil {
		return nil, 0, err
	}
	took := time.Since(start)
	if response.StatusCode != http.StatusOK {
		return nil, 0, fmt.Errorf("%s: %s", path, s.body.Bytes())
	}
	return bytes.Clone(s.body.Bytes()), took, nil
}

// getTiles returns the tile under each point, and their total time. An untimed request first finds the zoom's scale.
func (s *server) getTiles(dataset, style string, zoom int, points []point) ([][]byte, time.Duration, error) {
	if _, _, err := s.get(tilePath(dataset, style, zoom, points[0])); err != nil {
		return nil, 0, err
	}
	var tiles [][]byte
	var total time.Duration
	for _, p := range points {
		tile, took, err := s.get(tilePath(dataset, style, zoom, p))
		if err != nil {
			return nil, 0, err
		}
		tiles = append(tiles, tile)
		total += took
	}
	return tiles, total, nil
}
