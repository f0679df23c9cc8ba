package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"time"
)

var timedFlags = []string{"--class", "class", "--time", "time:hour", "--measure", "fare"}

// time measures a dataset with a year of hours and a measure, against the plain counts of the same rows.
func (b *bench) time() (err error) {
	if err := b.generateCSV("timed", b.rows, "--time", "--measure"); err != nil {
		return err
	}
	defer func() {
		err = errors.Join(err,
			os.Remove(b.path("timed.csv")), os.Remove(b.path("timed.dtile")), os.Remove(b.path("untimed.dtile")))
	}()
	if err := b.timeBuild(); err != nil {
		return err
	}
	points, err := b.points(tilesPerZoom / 4)
	if err != nil {
		return err
	}
	return b.serveUncached(func(s *server) error {
		if err := b.valueTiles(s, points); err != nil {
			return err
		}
		return b.rangeTiles(s, points[:len(points)/2])
	})
}

func (b *bench) timeBuild() error {
	took, err := medians(
		b.building("timed.csv", "timed", timedFlags...),
		b.building("timed.csv", "untimed", "--class", "class"),
		b.building("points.csv", "points"))
	if err != nil {
		return err
	}
	info, err := os.Stat(b.path("timed.dtile"))
	if err != nil {
		return err
	}
	note("a build with a year of hours and a measure", "%8.2f s", took[0].Seconds())
	b.atMost("times as long as a plain one of the same file", ratio(took[0], took[1]), 2.5)
	note("times as long as one of a file without them", "%8.2f", ratio(took[0], took[2]))
	peakMiB, _, err := b.peakOf(slices.Concat(
		[]string{"build", b.path("timed.csv"), "-o", b.path("timed.dtile"), "--memory", "64MiB"}, timedFlags)...)
	if err != nil {
		return err
	}
	note("peak with a budget of 64 MiB, and mapped output", "%8.0f MiB", peakMiB)
	note("the file", "%8.0f MB; %.1f bytes a point", float64(info.Size())/1e6, float64(info.Size())/float64(b.rows))
	return nil
}

func (b *bench) valueTiles(s *server, points []point) error {
	for _, value := range []string{"share:class:a", "mean:fare"} {
		var ours, plain time.Duration
		for _, zoom := range zooms {
			with, without, err := s.compareQuery("value="+value, zoom, points)
			if err != nil {
				return err
			}
			ours += with
			plain += without
		}
		b.atMost(value+", times as long as default", ratio(ours, plain), 2)
	}
	return nil
}

// rangeTiles reports the slowest of some ranges at every zoom. They run from an hour to nearly the whole year.
func (b *bench) rangeTiles(s *server, points []point) error {
	const hoursInYear, lastZoom = 365 * 24, 16
	random := rand.New(rand.NewPCG(1, 2))
	hour := func(n int) string { return time.Date(2023, 1, 1, n, 0, 0, 0, time.UTC).Format("2006-01-02T15") }
	var worst float64
	var worstCase string
	for _, hours := range []int{1, 7 * 24, 1000, 3000, 4400, 6000, 8500} {
		first := random.IntN(hoursInYear - hours)
		for zoom := range lastZoom + 1 {
			with, without, err := s.compareQuery("time="+hour(first)+"/"+hour(first+hours-1), zoom, points)
			if err != nil {
				return err
			}
			if ratio(with, without) > worst {
				worst = ratio(with, without)
				worstCase = fmt.Sprintf("%d hours, zoom %d", hours, zoom)
			}
		}
	}
	b.atMost("the slowest range ("+worstCase+"), times", worst, 4)
	return nil
}

// compareQuery returns the time of the default tiles under some points with a query, and without. The two take turns,
// and the first of each is not timed, since it finds the scale.
func (s *server) compareQuery(query string, zoom int, points []point) (with, without time.Duration, err error) {
	for i, p := range append([]point{points[0]}, points...) {
		path := tilePath("timed", "default", zoom, p)
		_, queried, queriedErr := s.get(path + "?" + query)
		_, plain, plainErr := s.get(path)
		if err := errors.Join(queriedErr, plainErr); err != nil {
			return 0, 0, err
		}
		if i > 0 {
			with += queried
			without += plain
		}
	}
	return with, without, nil
}
