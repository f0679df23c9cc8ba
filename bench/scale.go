package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"
)

// scale compares the dataset "more", of ten times the rows, with the usual one.
func (b *bench) scale() (err error) {
	if err := b.generate("more", 10*b.rows); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(b.path("more.csv")), os.Remove(b.path("more.dtile"))) }()
	if err := b.scaleMemory(); err != nil {
		return err
	}
	if err := b.scaleBuild(); err != nil {
		return err
	}
	return b.scaleTiles()
}

func (b *bench) scaleMemory() error {
	const allowanceMiB = 128 // over the budget
	for _, budgetMiB := range []float64{64, 1024} {
		peakMiB, took, err := b.buildWithin("more", budgetMiB)
		if err != nil {
			return err
		}
		what := fmt.Sprintf("peak MiB with a budget of %g (%.1f s)", budgetMiB, took.Seconds())
		b.atMost(what, peakMiB, budgetMiB+allowanceMiB)
	}
	return nil
}

func (b *bench) scaleBuild() error {
	times, err := medians(b.building("points.csv", "points"), b.building("more.csv", "more"))
	if err != nil {
		return err
	}
	b.atMost("ten times the rows, times as long to build", ratio(times[1], times[0]), 13)
	return nil
}

func (b *bench) scaleTiles() error {
	points, err := b.points(tilesPerZoom)
	if err != nil {
		return err
	}
	return b.serveUncached(func(s *server) error {
		took := map[string]time.Duration{}
		for _, zoom := range zooms {
			for _, dataset := range []string{"points", "more"} {
				_, total, err := s.getTiles(dataset, "default", zoom, points)
				if err != nil {
					return err
				}
				took[dataset] += total
			}
		}
		b.atMost("ten times the rows, times as long a tile", ratio(took["more"], took["points"]), 2)
		return nil
	})
}

// buildWithin builds NAME.csv within a budget of memory, and returns the most that was resident.
func (b *bench) buildWithin(name string, budgetMiB float64) (peakMiB float64, took time.Duration, err error) {
	budget := fmt.Sprint(budgetMiB, "MiB")
	return b.peakOf("build", b.path(name+".csv"), "-o", b.path(name+".dtile"), "--memory", budget)
}

// peakOf runs a command, drops what it prints, and returns the most memory that was resident.
func (b *bench) peakOf(args ...string) (peakMiB float64, took time.Duration, err error) {
	cmd := exec.Command(b.binary, args...)
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return 0, 0, err
	}
	peakKiB := watchPeakKiB(cmd.Process.Pid)
	err = cmd.Wait()
	if peakKiB == 0 {
		err = errors.Join(err, errors.New("peak memory is read from /proc, which needs Linux"))
	}
	return peakKiB / 1024, time.Since(start), err
}

// watchPeakKiB polls a process until it ends, and returns its peak of resident memory, or 0 if that cannot be read.
// The rusage of a child starts from the size of its parent, so Linux is asked directly.
func watchPeakKiB(pid int) float64 {
	var peak float64
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
		latest, alive := numberAfter(string(status), "VmHWM:")
		if !alive {
			return peak
		}
		peak = latest
		time.Sleep(10 * time.Millisecond)
	}
}
