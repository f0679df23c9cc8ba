package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A scan is one pass over the inputs.
type scan struct {
	*Reader
	stage      string
	sets       *dictionary
	collectors []*collector
	rejects    io.Writer

	// As the first input names them:
	columns  [2]string
	measures []string
	// rejectNames is the header that rejects has.
	rejectNames []string
}

func (s *scan) run(ctx context.Context) (all tally, err error) {
	var done, total int64
	for _, in := range s.inputs {
		total += in.size
	}
	if slices.ContainsFunc(s.inputs, func(in *input) bool { return in.size < 0 }) {
		total = -1
	}
	for i, in := range s.inputs {
		read := func(bytes int64) {
			done += bytes
			s.spec.Progress(s.stage, done, total)
		}
		if err := s.read(ctx, i, read); err != nil {
			return all, blame(in, err)
		}
	}
	for _, c := range s.collectors {
		all.merge(&c.tally)
	}
	return all, nil
}

// blame names the input in an error that is its fault.
func blame(in *input, err error) error {
	if own, ok := errors.AsType[sinkError](err); ok {
		return own.error
	}
	if _, ok := errors.AsType[foreignCRS](err); ok {
		return fmt.Errorf("%s: %w\nconvert it with `%s`, or give --crs to read it as it is", in.name, err, ogr2ogr(in.name))
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

func (s *scan) read(ctx context.Context, index int, progress func(int64)) (err error) {
	t, err := s.openTable(s.inputs[index], progress)
	if (errors.Is(err, errEmpty) || errors.Is(err, errNoRows)) && len(s.inputs) > 1 {
		return nil
	}
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, t.Close()) }()
	layout, err := s.resolve(t.head())
	if err != nil {
		return err
	}
	s.inputs[index].unit = t.head().unit
	if s.sets.attributes == nil {
		s.sets.attributes, s.sets.cuts = layout.attributes()
		s.columns, s.measures = layout.axisNames(), layout.namesOf(layout.measures)
	}
	if err := s.startRejects(layout.names); err != nil {
		return err
	}
	for _, c := range s.collectors {
		c.start(index, layout)
	}
	if err := s.feed(ctx, t, layout); err != nil {
		return err
	}
	for _, c := range s.collectors {
		if err := c.flush(); err != nil {
			return err
		}
	}
	return nil
}
