package scan

import (
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
)

// A pass goes once through the files, one after another.
type pass struct {
	*Reader
	stage string
	// newConsumers returns what takes the usable rows of a table: one for each worker.
	newConsumers func(*columns.Plan) []consumer
	// unfinishedCuts is true of the pass that summarises the data for them.
	unfinishedCuts bool
	rejects        rejectsFile

	tally tally // of the files so far
}

func (p *pass) run(ctx context.Context) error {
	var done int64
	total := p.Files.Size()
	progress := func(bytes int64) {
		done += bytes
		p.Progress(p.stage, done, total)
	}
	for _, file := range p.Files.List {
		if err := p.readFile(ctx, file, progress); err != nil {
			return nameFile(file.Name, err)
		}
	}
	return nil
}

// readFile opens a file, settles its columns and lets its rows flow.
func (p *pass) readFile(ctx context.Context, file *input.File, progress func(bytes int64)) error {
	opened, err := file.Open(progress)
	holdsNothing := errors.Is(err, table.ErrEmpty) || errors.Is(err, table.ErrNoRows)
	if holdsNothing && len(p.Files.List) > 1 {
		return nil
	}
	if err != nil {
		return err
	}
	defer opened.Close()

	plan, err := p.Planner.Plan(opened.Header())
	if err != nil {
		return err
	}
	if err := p.rejects.startTable(plan.Header.Names); err != nil {
		return err
	}
	workers := p.newWorkers(file.Name, plan)

	if err := feed(ctx, opened, plan.Want(), workers); err != nil {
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
	return nil
}

func (p *pass) newWorkers(fileName string, plan *columns.Plan) []*worker {
	var workers []*worker
	for _, c := range p.newConsumers(plan) {
		w := &worker{
			decoder:  newDecoder(plan, p.Limits, p.unfinishedCuts),
			consumer: c,
			fileName: fileName,
			strict:   p.Strict,
			rejects:  rejectsBuffer{to: p.rejects.w},
		}
		w.points, _ = c.(*pointMaker)
		workers = append(workers, w)
	}
	return workers
}

// nameFile puts a file's name before an error, unless the error is no fault of the file.
func nameFile(name string, err error) error {
	if own, ok := errors.AsType[sinkError](err); ok {
		return own.error
	}
	if _, ok := errors.AsType[columns.ForeignSystem](err); ok {
		return fmt.Errorf("%s: %w\nconvert it with `%s`, or give --crs to read it as it is",
			name, err, table.Ogr2ogr(name))
	}
	return fmt.Errorf("%s: %w", name, err)
}
