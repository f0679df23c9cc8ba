// Package input turns users' files into batches of labelled points, and
// accounts for every row that it cannot use. Each format is a table of text
// fields, and one collector reads the rows of them all.
package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
)

// A Point is a usable row, or one of the points that it stands for.
type Point struct {
	X, Y   float64
	Weight float64 // above zero
	Set    uint16  // in order of discovery; see Sets.Renumber
}

// A Batch is points in one kind of units.
type Batch struct {
	Units  Units
	Points []Point
	// Measures has a value for each of Spec.Measures for each point; NaN if it is missing.
	Measures []float64
}

// A Sink takes batches from one goroutine. It must not keep them.
type Sink interface {
	Add(batch Batch) error
}

// A Result accounts for a scan.
type Result struct {
	Sets
	Rows    int64
	Skipped []Skip // the most frequent reason first
	Hints   []string
	// Columns names x and y, if they have names, and Measures the measures.
	Columns  [2]string
	Measures []string
}

// A Reader reads a list of inputs, as often as is needed.
type Reader struct {
	spec    Spec
	inputs  []*input
	files   []os.FileInfo // that the inputs are, or are in
	workers int
	cuts    []*cut // one for each of spec.Classes; set by the first table

	mu    sync.Mutex
	hints []string
}

// Open finds the files at paths, in any folders and zip archives among them.
// If a cut depends on all the data, it reads them once for that.
func Open(ctx context.Context, paths []string, spec Spec, workers int) (*Reader, error) {
	r := &Reader{spec: spec, workers: workers}
	err := spec.check()
	for i := 0; i < len(paths) && err == nil; i++ {
		err = r.addPath(paths[i])
	}
	if err == nil {
		err = r.surveyCuts(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Reads reports whether path is a file that r reads, by any name.
func (r *Reader) Reads(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(r.files, func(file os.FileInfo) bool { return os.SameFile(file, info) })
}

// Keep makes every input readable more than once.
func (r *Reader) Keep() error {
	for _, in := range r.inputs {
		if err := in.keep(r.spec.TempDir); err != nil {
			return fmt.Errorf("%s: %w", in.name, err)
		}
	}
	return nil
}

// Close releases archives and removes temporary copies.
func (r *Reader) Close() (err error) {
	for _, in := range r.inputs {
		err = errors.Join(err, in.closers.Close())
	}
	return err
}

func (r *Reader) hint(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if hint := fmt.Sprintf(format, args...); !slices.Contains(r.hints, hint) && len(r.hints) < 10 {
		r.hints = append(r.hints, hint)
	}
}

// Scan reads the inputs on one goroutine for each sink. Skipped rows are
// written to rejects, unless that is nil.
func (r *Reader) Scan(ctx context.Context, stage string, sinks []Sink, rejects io.Writer) (*Result, error) {
	s := &scan{Reader: r, stage: stage, sets: newDictionary(), rejects: rejects}
	for _, sink := range sinks {
		s.collectors = append(s.collectors, newCollector(s, sink))
	}
	all, err := s.run(ctx)
	if err != nil {
		return nil, err
	}
	if len(s.sets.values) == 0 {
		return nil, all.nothingUsable(r.inputs)
	}
	result := &Result{Sets: s.sets.sorted(), Rows: all.rows, Skipped: all.skips(r.inputs), Columns: s.columns, Measures: s.measures}
	for _, a := range result.Attributes {
		if len(a.Values) > manyValues {
			r.hint("%s has %d values, more than a map can show; try --class %s", a.Name, len(a.Values), suggestCut(a))
		}
	}
	result.Hints = r.hints
	return result, nil
}
