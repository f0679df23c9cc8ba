package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
)

// lines builds a tenth as many short segments as there are points, against the points.
func (b *bench) lines() error {
	const stepsOfPath = 100
	starts, err := b.points(b.rows / 10)
	if err != nil {
		return err
	}
	err = errors.Join(
		writeWalks(b.path("segments.csv"), starts, 1),
		writeWalks(b.path("paths.csv"), starts[:len(starts)/stepsOfPath], stepsOfPath),
	)
	if err != nil {
		return err
	}
	took, err := medians(
		b.building("points.csv", "points"),
		b.building("segments.csv", "segments", "--strict"),
		b.building("paths.csv", "paths", "--strict"),
	)
	if err != nil {
		return err
	}
	points, segments, paths := took[0], took[1], took[2]
	note(fmt.Sprintf("%d points", b.rows), "%8.2f s", points.Seconds())
	note(fmt.Sprintf("%d segments, a row each", len(starts)), "%8.2f s", segments.Seconds())
	note(fmt.Sprintf("the same number, %d to a row", stepsOfPath), "%8.2f s", paths.Seconds())
	b.atMost("the segments, a row each, against the points", ratio(segments, points), 1)
	b.atMost("those in longer rows against the points", ratio(paths, points), 1)
	return nil
}

// writeWalks writes a CSV of WKT, with a walk from each of some points. Its steps are of 5 to 25 metres, as a
// satellite receiver records a run or a ride.
func writeWalks(path string, starts []point, steps int) error {
	const metresPerDegree = 111_200
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(1, 2))
	text := bufio.NewWriter(file) // It keeps any error for Flush.
	_, _ = fmt.Fprintln(text, "geometry,class")
	for i, p := range starts {
		_, _ = fmt.Fprintf(text, `"LINESTRING(%.6f %.6f`, p.lon, p.lat)
		heading := 2 * math.Pi * random.Float64()
		for range steps {
			heading += random.NormFloat64() / 4
			degrees := (5 + 20*random.Float64()) / metresPerDegree
			p.lon += degrees * math.Sin(heading) / math.Cos(p.lat*math.Pi/180)
			p.lat += degrees * math.Cos(heading)
			_, _ = fmt.Fprintf(text, ",%.6f %.6f", p.lon, p.lat)
		}
		_, _ = fmt.Fprintf(text, ")\",%c\n", 'a'+i%5)
	}
	return errors.Join(text.Flush(), file.Sync(), file.Close())
}
