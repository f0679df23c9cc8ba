package scan

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/densitile/densitile/internal/input/table"
)

// feed has the workers take turns at cutting a part from the table, and then read
// their parts side by side. The rejects and the error are those that a single
// worker would have given.
func feed(ctx context.Context, from table.Table, want *table.Want, workers []*worker) error {
	f := &feeder{table: from, want: want}
	f.partDone.L = &f.mu
	var running sync.WaitGroup
	for _, w := range workers {
		running.Go(func() { f.work(ctx, w) })
	}
	running.Wait()
	return f.failure
}

// A feeder hands out the parts of a table, numbered in order. A worker waits
// for earlier parts only if it has rejects to write: a virtual processor that
// falls idle can take longer to wake than a part takes to read.
type feeder struct {
	want *table.Want

	cutting  sync.Mutex // guards the next three
	table    table.Table
	partsCut int
	ended    bool

	mu         sync.Mutex // guards the rest
	partDone   sync.Cond
	inHand     []int // the numbers of the parts that are being read, in order
	stopped    bool
	failure    error
	failedPart int
}

func (f *feeder) work(ctx context.Context, w *worker) {
	var part table.Part
	sink := w.sink()
	for {
		var number int
		var err error
		part, number, err = f.take(part)
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			err = part.Feed(f.want, sink)
		}
		if stopped := f.finish(number, w, err); stopped {
			return
		}
	}
}

// take cuts the next part, in the memory of an old one, or returns io.EOF.
func (f *feeder) take(reuse table.Part) (part table.Part, number int, err error) {
	f.cutting.Lock()
	defer f.cutting.Unlock()
	f.partsCut++
	number = f.partsCut

	f.mu.Lock()
	f.inHand = append(f.inHand, number)
	stopped := f.stopped
	f.mu.Unlock()

	if stopped || f.ended {
		return nil, number, io.EOF
	}
	part, err = f.table.Next(reuse)
	f.ended = err != nil
	return part, number, err
}

// finish writes the rejects of a part in their turn, and keeps its error if no earlier part has one.
func (f *feeder) finish(number int, w *worker, err error) (stopped bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err != nil {
		f.stopped = true
	}

	for w.rejects.pending() && f.inHand[0] != number {
		f.partDone.Wait()
	}
	if writeErr := w.rejects.flush(); writeErr != nil {
		err = writeErr
		f.stopped = true
	}

	isFailure := err != nil && !errors.Is(err, io.EOF)
	if isFailure && (f.failure == nil || number < f.failedPart) {
		f.failure = err
		f.failedPart = number
	}
	f.inHand = slices.DeleteFunc(f.inHand, func(n int) bool { return n == number })
	f.partDone.Broadcast()
	return f.stopped
}
