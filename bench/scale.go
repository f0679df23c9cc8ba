package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

// scale compares ten times the rows with the usual number.
func (b *bench) scale() (err error) {
	if err := b.generate("more", 10*b.rows); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(b.path("more.csv")), os.Remove(b.path("more.dtile"))) }()
	for _, budget := range []float64{64, 1024} {
		peak, took, err := b.peak("more", budget)
		if err != nil {
			return err
		}
		b.atMost(fmt.Sprintf("peak MiB with a budget of %g (%.1f s)", budget, took.Seconds()), peak, budget+128)
	}
	times, err := medians(b.building("points.csv", "points"), b.building("more.csv", "more"))
	if err != nil {
		return err
	}
	b.atMost("ten times the rows, times as long to build", times[1].Seconds()/times[0].Seconds(), 13)

	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	return b.serve(func(s *server) error {
		took := map[string]time.Duration{}
		for _, zoom := range zooms {
			for _, s.dataset = range []string{"points", "more"} {
				_, total, err := s.getTiles("default", zoom, points)
				if err != nil {
					return err
				}
				took[s.dataset] += total
			}
		}
		b.atMost("ten times the rows, times as long a tile", took["more"].Seconds()/took["points"].Seconds(), 2)
		return nil
	}, "--cache-size", "0")
}

// peak builds NAME.csv within a budget, and returns the most resident memory, both in MiB.
func (b *bench) peak(name string, budget float64) (float64, time.Duration, error) {
	build := exec.Command(b.binary, "build", b.path(name+".csv"), "-o", b.path(name+".dtile"), "--memory", fmt.Sprint(budget, "MiB"))
	start := time.Now()
	if err := build.Start(); err != nil {
		return 0, 0, err
	}
	// The rusage of a child starts from the size of its parent, so Linux is asked directly.
	var kibibytes float64
	for ; ; time.Sleep(10 * time.Millisecond) {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", build.Process.Pid))
		_, peak, alive := strings.Cut(string(status), "VmHWM:")
		if _, err := fmt.Sscan(peak, &kibibytes); !alive || err != nil {
			break
		}
	}
	err := build.Wait()
	if kibibytes == 0 {
		err = errors.Join(err, errors.New("peak memory is read from /proc, which needs Linux"))
	}
	return kibibytes / 1024, time.Since(start), err
}
