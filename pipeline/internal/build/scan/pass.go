package scan

import (
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
)

// ErrWrongOrder is the error for rows that disprove a guess which the first rows allowed.
var ErrWrongOrder = errors.New("later rows show that longitude and latitude are the other way round")

// A pass goes once through the files, one after another.
type pass struct {
	*Reader
	stage   string
	workers int
	// startTable, if not nil, is shown the plan of each table before its rows, and may refuse it.
	startTable func(*columns.Plan) error
	// unfinishedCuts is true of the pass that summarises the data for them.
	unfinishedCuts bool
	// wholeRows has formats fill in every field, and not only those that the plan reads.
	wholeRows bool
	rejects   rejectsFile

	tally tally // of the files so far
}

// A consumerFunc returns what takes one worker's usable rows of a table.
type consumerFunc func(plan *columns.Plan, worker int) consumer

func (p *pass) run(ctx context.Context, newConsumer consumerFunc) error {
	total := p.Files.Size()
	p.onRead = func() { p.Progress(p.stage, p.bytesRead, total) }
	defer func() {
		p.onRead = nil
		p.bytesRead = 0
	}()
	for _, file := range p.Files.List {
		if err := p.readFile(ctx, file, newConsumer); err != nil {
			return nameFile(file, err)
		}
	}
	return nil
}

// readFile opens a file, settles its columns and lets its rows flow.
func (p *pass) readFile(ctx context.Context, file *input.File, newConsumer consumerFunc) error {
	opened, err := p.open(file)
	if err != nil || opened == nil {
		return err
	}
	defer opened.Close()

	plan, err := p.Planner.Plan(opened.Header())
	if err != nil {
		return err
	}
	if err := p.Kind.check(plan); err != nil {
		return err
	}
	if err := p.rejects.startTable(plan.Header.Names); err != nil {
		return err
	}
	if p.startTable != nil {
		if err := p.startTable(plan); err != nil {
			return err
		}
	}
	workers := make([]*worker, p.workers)
	for i := range workers {
		workers[i] = p.newWorker(file.Name, plan, newConsumer(plan, i))
	}

	want := plan.Want()
	if p.wholeRows {
		want.Columns = nil
		for column := range plan.Header.Names {
			want.Columns = append(want.Columns, column)
		}
	}
	if err := feed(ctx, opened, want, workers); err != nil {
		return err
	}
	var fileTally tally
	for _, w := range workers {
		if err := w.consumer.finish(); err != nil {
			return err
		}
		fileTally.merge(&w.tally)
	}
	p.tally.append(&fileTally)
	if plan.OrderIsGuess && fileTally.disprovesOrder() {
		return fmt.Errorf("%w; give %s", ErrWrongOrder, plan.ReverseFlags())
	}
	return nil
}

func (p *pass) newWorker(fileName string, plan *columns.Plan, c consumer) *worker {
	w := &worker{
		decoder:  newDecoder(plan, p.Limits, p.unfinishedCuts),
		consumer: c,
		fileName: fileName,
		strict:   p.Strict,
		rejects:  rejectsBuffer{to: p.rejects.w},
	}
	w.kind = p.Kind
	w.points, _ = c.(*pointMaker)
	return w
}
