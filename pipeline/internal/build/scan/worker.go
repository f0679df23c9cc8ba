package scan

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A worker reads parts of one table on one goroutine. It decodes each row, and
// either gives it to its consumer or counts it as skipped. It is a table.Sink.
type worker struct {
	*decoder
	consumer consumer
	// points is the consumer if that makes points, for the fast path to call directly.
	points *pointMaker

	fileName string
	strict   bool
	tally    tally
	rejects  rejectsBuffer
}

// A consumer takes the usable rows of one worker.
type consumer interface {
	take(r *row) error
	// finish is called after the last row.
	finish() error
}

// sink returns what the worker's rows are fed to.
func (w *worker) sink() table.Sink {
	if w.plan.Answer != nil {
		return &answerWorker{worker: w}
	}
	return w
}

// Row is the general path, which can read any row.
func (w *worker) Row(line int64, fields [][]byte) error {
	unit := w.plan.Header.Unit
	w.row.line = line
	problem, err := w.decode(fields)
	if err == nil && problem.none() {
		err = w.consumer.take(&w.row)
	}
	if err != nil {
		return fmt.Errorf("%s %d: %w", unit, line, err)
	}
	if problem.none() {
		w.countUsable(1)
		return nil
	}
	if unit == "line" && table.IsComment(parse.Trim(fields[0])) { // It is no row.
		return nil
	}
	w.tally.rows++
	return w.skip(problem, line, fields)
}

// FastRow takes a row whose position and weight are already numbers. It leaves
// any row with a fault to Row, which meets the fault again and knows the line.
func (w *worker) FastRow(numbers *table.Numbers, fields [][]byte) (taken bool, err error) {
	weight := numbers[table.Weight]
	if w.points == nil || !(weight >= point.MinWeight && weight <= point.MaxWeight) {
		return false, nil
	}
	x, y := numbers[table.X], numbers[table.Y]
	if !w.domain.admitsUnchanged(x, y) {
		at, why := w.domain.admit(orb.Point{x, y})
		if why != usable {
			return false, nil
		}
		x, y = at.X(), at.Y()
	}
	if w.hasTimeOrMeasures && !w.readTimeAndMeasures(fields) {
		return false, nil
	}
	set, ok := w.points.sets.recentLoneClass(fields)
	if !ok {
		if set, ok = w.findSet(fields); !ok {
			return false, nil
		}
	}
	w.countUsable(1)

	// A whole Point would be put together on the stack, and the copy from there would wait for each of its fields.
	p := w.points.next()
	p.X = x
	p.Y = y
	p.Weight = weight
	p.Set = set
	p.Time = w.row.time
	return true, w.points.keep(w.row.measures)
}

// countUsable counts the row that was last decoded, which stands for so many.
func (w *worker) countUsable(rows int64) {
	w.tally.rows += rows
	if w.isUndated() {
		w.tally.undated += rows
	}
}

// readTimeAndMeasures reports whether those of a row are usable.
func (w *worker) readTimeAndMeasures(fields [][]byte) (ok bool) {
	if problem, err := w.decodeTime(fields); err != nil || !problem.none() {
		return false
	}
	problem, err := w.decodeMeasures(fields)
	return err == nil && problem.none()
}

// findSet decodes the classes of a row, and reports whether they are usable.
func (w *worker) findSet(fields [][]byte) (set uint16, ok bool) {
	if problem, err := w.decodeLabels(fields); err != nil || !problem.none() {
		return 0, false
	}
	set, err := w.points.sets.find(w.row.labels, 0)
	return set, err == nil
}

// skip accounts for a row that cannot be used.
func (w *worker) skip(problem fault, line int64, fields [][]byte) error {
	unit := w.plan.Header.Unit
	if w.strict {
		return fmt.Errorf("%s %d: %s", unit, line, w.explain(problem, fields))
	}
	if problem.why == badLatitude && columns.IsOnlyLatLon(problem.at) {
		w.tally.addReversed(problem.at)
	}
	w.tally.skip(problem.why, 1, func() Example {
		return Example{Input: w.fileName, Unit: unit, Line: line, Problem: w.explain(problem, fields)}
	})
	return w.rejects.add(w.fileName, line, problem.why, fields, w.plan.Geometry)
}

// A summariser is the consumer that gathers what the cuts need to know.
type summariser struct {
	plan    *columns.Plan
	summary *columns.Summary
}

func (s summariser) take(r *row) error {
	if slices.Max(r.weights) == 0 {
		return nil
	}
	if len(r.shape.Points)+len(r.shape.Polygons) == 0 && len(r.shape.Lines) > 0 {
		r.weighByLength(s.plan.Units)
	}
	return s.summary.Add(s.plan, r.fields, r.weights, max(len(r.shape.Points), 1))
}

func (summariser) finish() error { return nil }
