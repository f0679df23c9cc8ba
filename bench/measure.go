package main

import (
	"fmt"
	"slices"
	"time"
)

func (b *bench) atLeast(what string, got, target float64) {
	b.judge(what, got, "at least", target, got >= target)
}

func (b *bench) atMost(what string, got, target float64) {
	b.judge(what, got, "at most", target, got <= target)
}

func (b *bench) judge(what string, got float64, relation string, target float64, met bool) {
	verdict := "met"
	if !met {
		verdict = "MISSED"
		b.missed++
	}
	fmt.Printf("  %-52s %8.2f   %s %g: %s\n", what, got, relation, target, verdict)
}

func note(what string, format string, args ...any) {
	fmt.Printf("  %-52s %s\n", what, fmt.Sprintf(format, args...))
}

// medians times each run three times. They take turns, in case the machine's speed drifts.
func medians(runs ...func() error) ([]time.Duration, error) {
	times := make([][3]time.Duration, len(runs))
	for round := range 3 {
		for i, run := range runs {
			start := time.Now()
			if err := run(); err != nil {
				return nil, err
			}
			times[i][round] = time.Since(start)
		}
	}
	middles := make([]time.Duration, len(runs))
	for i := range times {
		slices.Sort(times[i][:])
		middles[i] = times[i][1]
	}
	return middles, nil
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
