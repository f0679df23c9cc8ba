package main

import (
	"bufio"
	"fmt"
	"math"
	"os"
)

// A point is a longitude and a latitude, in degrees.
type point struct{ lon, lat float64 }

// points returns the first n rows of points.csv. The rows are in random order, so these fall where the data does.
func (b *bench) points(n int) ([]point, error) {
	file, err := os.Open(b.path("points.csv"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	lines.Scan() // the header
	var points []point
	for len(points) < n && lines.Scan() {
		var p point
		if _, err := fmt.Sscanf(lines.Text(), "%f,%f", &p.lon, &p.lat); err != nil {
			return nil, err
		}
		points = append(points, p)
	}
	return points, lines.Err()
}

// inTiles returns how many tiles p lies from the world's north-west corner.
func (p point) inTiles(zoom int) (east, south float64) {
	u := (p.lon + 180) / 360
	v := 0.5 - math.Asinh(math.Tan(p.lat*math.Pi/180))/(2*math.Pi)
	return math.Ldexp(u, zoom), math.Ldexp(v, zoom)
}

// tile returns the column and the row of the tile under p.
func (p point) tile(zoom int) (x, y int) {
	east, south := p.inTiles(zoom)
	return int(east), int(south)
}

// tilePath returns the path of the tile under p.
func tilePath(dataset, style string, zoom int, p point) string {
	x, y := p.tile(zoom)
	return fmt.Sprintf("tiles/%s/%s/%d/%d/%d.png", dataset, style, zoom, x, y)
}
