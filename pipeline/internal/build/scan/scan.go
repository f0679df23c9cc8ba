// Package scan turns the rows of a build's files into points, and accounts for
// every row that it cannot use.
//
// Each file is opened, its columns are settled as a columns.Plan, and then its
// parts are shared among workers. A worker decodes each row by the plan and
// hands its points to a point.Sink.
package scan

import (
	"context"
	"fmt"
	"io"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// manyValues is how many an attribute may have before a cut is suggested.
const manyValues = 1000

// A Reader reads the same files as often as is needed.
type Reader struct {
	Files   *input.Files
	Planner *columns.Planner
	Limits  Limits
	// Strict fails on the first row that would be skipped.
	Strict bool
	Hints  *hints.List
	// Progress is told of the bytes read in each stage. A total of -1 is unknown.
	Progress func(stage string, done, total int64)
}

// A Result accounts for a scan.
type Result struct {
	Sets
	Rows    int64
	Skipped []Skip // the most frequent reason first
	// Columns names x and y, if they have names, and Measures the measures, as the first file has them.
	Columns  [2]string
	Measures []string
}

// Scan reads the files with one worker for each sink. Skipped rows are written
// to rejects as CSV, unless that is nil.
func (r *Reader) Scan(ctx context.Context, stage string, sinks []point.Sink, rejects io.Writer) (*Result, error) {
	sets := newDictionary()
	var first *columns.Plan
	p := &pass{Reader: r, stage: stage, rejects: rejectsFile{w: rejects}}
	p.newConsumers = func(plan *columns.Plan) []consumer {
		if first == nil {
			first = plan
			sets.attributes = plan.Attributes()
		}
		makers := make([]consumer, len(sinks))
		for i, sink := range sinks {
			makers[i] = newPointMaker(plan, newSetFinder(plan, sets, r.Hints), sink)
		}
		return makers
	}
	if err := p.run(ctx); err != nil {
		return nil, err
	}
	if len(sets.values) == 0 {
		return nil, p.tally.nothingUsable(r.Files.List[0].Name)
	}

	result := &Result{
		Sets:     sets.sorted(),
		Rows:     p.tally.rows,
		Skipped:  p.tally.skips(),
		Columns:  first.AxisNames(),
		Measures: first.MeasureNames(),
	}
	r.hintAtManyValues(result.Attributes)
	return result, nil
}

func (r *Reader) hintAtManyValues(attributes []dtile.Attribute) {
	for _, a := range attributes {
		if len(a.Values) > manyValues {
			r.Hints.Add("%s has %d values, more than a map can show; try --class %s",
				a.Name, len(a.Values), columns.SuggestCut(a))
		}
	}
}

// FinishCuts reads the files once if a cut depends on all the data, as quantiles do.
func (r *Reader) FinishCuts(ctx context.Context, workers int) error {
	if err := r.Files.Keep(); err != nil {
		return err
	}
	if !r.needsSummary() {
		return nil
	}
	summaries := make([]*columns.Summary, workers)
	for i := range summaries {
		summaries[i] = r.Planner.NewSummary()
	}
	p := &pass{Reader: r, stage: "surveying", unfinishedCuts: true}
	p.newConsumers = func(plan *columns.Plan) []consumer {
		summarisers := make([]consumer, workers)
		for i, summary := range summaries {
			summarisers[i] = summariser{plan, summary}
		}
		return summarisers
	}
	if err := p.run(ctx); err != nil {
		return err
	}
	if err := r.Planner.FinishCuts(summaries); err != nil {
		return fmt.Errorf("%s: %w", r.Files.List[0].Name, err)
	}
	return nil
}

// needsSummary asks the plan of the first file. If there is none it says yes,
// and leaves it to the pass to report the fault, or to pass over an empty file.
func (r *Reader) needsSummary() bool {
	opened, err := r.Files.List[0].Open(nil)
	if err != nil {
		return true
	}
	defer opened.Close()
	plan, err := r.Planner.Plan(opened.Header())
	return err != nil || plan.NeedsSummary()
}
