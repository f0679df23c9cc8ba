package scan

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"sync"

	"github.com/paulmach/orb"
	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/tempfile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A polygonRow is a row whose counts are to be scattered. Its fields are exported for gob.
type polygonRow struct {
	// Table numbers the row's table among those of the scan.
	Table    int
	Polygons []orb.Polygon
	Counts   []setCount
	Time     period.Slot
}

type setCount struct {
	Set   uint16
	Count float64
}

// A polygonQueue keeps rows of polygons in a temporary file until the end of a scan. Only then is their
// total known, and so how much a dot must weigh. It is safe for concurrent use.
type polygonQueue struct {
	tempDir string

	mu      sync.Mutex
	file    *tempfile.File // nil until there is a row
	buffer  *bufio.Writer
	encoder *gob.Encoder
	rows    int64
	demand  point.Demand
}

func (q *polygonQueue) add(row *polygonRow) (err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.file == nil {
		if q.file, err = tempfile.Create(q.tempDir, "polygons"); err != nil {
			return err
		}
		q.buffer = bufio.NewWriter(q.file)
		q.encoder = gob.NewEncoder(q.buffer)
	}
	q.rows++
	for _, c := range row.Counts {
		q.demand.Add(c.Count)
	}
	return q.encoder.Encode(row)
}

// drain shares the rows among workers, each of which is a function on a goroutine of its own.
func (q *polygonQueue) drain(ctx context.Context, progress func(done, total int64), workers []func(*polygonRow) error) error {
	if err := q.buffer.Flush(); err != nil {
		return err
	}
	if _, err := q.file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	decoder := gob.NewDecoder(q.file)
	var done int64
	next := func() (*polygonRow, error) {
		q.mu.Lock()
		defer q.mu.Unlock()
		progress(done, q.rows)
		done = min(done+1, q.rows)
		row := new(polygonRow)
		return row, decoder.Decode(row)
	}

	group, ctx := errgroup.WithContext(ctx)
	for _, work := range workers {
		group.Go(func() error {
			for ctx.Err() == nil {
				row, err := next()
				if errors.Is(err, io.EOF) {
					return nil
				}
				if err == nil {
					err = work(row)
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

func (q *polygonQueue) close() { q.file.Discard() }
