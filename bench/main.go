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
)

// A bench is one run: a binary, and a folder for its files.
type bench struct {
	binary   string // the path of densitile
	counties string // the path of a TopoJSON file
	dir      string
	rows     int // in the dataset "points"
	missed   int // the number of targets missed so far
}

// A section is a group of measurements that -only can name.
type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"build", (*bench).build},
	{"clickhouse", (*bench).clickHouse},
	{"parquet", (*bench).parquet},
	{"projected", (*bench).projected},
	{"lines", (*bench).lines},
	{"tiles", (*bench).tiles},
	{"bytes", (*bench).tileBytes},
	{"vector", (*bench).vector},
	{"cached", (*bench).cached},
	{"counts", (*bench).counts},
	{"styles", (*bench).styles},
	{"time", (*bench).time},
	{"sample", (*bench).sample},
	{"matrix", (*bench).matrix},
	{"screen", (*bench).screen},
	{"first", (*bench).firstTiles},
	{"costs", (*bench).costs},
	{"busy", (*bench).busy},
	{"export", (*bench).export},
	{"scale", (*bench).scale},
	{onRequest, (*bench).billion},
}

// onRequest is the section that runs only if it is named, since it takes 35 GB of disk.
const onRequest = "billion"

func main() {
	var b bench
	flag.StringVar(&b.binary, "densitile", "../bin/densitile", "the binary to measure")
	flag.StringVar(&b.counties, "counties", "../node_modules/us-atlas/counties-10m.json",
		"TopoJSON of the counties of the United States")
	flag.IntVar(&b.rows, "rows", 10_000_000, "the number of points")
	only := flag.String("only", "", "the sections to run, with commas between; by default all but "+onRequest)
	flag.Parse()
	if err := b.run(*only); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// choose returns the sections in a list with commas, in their usual order, or the usual ones if it is empty.
func choose(list string) ([]section, error) {
	wanted := strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
	var names []string
	var chosen []section
	for _, s := range sections {
		names = append(names, s.name)
		if len(wanted) == 0 && s.name != onRequest || slices.Contains(wanted, s.name) {
			chosen = append(chosen, s)
		}
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("there is no section %q; choose from %s", name, strings.Join(names, ", "))
		}
	}
	return chosen, nil
}

// run makes the points in a temporary folder, and runs the chosen sections. A missed target is an error.
func (b *bench) run(only string) (err error) {
	chosen, err := choose(only)
	if err != nil {
		return err
	}
	b.dir, err = os.MkdirTemp("", "densitile-bench-*")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()

	fmt.Printf("%d points; %s/%s, %d cores, %s\n",
		b.rows, runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	if err := b.generate("points", b.rows); err != nil {
		return err
	}
	for _, s := range chosen {
		fmt.Printf("\n%s\n", s.name)
		if err := s.run(b); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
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
	if err := b.generateCSV(name, rows); err != nil {
		return err
	}
	build := b.building(name+".csv", name)
	return build()
}

// generateCSV makes NAME.csv, with some more flags of gen.
func (b *bench) generateCSV(name string, rows int, flags ...string) error {
	csv, err := os.Create(b.path(name + ".csv"))
	if err != nil {
		return err
	}
	gen := exec.Command(b.binary, append([]string{"gen", "--rows", strconv.Itoa(rows)}, flags...)...)
	gen.Stdout = csv
	err = gen.Run()
	// The sync keeps the writing of this file from slowing what is timed next.
	return errors.Join(err, csv.Sync(), csv.Close())
}

func (b *bench) densitile(args ...string) error { return execute(exec.Command(b.binary, args...)) }

// execute runs a densitile command, and puts what it printed in any error.
func execute(cmd *exec.Cmd) error {
	out, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("densitile %s: %w\n%s", cmd.Args[1], err, out)
	}
	return nil
}

// building returns a run that builds a file of the benchmark's folder into DATASET.dtile.
func (b *bench) building(input, dataset string, flags ...string) func() error {
	args := append([]string{"build", b.path(input), "-o", b.path(dataset + ".dtile")}, flags...)
	return func() error { return b.densitile(args...) }
}
