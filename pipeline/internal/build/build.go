// Package build is the wing that makes datasets: from rows, from data buffers, or
// by merging other datasets. It knows nothing of drawing.
//
// A build goes one way. Package input opens the files, columns settles how each
// is read, scan turns their rows into points, bin sorts the points into the finest
// cells, and dtile.Write adds those up into the pyramid.
package build

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// A Report accounts for every row of a build.
type Report struct {
	ID      string
	Rows    int64
	Skipped []scan.Skip
	Hints   []string
	// Tracks is nil without --track.
	Tracks *TrackReport
}

// Run builds a dataset at output from the files at some paths. If it fails, output is left as it was.
func Run(ctx context.Context, output string, paths []string, options Options) (*Report, error) {
	options.setDefaults(output)
	if err := checkDistinct(output, options.Rejects); err != nil {
		return nil, err
	}
	release, err := dtile.Claim(ctx, output, options.Notify)
	if err != nil {
		return nil, err
	}
	defer release()
	if options.Rejects != "" {
		release, err := atomicfile.Claim(ctx, options.Rejects, scan.RejectsKind, options.Notify)
		if err != nil {
			return nil, err
		}
		defer release()
	}

	report, err := attempt(ctx, output, paths, options)
	if errors.Is(err, scan.ErrWrongOrder) && canReadTwice(paths) {
		options.Columns.ReverseGuess = true
		report, err = attempt(ctx, output, paths, options)
	}
	if err != nil && ctx.Err() != nil { // A reader that was stopped may have taken that for damage.
		return nil, ctx.Err()
	}
	return report, err
}

// canReadTwice reports whether no path is a stream.
func canReadTwice(paths []string) bool {
	return !slices.ContainsFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return path == "-" || err != nil || !info.IsDir() && !info.Mode().IsRegular()
	})
}

func attempt(ctx context.Context, output string, paths []string, options Options) (*Report, error) {
	b, err := start(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	defer func() { _ = b.reader.Close() }()
	for _, path := range []string{output, options.Rejects} {
		if b.files.Reads(path) {
			return nil, fmt.Errorf("%s is both an input and the output; write to another name or folder", path)
		}
	}

	matrices, err := b.files.Buffers()
	if err != nil {
		return nil, err
	}
	if matrices != nil {
		return b.fromBuffers(output, matrices)
	}
	report, err := b.fromTables(output)
	if errors.Is(err, scan.ErrMixedKinds) {
		b.skipsLines = true
		b.reader = b.newReader()
		return b.fromTables(output)
	}
	return report, err
}

// fromTables reads the files as points or as lines.
func (b *build) fromTables(output string) (*Report, error) {
	if err := b.prepare(); err != nil {
		return nil, err
	}
	if b.Columns.Track != "" {
		return b.fromTracks(output)
	}
	if b.reader.Kind != scan.Points {
		return b.fromLines(output)
	}
	if err := b.fitGrid(); err != nil {
		return nil, err
	}
	return b.fromRows(output)
}

// checkDistinct refuses two outputs that are one file, which need not exist yet. rejects may be "".
func checkDistinct(output, rejects string) error {
	if rejects == "" {
		return nil
	}
	output, outputErr := atomicfile.Resolve(output)
	rejects, rejectsErr := atomicfile.Resolve(rejects)
	if outputErr == nil && rejectsErr == nil && strings.EqualFold(output, rejects) { // Claiming reports an error.
		return errors.New("--rejects and -o are the same file")
	}
	return nil
}

// A build is checked options, and the files that they are for.
type build struct {
	Options
	ctx    context.Context
	files  *input.Files
	reader *scan.Reader
	grid   dtile.Grid
	hints  *hints.List
	// units are those of the first file's points.
	units point.Units
	// origin is what each worker's counter of the rows at 0,0 starts as.
	origin originCounter
	// skipsLines is true if points are to be read even where the first rows are all lines.
	skipsLines bool
}

// start checks the options and finds the files. The caller closes b.reader.
func start(ctx context.Context, paths []string, options Options) (*build, error) {
	b := &build{Options: options, ctx: ctx, hints: new(hints.List)}
	b.Input.Hints = b.hints
	var err error
	if b.grid, err = b.resolve(); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("there is no input to read")
	}

	b.Input.Context = ctx
	b.Input.NamesPosition = b.Columns.NamesPosition
	if b.files, err = input.Find(paths, b.Input); err != nil {
		return nil, err
	}
	b.reader = b.newReader()
	return b, nil
}

