package scan

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/sqlbin"
)

// An answerWorker reads the answer to a query, in which a row stands for many of the database's. It is a table.Sink.
type answerWorker struct {
	*worker
	// usualNote is the text of the note in a row of pixels, once one has been met.
	usualNote string
}

// Row accounts for the rows that a row stands for. The database has set aside those with a
// bad position or weight. A bad time or measure is found here, and any other fault stops the build.
func (w *answerWorker) Row(line int64, fields [][]byte) error {
	if err := w.take(line, fields); err != nil {
		return fmt.Errorf("%s %d: %w", w.plan.Header.Unit, line, err)
	}
	return nil
}

func (w *answerWorker) take(line int64, fields [][]byte) error {
	if problem := w.checkWidth(fields); !problem.none() {
		return errors.New(w.explain(problem, fields))
	}
	skipped, err := w.readNote(parse.Trim(fields[w.plan.Answer.NoteColumn]))
	if err != nil {
		return err
	}
	rows, err := strconv.ParseInt(string(parse.Trim(fields[w.plan.Answer.RowsColumn])), 10, 64)
	if err != nil || rows < 0 {
		return fmt.Errorf("%s is not a count", sqlbin.RowsColumn)
	}
	if skipped != usable {
		return w.skipMany(skipped, rows, line, fields)
	}

	problem, err := w.decode(fields)
	switch {
	case err != nil:
		return err
	case problem.why == badRowTime || problem.why == badValue:
		return w.skipMany(problem.why, rows, line, fields)
	case problem.why == weightRange:
		return errors.New("the weights add up to more than a pixel holds (9e15); scale the --weight column down")
	case !problem.none():
		return errors.New(w.explain(problem, fields))
	}
	w.countUsable(rows)
	if w.plan.Answer.Escaped {
		for i, label := range w.row.labels {
			w.row.labels[i] = []byte(sqlbin.Unescape(string(label)))
		}
	}
	return w.consumer.take(&w.row)
}

// readNote checks that a row is of the plan's grid, and returns why its rows were skipped, if they were.
func (w *answerWorker) readNote(text []byte) (reason, error) {
	if w.usualNote != "" && string(text) == w.usualNote {
		return usable, nil
	}
	note, ok := sqlbin.ParseNote(string(text))
	why := reason(slices.Index(reasonNames[:], note.Skipped))
	if !ok || why < 0 || !note.Agrees(w.plan.Answer.Note) {
		return usable, errors.New("this row is not from the same query as the first")
	}
	if why == usable {
		w.usualNote = string(text)
	}
	return why, nil
}

func (w *answerWorker) skipMany(why reason, rows, line int64, fields [][]byte) error {
	problem := fmt.Sprintf("%s, in %s of the table's rows", reasonNames[why], humanize.Comma(rows))
	w.tally.rows += rows
	if w.strict {
		return errors.New(problem)
	}
	w.tally.skip(why, rows, func() Example {
		return Example{Input: w.fileName, Unit: w.plan.Header.Unit, Line: line, Problem: problem}
	})
	return w.rejects.add(w.fileName, line, why, fields, w.plan.Geometry)
}
