package scan

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A Result accounts for a scan.
type Result struct {
	Sets
	Rows    int64
	Skipped []Skip // the most frequent reason first
	// Columns names x and y, if they have names, and Measures the measures, as the first file has them.
	Columns  [2]string
	Measures []string
	// Time names the column of times, and Weight what a count is the sum of. Each is "" if there is none.
	Time, Weight string
	// TimeUnit is "" unless the user gave one.
	TimeUnit period.Unit
}

// A scan is what the workers share while they turn the files into points.
type scan struct {
	*Reader
	sinks  []point.Sink   // one for each worker
	totals []weightTotals // likewise
	sets   *dictionary
	queue  polygonQueue

	first *columns.Plan
	// tables has the coordinates of each table so far.
	tables     []columns.Coordinates
	isWeighted bool
}

// Scan reads the files with one worker for each sink. Skipped rows are written
// to rejects as CSV, unless that is nil.
func (r *Reader) Scan(ctx context.Context, stage string, sinks []point.Sink, rejects io.Writer) (*Result, error) {
	s := r.newScan(sinks)
	defer s.queue.close()
	p := &pass{Reader: r, stage: stage, rejects: rejectsFile{w: rejects}, newConsumers: s.startTable}
	if err := p.run(ctx); err != nil {
		return nil, err
	}
	if len(s.sets.values) == 0 {
		return nil, p.tally.nothingUsable(r.Files.List[0].Name)
	}
	if err := s.scatterQueued(ctx); err != nil {
		return nil, err
	}
	return s.result(&p.tally), s.accountForWeights()
}

// result takes the tally of a pass that has ended.
func (s *scan) result(rows *tally) *Result {
	result := &Result{
		Sets:     s.sets.sorted(),
		Rows:     rows.rows,
		Skipped:  rows.skips(),
		Columns:  s.first.AxisNames(),
		Measures: s.first.MeasureNames(),
		Weight:   s.first.WeightName(),
	}
	if time := s.first.Time; time != nil {
		result.Time = time.Name
		result.TimeUnit = time.Unit
		s.hintAtUndated(time.Name, rows.undated)
	}
	s.hintAtManyValues(result.Attributes)
	return result
}

func (r *Reader) newScan(sinks []point.Sink) *scan {
	return &scan{
		Reader: r,
		sinks:  sinks,
		totals: make([]weightTotals, len(sinks)),
		sets:   newDictionary(),
		queue:  polygonQueue{tempDir: r.TempDir},
	}
}

// addTable takes in the plan of the next table.
func (s *scan) addTable(plan *columns.Plan) error {
	if s.first == nil {
		s.first = plan
		s.sets.attributes = plan.Attributes()
		s.isWeighted = plan.Weight != columns.None || len(plan.Counts) > 0
	}
	s.tables = append(s.tables, plan.Coordinates)
	return plan.CheckGridOf(s.first)
}

// startTable returns a pointMaker for each worker.
func (s *scan) startTable(plan *columns.Plan) ([]consumer, error) {
	if err := s.addTable(plan); err != nil {
		return nil, err
	}
	makers := make([]consumer, len(s.sinks))
	for i := range makers {
		maker := s.newPointMaker(len(s.tables)-1, i)
		maker.sets = newSetFinder(plan, s.sets, s.Hints)
		makers[i] = maker
	}
	return makers, nil
}

func (s *scan) hintAtManyValues(attributes []dtile.Attribute) {
	const manyValues = 1000
	for _, a := range attributes {
		if len(a.Values) > manyValues {
			s.Hints.Add("%s has %d values, more than a map can show; try --class %s",
				a.Name, len(a.Values), columns.SuggestCut(a))
		}
	}
}

func (s *scan) hintAtUndated(column string, rows int64) {
	if rows > 0 {
		s.Hints.Add("%s gives no time for %s of the rows; they count in the whole dataset, and in no range of time",
			column, humanize.Comma(rows))
	}
}

// accountForWeights says what of the rows' weights is not in the points.
func (s *scan) accountForWeights() error {
	const largeRounding = 0.005 // of the total
	var sum weightTotals
	for _, t := range s.totals {
		sum.all += t.all
		sum.rounding += t.rounding
		sum.leftOut += t.leftOut
		sum.hasPoints = sum.hasPoints || t.hasPoints
	}
	if !sum.hasPoints {
		return errors.New("no dot of the polygons fell within --extent")
	}
	if sum.leftOut > 0 {
		s.Hints.Add("%s of the polygons' count fell outside --extent, and was left out",
			humanize.Commaf(math.Round(sum.leftOut*1e6)/1e6))
	}
	if sum.rounding > largeRounding*sum.all {
		s.Hints.Add("weights are rounded to millionths, which changes these by %v%%; "+
			"to keep them, rescale the --weight column, as by a million", numfmt.Round(100*sum.rounding/sum.all, 2))
	}
	return nil
}
