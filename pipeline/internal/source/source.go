// Package source turns users' files into batches of labelled points, and
// accounts for every row that it cannot use.
package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"golang.org/x/sync/errgroup"
)

// A Point is a usable row.
type Point struct {
	X, Y   float64
	Weight float64 // above zero
	Set    uint16  // in order of discovery; see Result.Renumber
}

// A Sink takes batches of points from one goroutine. It must not keep them.
type Sink interface {
	Add(points []Point) error
}

// A Spec says which columns to read, by name or by number from 1. An empty
// one is found by its usual names.
type Spec struct {
	X, Y    string
	Classes []string
	Weight  string
	Domain  Domain
}

// A Result accounts for a scan.
type Result struct {
	Sets
	Rows    int64
	Skipped []Skip // the most frequent reason first
	Hints   []string
	Columns [2]string // the names of x and y, if they have any
}

// Scan reads the inputs on as many goroutines as there are sinks.
func Scan(ctx context.Context, inputs []*Input, spec Spec, sinks []Sink) (*Result, error) {
	s := &scan{spec: spec, sets: newDictionary()}
	for _, sink := range sinks {
		s.collectors = append(s.collectors, newCollector(spec.Domain, s.sets, sink))
	}
	for i, in := range inputs {
		if err := s.read(ctx, i, in); err != nil {
			return nil, fmt.Errorf("%s: %w", in.Name, err)
		}
	}
	var all tally
	for _, c := range s.collectors {
		if err := c.flush(); err != nil {
			return nil, err
		}
		all.merge(&c.tally)
	}
	if len(s.sets.values) == 0 {
		return nil, all.nothingUsable(inputs)
	}
	return &Result{Sets: s.sets.sorted(), Rows: all.rows, Skipped: all.skips(inputs), Hints: s.hints, Columns: s.columns}, nil
}

type scan struct {
	spec       Spec
	sets       *dictionary
	collectors []*collector
	hints      []string
	columns    [2]string
}

func (s *scan) read(ctx context.Context, index int, in *Input) error {
	r, err := in.open()
	if err != nil {
		return err
	}
	defer r.Close()
	table, err := openDelimited(r)
	if err != nil {
		return err
	}
	if index == 0 && len(s.spec.Classes) == 0 {
		if s.spec.Classes, s.hints, err = table.header.guessClass(s.spec); err != nil {
			return err
		}
	}
	columns, err := table.header.resolve(s.spec)
	if err != nil {
		return err
	}
	if index == 0 {
		if table.header.named {
			s.columns = [2]string{columns.names[columns.x], columns.names[columns.y]}
		}
		for _, class := range columns.classes {
			s.sets.attributes = append(s.sets.attributes, table.header.attributeName(class, len(columns.classes)))
		}
	}

	var turn sync.Mutex // One worker reads while the others parse.
	group, ctx := errgroup.WithContext(ctx)
	for _, c := range s.collectors {
		c.input, c.columns = index, columns
		group.Go(func() error {
			var part chunk
			for ctx.Err() == nil {
				turn.Lock()
				err := table.next(&part)
				turn.Unlock()
				if errors.Is(err, io.EOF) {
					return nil
				}
				if err == nil {
					err = c.records(table.scanner(part))
				}
				if err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}
