package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

func (b *bench) atLeast(what string, got, target float64) {
	b.report(what, got, "at least", target, got >= target)
}

func (b *bench) atMost(what string, got, target float64) {
	b.report(what, got, "at most", target, got <= target)
}

// report prints a figure beside its target, and counts a miss.
func (b *bench) report(what string, got float64, relation string, target float64, met bool) {
	outcome := "met"
	if !met {
		outcome = "MISSED"
		b.missed++
	}
	note(what, "%8.2f   %s %g: %s", got, relation, target, outcome)
}

// note prints one line of the results.
func note(what string, format string, args ...any) {
	fmt.Printf("  %-52s %s\n", what, fmt.Sprintf(format, args...))
}

// timed returns how long a run takes.
func timed(run func() error) (time.Duration, error) {
	start := time.Now()
	err := run()
	return time.Since(start), err
}

// medians returns each run's median time of three. The runs take turns, in case the machine's speed drifts.
func medians(runs ...func() error) ([]time.Duration, error) {
	const rounds = 3
	times := make([][]time.Duration, len(runs))
	for range rounds {
		for i, run := range runs {
			took, err := timed(run)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], took)
		}
	}
	middles := make([]time.Duration, len(runs))
	for i := range times {
		middles[i] = median(times[i])
	}
	return middles, nil
}

// median sorts an odd number of values, and returns the middle one.
func median[T cmp.Ordered](values []T) T {
	slices.Sort(values)
	return values[len(values)/2]
}

// numberAfter returns the number that follows a label in another program's report.
func numberAfter(report, label string) (number float64, ok bool) {
	_, rest, _ := strings.Cut(report, label)
	_, err := fmt.Sscan(rest, &number)
	return number, err == nil
}

func ratio(a, b time.Duration) float64 { return a.Seconds() / b.Seconds() }

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

func kilobytes(bytes int) float64 { return float64(bytes) / 1000 }
