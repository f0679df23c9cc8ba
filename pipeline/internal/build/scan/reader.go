// Package scan turns the rows of a build's files into points, and accounts for
// every row that it cannot use.
//
// Each file is opened, its columns are settled as a columns.Plan, and then its
// parts are shared among workers. A worker decodes each row by the plan and
// hands its points to a point.Sink. The counts of polygons wait until the end,
// and are then scattered as dots.
package scan

import (
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
)

// A Reader reads the same files as often as is needed. It must be closed.
type Reader struct {
	Files   *input.Files
	Planner *columns.Planner
	Limits  Limits
	Kind    Kind
	// Strict fails on the first row that would be skipped.
	Strict bool
	// MaxDots bounds the dots that polygons become. They wait in TempDir.
	MaxDots int64
	TempDir string

	Hints *hints.List
	// Notify is told what a user should know before the reading ends.
	Notify func(message string)
	// Progress is told of the bytes read in each stage. A total of -1 is unknown.
	Progress func(stage string, done, total int64)

	// ahead is the table that FirstPlan has opened, until a pass takes it over: a stream cannot be opened twice.
	ahead     table.Table
	aheadFile *input.File
	// onRead is told of the bytes that are read, and bytesRead adds them up for a pass.
	onRead    func()
	bytesRead int64
}

// FirstPlan returns the plan of the first file that has rows, before any row is read.
func (r *Reader) FirstPlan() (*columns.Plan, error) {
	for _, file := range r.Files.List {
		opened, err := r.open(file)
		if err != nil {
			return nil, nameFile(file, err)
		}
		if opened == nil {
			continue
		}
		r.ahead = opened
		r.aheadFile = file
		plan, err := r.Planner.Plan(opened.Header())
		if err != nil {
			return nil, nameFile(file, err)
		}
		return plan, nil
	}
	return nil, fmt.Errorf("%s: %w", r.Files.List[0].Name, table.ErrNoRows)
}

// open returns a file's table, which the caller closes. It returns nil for a file that
// holds nothing and is one of several, as some parts of an export do.
func (r *Reader) open(file *input.File) (table.Table, error) {
	if r.ahead != nil {
		if file != r.aheadFile { // FirstPlan has passed over it.
			return nil, nil
		}
		opened := r.ahead
		r.ahead = nil
		return opened, nil
	}
	opened, err := file.Open(r.countBytes)
	holdsNothing := errors.Is(err, table.ErrEmpty) || errors.Is(err, table.ErrNoRows)
	if holdsNothing && len(r.Files.List) > 1 {
		return nil, nil
	}
	return opened, err
}

func (r *Reader) countBytes(bytes int64) {
	r.bytesRead += bytes
	if r.onRead != nil {
		r.onRead()
	}
}

// Close releases the files.
func (r *Reader) Close() error {
	var err error
	if r.ahead != nil {
		err = r.ahead.Close()
	}
	return errors.Join(err, r.Files.Close())
}

// FinishCuts reads the files once, for the cuts that depend on all the data, as quantiles do.
func (r *Reader) FinishCuts(ctx context.Context, workers int) error {
	summaries := make([]*columns.Summary, workers)
	for i := range summaries {
		summaries[i] = r.Planner.NewSummary()
	}
	p := &pass{Reader: r, stage: "surveying", workers: workers, unfinishedCuts: true}
	err := p.run(ctx, func(plan *columns.Plan, worker int) consumer { return summariser{plan, summaries[worker]} })
	if err != nil {
		return err
	}
	if err := r.Planner.FinishCuts(summaries); err != nil {
		return fmt.Errorf("%s: %w", r.Files.List[0].Name, err)
	}
	return nil
}

// A sinkError is no fault of the row or the file that it comes up in.
type sinkError struct{ error }

func (e sinkError) Unwrap() error { return e.error }

// fromSink marks an error, unless it is nil, as a sinkError.
func fromSink(err error) error {
	if err == nil {
		return nil
	}
	return sinkError{err}
}

// nameFile puts a file's name before an error, unless the error is no fault of the file.
func nameFile(file *input.File, err error) error {
	if own, ok := errors.AsType[sinkError](err); ok {
		return own.error
	}
	if _, ok := errors.AsType[columns.SystemError](err); ok {
		return fmt.Errorf("%s: %w\nconvert it with `%s`, or give --crs", file.Name, err, file.Ogr2ogr())
	}
	return fmt.Errorf("%s: %w", file.Name, err)
}
