package track

import (
	"bufio"
	"bytes"
	"cmp"
	"container/heap"
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/tempfile"
)

// A Sorter puts fixes in order. Its collectors each sort a run of fixes at a time, and the runs are merged as they
// are read. One goroutine calls its methods, in the order Collector, Finish, Join and Close.
type Sorter struct {
	measures   int
	budget     int
	tempDir    string
	collectors []*Collector

	// mu guards the fields below while the collectors are in use.
	mu          sync.Mutex
	runs        []*io.SectionReader
	memoryBytes int
	file        *tempfile.File // nil until the runs outgrow the budget
	fileBytes   int64
	count       int64
}

// NewSorter takes fixes with some number of measures. It uses about budget bytes of memory, and then a file in
// tempDir. It must be closed.
func NewSorter(measures, budget int, tempDir string) *Sorter {
	return &Sorter{measures: measures, budget: budget, tempDir: tempDir}
}

// A Collector takes fixes from one goroutine.
type Collector struct {
	sorter   *Sorter
	fixes    []Fix
	measures []float64 // which the fixes share
}

// Collector returns a new Collector that adds to s.
func (s *Sorter) Collector() *Collector {
	c := &Collector{sorter: s}
	s.collectors = append(s.collectors, c)
	return c
}

// runLength returns how many fixes a collector sorts at a time. It then holds each about three times over, and
// all the collectors together have half the budget.
func (s *Sorter) runLength() int {
	const longest = 1 << 18 // Longer runs leave the processor's cache.
	share := s.budget / 2 / len(s.collectors)
	return min(max(share/(3*recordSize(s.measures)), 1), longest)
}

// Add takes a copy of a fix.
func (c *Collector) Add(fix Fix) error {
	start := len(c.measures)
	c.measures = append(c.measures, fix.Measures...)
	fix.Measures = c.measures[start:]
	c.fixes = append(c.fixes, fix)
	if len(c.fixes) < c.sorter.runLength() {
		return nil
	}
	return c.flush()
}

// flush hands the fixes so far to the sorter, as a run.
func (c *Collector) flush() error {
	order := make([]*Fix, len(c.fixes))
	for i := range order {
		order[i] = &c.fixes[i]
	}
	slices.SortFunc(order, compare)

	records := make([]byte, 0, len(order)*recordSize(c.sorter.measures))
	for _, fix := range order {
		records = fix.appendTo(records)
	}
	c.fixes = c.fixes[:0]
	c.measures = c.measures[:0]
	return c.sorter.addRun(records)
}

func (s *Sorter) addRun(records []byte) (err error) {
	size := int64(len(records))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.count += size / int64(recordSize(s.measures))
	if s.memoryBytes+len(records) <= s.budget/2 {
		s.memoryBytes += len(records)
		s.runs = append(s.runs, io.NewSectionReader(bytes.NewReader(records), 0, size))
		return nil
	}

	if s.file == nil {
		if s.file, err = tempfile.Create(s.tempDir, "tracks"); err != nil {
			return err
		}
	}
	s.runs = append(s.runs, io.NewSectionReader(s.file, s.fileBytes, size))
	s.fileBytes += size
	_, err = s.file.Write(records)
	return err
}

// Finish takes in what the collectors still hold, and ends their use.
func (s *Sorter) Finish() error {
	var flushes errgroup.Group
	for _, c := range s.collectors {
		flushes.Go(func() error {
			err := c.flush()
			*c = Collector{} // This frees its buffers.
			return err
		})
	}
	return flushes.Wait()
}

// each visits all the fixes in order. A fix is valid only during its visit.
// progress is told from time to time how many have been visited.
func (s *Sorter) each(ctx context.Context, progress func(done, total int64), visit func(*Fix) error) error {
	const reportEvery = 1 << 14
	cursors, err := s.openRuns()
	for done := int64(0); err == nil && len(cursors) > 0; done++ {
		if done%reportEvery == 0 {
			progress(done, s.count)
			err = ctx.Err()
		}
		err = cmp.Or(err, visit(&cursors[0].fix), cursors.advance())
	}
	return err
}

// openRuns returns a cursor at the start of each run that is not empty.
func (s *Sorter) openRuns() (cursorHeap, error) {
	const largestBuffer = 64 << 10
	bufferSize := min(s.budget/2/max(len(s.runs), 1), largestBuffer)
	var cursors cursorHeap
	for _, run := range s.runs {
		if run.Size() == 0 {
			continue
		}
		c := &cursor{
			run:    bufio.NewReaderSize(io.NewSectionReader(run, 0, run.Size()), bufferSize),
			record: make([]byte, recordSize(s.measures)),
		}
		if err := c.next(); err != nil {
			return nil, err
		}
		cursors = append(cursors, c)
	}
	heap.Init(&cursors)
	return cursors, nil
}

// Close frees the runs and removes their file. It may be called again.
func (s *Sorter) Close() {
	s.runs = nil
	s.file.Discard()
}

// A cursor is at one fix of a run.
type cursor struct {
	run    *bufio.Reader
	record []byte
	fix    Fix
}

// next reads the next fix, or returns io.EOF.
func (c *cursor) next() error {
	_, err := io.ReadFull(c.run, c.record)
	c.fix.read(c.record)
	return err
}

// A cursorHeap has the cursor with the earliest fix first.
type cursorHeap []*cursor

// advance moves on from the earliest fix.
func (h *cursorHeap) advance() error {
	err := (*h)[0].next()
	if errors.Is(err, io.EOF) {
		heap.Pop(h)
		return nil
	}
	heap.Fix(h, 0)
	return err
}

func (h *cursorHeap) Len() int           { return len(*h) }
func (h *cursorHeap) Less(i, j int) bool { return compare(&(*h)[i].fix, &(*h)[j].fix) < 0 }
func (h *cursorHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *cursorHeap) Push(c any)         { *h = append(*h, c.(*cursor)) }

func (h *cursorHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
