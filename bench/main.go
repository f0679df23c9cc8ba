// Command bench measures a densitile binary against its peers, in one run on
// one machine. It is a module of its own because DuckDB needs cgo.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A bench is one run: a binary, and a folder for its files.
type bench struct {
	binary, counties, dir string
	rows                  int
	missed                int
}

type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"build", (*bench).build},
	{"parquet", (*bench).parquet},
	{"tiles", (*bench).tiles},
	{"cached", (*bench).cached},
	{"counts", (*bench).counts},
	{"styles", (*bench).styles},
	{"sample", (*bench).sample},
	{"first", (*bench).firstTiles},
	{"export", (*bench).export},
	{"scale", (*bench).scale},
}

func main() {
	var b bench
	flag.StringVar(&b.binary, "densitile", "../bin/densitile", "the binary to measure")
	flag.StringVar(&b.counties, "counties", "../node_modules/us-atlas/counties-10m.json", "TopoJSON of the counties of the United States")
	flag.IntVar(&b.rows, "rows", 10_000_000, "the number of points")
	only := flag.String("only", "", "the sections to run, with commas between; by default all")
	flag.Parse()
	if err := b.run(strings.FieldsFunc(*only, func(r rune) bool { return r == ',' })); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(only []string) (err error) {
	if b.dir, err = os.MkdirTemp("", "densitile-bench-*"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	fmt.Printf("%d points; %s/%s, %d cores, %s\n", b.rows, runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	if err := b.generate("points", b.rows); err != nil {
		return err
	}
	for _, s := range sections {
		if len(only) == 0 || slices.Contains(only, s.name) {
			fmt.Printf("\n%s\n", s.name)
			if err := s.run(b); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
		}
	}
	if b.missed > 0 {
		return fmt.Errorf("targets missed: %d", b.missed)
	}
	return nil
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

// generate makes NAME.csv and NAME.dtile.
func (b *bench) generate(name string, rows int) error {
	csv, err := os.Create(b.path(name + ".csv"))
	if err != nil {
		return err
	}
	gen := exec.Command(b.binary, "gen", "--rows", strconv.Itoa(rows))
	gen.Stdout = csv
	if err := errors.Join(gen.Run(), csv.Sync(), csv.Close()); err != nil {
		return err
	}
	return b.building(name+".csv", name)()
}

func (b *bench) densitile(args ...string) error {
	if out, err := exec.Command(b.binary, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("densitile %s: %w\n%s", args[0], err, out)
	}
	return nil
}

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

// building returns a run that builds a file of the benchmark's folder.
func (b *bench) building(input, dataset string) func() error {
	return func() error { return b.densitile("build", b.path(input), "-o", b.path(dataset+".dtile")) }
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
