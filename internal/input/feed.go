package input

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"
)

// feed has the collectors take turns at cutting a part from the table, and then
// read their parts side by side. Rejects and the error are those of a single reader.
func (s *scan) feed(ctx context.Context, t table, l *layout) error {
	f := &feeder{table: t, layout: l}
	f.finished.L = &f.mu
	var workers sync.WaitGroup
	for _, c := range s.collectors {
		workers.Go(func() {
			for p, more := part(nil), true; more; {
				p, more = f.feedOne(ctx, c, p)
			}
		})
	}
	workers.Wait()
	return f.failure
}

// A feeder hands out the parts of a table, numbered in order. A worker waits
// for earlier parts only if it has rejects to write: a virtual processor that
// falls idle can take longer to wake than a part takes to read.
type feeder struct {
	layout *layout

	cutting sync.Mutex // guards these three
	table   table
	cut     int
	ended   bool

	mu       sync.Mutex // guards the rest
	finished sync.Cond
	reading  []int // the parts in hand, in order
	stopped  bool
	failure  error
	failed   int // the part that failure is in
}

// feedOne gives a collector the next part, in the space of its last, and reports whether to go on.
func (f *feeder) feedOne(ctx context.Context, c *collector, reuse part) (_ part, more bool) {
	p, number, err := f.take(reuse)
	if err == nil {
		err = cmp.Or(ctx.Err(), p.feed(c))
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stopped = f.stopped || err != nil
	for c.rejected.Len() > 0 && f.reading[0] != number {
		f.finished.Wait()
	}
	err = cmp.Or(c.flushRejects(), err)
	if err != nil && !errors.Is(err, io.EOF) && (f.failure == nil || number < f.failed) {
		f.failure, f.failed, f.stopped = err, number, true
	}
	f.reading = slices.DeleteFunc(f.reading, func(n int) bool { return n == number })
	f.finished.Broadcast()
	return p, !f.stopped
}

// take cuts the next part, or returns io.EOF.
func (f *feeder) take(reuse part) (p part, number int, err error) {
	f.cutting.Lock()
	defer f.cutting.Unlock()
	f.cut++
	f.mu.Lock()
	f.reading = append(f.reading, f.cut)
	stopped := f.stopped
	f.mu.Unlock()
	if stopped || f.ended {
		return reuse, f.cut, io.EOF
	}
	p, err = f.table.next(reuse, f.layout)
	f.ended = err != nil
	return p, f.cut, err
}
