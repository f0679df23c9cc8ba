package scan

import (
	"context"
	"io"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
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

// A scan is a pass that numbers the sets of its rows, whether it makes points, segments or fixes of them.
type scan struct {
	pass
	sets  *dictionary
	first *columns.Plan
	// tables has the coordinates of each table so far.
	tables []columns.Coordinates
}

func (r *Reader) newScan(stage string, workers int, rejects io.Writer) *scan {
	s := &scan{
		pass: pass{Reader: r, stage: stage, workers: workers, rejects: rejectsFile{w: rejects}},
		sets: newDictionary(),
	}
	s.startTable = s.addTable
	return s
}

// addTable takes in the plan of the next table.
func (s *scan) addTable(plan *columns.Plan) error {
	if s.first == nil {
		s.first = plan
		s.sets.attributes = plan.Attributes()
	}
	s.tables = append(s.tables, plan.Coordinates)
	return plan.CheckGridOf(s.first)
}

// read is run, but fails if no row is usable.
func (s *scan) read(ctx context.Context, newConsumer consumerFunc) error {
	if err := s.run(ctx, newConsumer); err != nil {
		return err
	}
	if len(s.sets.values) == 0 {
		return s.tally.nothingUsable(s.Files.List[0].Name)
	}
	return nil
}

func (s *scan) newSetFinder(plan *columns.Plan) *setFinder {
	return newSetFinder(plan, s.sets, s.Hints)
}

// result accounts for a scan that has ended, and gives the hints that depend on all its rows.
func (s *scan) result() *Result {
	result := &Result{
		Sets:     s.sets.sorted(),
		Rows:     s.tally.rows,
		Skipped:  s.tally.skips(),
		Columns:  s.first.AxisNames(),
		Measures: s.first.MeasureNames(),
		Weight:   s.first.WeightName(),
	}
	if time := s.first.Time; time != nil {
		result.Time = time.Name
		result.TimeUnit = time.Unit
		s.hintAtUndated(time.Name, s.tally.undated)
	}
	s.hintAtManyValues(result.Attributes)
	return result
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