func (b *build) newReader() *scan.Reader {
	return &scan.Reader{
		Files:    b.files,
		Planner:  columns.NewPlanner(b.Columns, b.hints),
		Strict:   b.Strict,
		MaxDots:  b.MaxDots,
		TempDir:  b.Input.TempDir,
		Hints:    b.hints,
		Notify:   b.notifyOnce(),
		Progress: b.Progress,
	}
}

// notifyOnce keeps a second pass through the files from repeating what the first has said.
func (b *build) notifyOnce() func(message string) {
	var last string
	return func(message string) {
		if message != last {
			b.Notify(message)
		}
		last = message
	}
}

// prepare takes from the first file what it says of the grid, and finishes any cut that depends on all the data.
func (b *build) prepare() error {
	readsTwice := b.Columns.MayNeedSummary() || b.grid.Plane && b.Extent == nil && !b.Pixels
	if readsTwice {
		if err := b.files.Keep(); err != nil {
			return err
		}
	}
	first, err := b.reader.FirstPlan()
	if err != nil {
		return err
	}
	b.chooseKind(first)
	if err := b.takeGrid(first); err != nil {
		return fmt.Errorf("%s: %w", b.files.List[0].Name, err)
	}
	b.units = first.Units
	b.origin = newOriginCounter(first.Coordinates, b.grid)
	b.reader.Limits = scan.Limits{
		Extent:      b.Extent,
		Axes:        b.grid.Axes,
		WorldPixels: float64(dtile.WorldSize(b.grid.MaxZoom)),
	}
	if b.Columns.MayNeedSummary() && first.NeedsSummary() {
		return b.reader.FinishCuts(b.ctx, b.workers())
	}
	return nil
}

// fromRows scans the rows into sorted runs, and writes the dataset as it merges them.
func (b *build) fromRows(output string) (*Report, error) {
	binned := b.newBinning()
	defer binned.Close()
	var finders []*bin.FootprintFinder
	var origins []*originCounter
	scanned, err := b.scan("reading", b.Rejects, func() point.Sink {
		finder := bin.NewFootprintFinder()
		finders = append(finders, finder)
		origin := new(b.origin)
		origins = append(origins, origin)
		return tee{binned.newSink(), finder, origin}
	})
	if err != nil {
		return nil, err
	}

	contents := b.contentsOf(scanned, binned)
	footprint := b.withStatedSteps(bin.FootprintOf(finders))
	if b.Binning == standardBinning {
		err = b.finishRuns(&contents, binned.Runs, scanned.Renumber, "writing")
	} else {
		spreadRuns := b.newRuns(b.shape())
		defer spreadRuns.Close()
		err = b.respread(&contents, binned.Runs, spreadRuns, scanned.Renumber, footprint)
	}
	if err != nil {
		return nil, err
	}
	meta, err := dtile.Write(output, contents)
	if err != nil {
		return nil, err
	}

	b.hintAtCoordinates(meta, footprint)
	b.hintAtSums(&meta.Schema)
	if err := b.hintAtOrigin(output, origins); err != nil {
		return nil, err
	}
	return b.report(meta.ID, scanned), nil
}

func (b *build) report(id string, scanned *scan.Result) *Report {
	return &Report{ID: id, Rows: scanned.Rows, Skipped: scanned.Skipped, Hints: b.hints.All()}
}

// perWorker returns one new value for each worker.
func perWorker[T any](b *build, newValue func() T) []T {
	values := make([]T, b.workers())
	for i := range values {
		values[i] = newValue()
	}
	return values
}

// stage returns what reports the progress of one stage.
func (b *build) stage(name string) func(done, total int64) {
	return func(done, total int64) { b.Progress(name, done, total) }
}

// scan reads the files into one new sink for each worker.
func (b *build) scan(stage, rejects string, newSink func() point.Sink) (*scan.Result, error) {
	return b.withRejects(rejects, func(w io.Writer) (*scan.Result, error) {
		return b.reader.Scan(b.ctx, stage, perWorker(b, newSink), w)
	})
}

// withRejects gives a scan the file of rejects, or nil if its path is "".
// That is kept even if the scan fails, since it may say why.
func (b *build) withRejects(rejects string, read func(io.Writer) (*scan.Result, error)) (*scan.Result, error) {
	if rejects == "" {
		return read(nil)
	}
	var result *scan.Result
	var scanErr error
	writeErr := atomicfile.Stream(rejects, func(w io.Writer) error {
		result, scanErr = read(w)
		return b.ctx.Err()
	})
	if scanErr != nil {
		return nil, scanErr
	}
	return result, writeErr
}

// A tee gives each batch to several sinks.
type tee []point.Sink

func (t tee) Add(batch point.Batch) error {
	for _, sink := range t {
		if err := sink.Add(batch); err != nil {
			return err
		}
	}
	return nil
}
