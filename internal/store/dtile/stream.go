package dtile

import (
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/detail"
)

// A cellStream lets the pyramid look ahead in the finest cells before it takes them. It also shows every batch to a
// describer, on another goroutine, while the pyramid works.
type cellStream struct {
	// next returns the next batch, which is valid until it is called again. It has the form that iter.Pull2 gives.
	next func() (cell.Batch, error, bool)

	// details is given every batch, or is nil if the cells have no times or sums.
	details *detail.Writer
	summer  cell.Summer
	allTime []Cell // the latest batch, added up over time

	describer  *describer
	describing errgroup.Group // has at most one task: describing the latest batch

	buffer []Cell
	ahead  []Cell // the part of buffer that has been read and not yet taken
}

// countUpTo returns how many of the coming cells lie at or before a position. It stops reading once it has found more
// than limit, so a result above limit may be short of them all.
func (s *cellStream) countUpTo(last cell.Pos, limit int) (int, error) {
	for {
		n := cell.Search(s.ahead, last+1)
		if n < len(s.ahead) || n > limit {
			return n, nil
		}
		more, err := s.readBatch()
		if err != nil {
			return 0, err
		}
		if !more {
			return n, nil
		}
	}
}

// take removes n cells that countUpTo has counted, and returns them. They are valid until the next countUpTo.
func (s *cellStream) take(n int) []Cell {
	cells := s.ahead[:n]
	s.ahead = s.ahead[n:]
	return cells
}

// readBatch adds the next batch to the cells ahead. It returns false if there is none.
func (s *cellStream) readBatch() (bool, error) {
	// The describer must be done with the last batch before its memory is used for the next.
	if err := s.wait(); err != nil {
		return false, err
	}
	rows, err, more := s.next()
	if err != nil || !more {
		return false, err
	}
	batch := rows.Cells
	if rows.Timed {
		s.allTime = s.summer.Sum(s.allTime[:0], batch, 0)
		batch = s.allTime
	}
	s.describing.Go(func() error {
		s.describer.addRows(rows)
		return s.describer.add(batch)
	})
	if s.details != nil {
		if err := s.details.Add(rows); err != nil {
			return false, err
		}
	}

	needed := len(s.ahead) + len(batch)
	if needed > cap(s.ahead) {
		// Move the cells ahead to the start of the buffer. With as much room again, they seldom have to move.
		s.buffer = slices.Grow(s.buffer[:0], 2*needed)
		s.ahead = append(s.buffer, s.ahead...)
	}
	s.ahead = append(s.ahead, batch...)
	return true, nil
}

// wait returns once the describer has seen every batch that was read, with any fault that it found in them.
func (s *cellStream) wait() error { return s.describing.Wait() }
