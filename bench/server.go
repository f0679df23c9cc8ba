package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"time"
)

// A server is a running `densitile serve` on the loopback address.
type server struct {
	process *exec.Cmd
	url     string
	dataset string       // that tiles are asked of
	body    bytes.Buffer // is reused, so that the times leave out the client's own allocation
}

// serve runs use against a new server for the benchmark's datasets.
func (b *bench) serve(use func(*server) error, flags ...string) error {
	s := &server{dataset: "points", process: exec.Command(b.binary, append([]string{"serve", b.dir, "--listen", "127.0.0.1:0"}, flags...)...)}
	log, err := s.process.StderrPipe()
	if err != nil {
		return err
	}
	if err := s.process.Start(); err != nil {
		return err
	}
	if s.url, err = announced(log); err == nil {
		err = use(s)
	}
	return errors.Join(err, s.process.Process.Signal(os.Interrupt), s.process.Wait())
}

// announced reads a server's log as far as its URL.
func announced(log io.Reader) (string, error) {
	var before []string
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if url, ok := strings.CutPrefix(lines.Text(), "Viewer"); ok {
			return strings.TrimSpace(url), nil
		}
		before = append(before, lines.Text())
	}
	return "", fmt.Errorf("the server did not start: %s", strings.Join(before, "\n"))
}

// get times a request to its last byte.
func (s *server) get(path string) ([]byte, time.Duration, error) {
	start := time.Now()
	response, err := http.Get(s.url + path)
	if err != nil {
		return nil, 0, err
	}
	defer response.Body.Close()
	s.body.Reset()
	_, err = s.body.ReadFrom(response.Body)
	took, body := time.Since(start), bytes.Clone(s.body.Bytes())
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s", path, body)
	}
	return body, took, err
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

// A point is a longitude and a latitude.
type point struct{ lon, lat float64 }

// tile returns the path of the tile under p.
func (s *server) tile(p point, style string, zoom int) string {
	x := math.Ldexp((p.lon+180)/360, zoom)
	y := math.Ldexp(0.5-math.Asinh(math.Tan(p.lat*math.Pi/180))/(2*math.Pi), zoom)
	return fmt.Sprintf("tiles/%s/%s/%d/%d/%d.png", s.dataset, style, zoom, int(x), int(y))
}

// points returns the first rows of the CSV, which are in random order.
func (b *bench) points(n int) (points []point, err error) {
	file, err := os.Open(b.path("points.csv"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	for lines.Scan(); len(points) < n && lines.Scan(); {
		var p point
		if _, err := fmt.Sscanf(lines.Text(), "%f,%f", &p.lon, &p.lat); err != nil {
			return nil, err
		}
		points = append(points, p)
	}
	return points, lines.Err()
}
