package bin

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/densitile/densitile/internal/cell"
)

// A Merger joins the runs of several binners. It cuts the world into spans
// with about as many cells each, and sorts the spans independently.
type Merger struct {
	runs       []*run
	renumber   []uint16
	fractional bool
	workers    int
}

// Merge takes over what the binners hold, and gives each set its final number.
func Merge(binners []*Binner, renumber []uint16) (*Merger, error) {
	m := &Merger{renumber: renumber, workers: len(binners)}
	var flushes sync.WaitGroup
	for _, b := range binners {
		flushes.Go(b.flush)
	}
	flushes.Wait()
	var total float64
	for _, b := range binners {
		m.runs, m.fractional, total = append(m.runs, b.runs...), m.fractional || b.fractional, total+b.total
		*b = Binner{}
	}
	if !fits(total, m.fractional) {
		return nil, errOverflow
	}
	return m, nil
}

// Decimals returns the number of decimal places in the merged counts.
func (m *Merger) Decimals() int {
	if m.fractional {
		return decimals
	}
	return 0
}

// Cells yields all the cells in order, in batches that are valid until the
// next. After each it reports the share of the work that is done.
func (m *Merger) Cells(ctx context.Context, progress func(done, total int64)) iter.Seq2[[]cell.Cell, error] {
	return func(yield func([]cell.Cell, error) bool) {
		spans := m.spans()
		// Span i is sorted in slot i mod len(slots), once the one before it there has been used.
		slots := make([]slot, m.workers+1)
		start := func(i int) {
			if s := &slots[i%len(slots)]; i < len(spans) {
				s.busy.Go(func() { s.err = m.sort(s, spans[i]) })
			}
		}
		for i := range slots {
			start(i)
			defer slots[i].busy.Wait()
		}
		for i := range spans {
			s := &slots[i%len(slots)]
			s.busy.Wait()
			if err := cmp.Or(s.err, ctx.Err()); !yield(s.cells, err) || err != nil {
				return
			}
			start(i + len(slots))
			progress(int64(i+1), int64(len(spans)))
		}
	}
}

// A slot is the space that one span is sorted in.
type slot struct {
	busy   sync.WaitGroup
	cells  []cell.Cell
	err    error
	sorter cell.Sorter
	summer cell.Summer
}

func (m *Merger) spans() []span {
	var firsts []cell.Pos
	for _, r := range m.runs {
		firsts = append(firsts, r.firsts...)
	}
	slices.Sort(firsts)
	// A span reads up to one spare block of each run, so it should hold several.
	blocks := max(128, 4*len(m.runs))
	var spans []span
	var lo cell.Pos
	for i := blocks; i < len(firsts); i += blocks {
		if firsts[i] > lo {
			spans, lo = append(spans, span{lo, firsts[i]}), firsts[i]
		}
	}
	return append(spans, span{lo, ^cell.Pos(0)})
}

func (m *Merger) sort(s *slot, within span) (err error) {
	cells := s.cells[:0]
	for _, r := range m.runs {
		start := len(cells)
		if cells, err = r.read(cells, within); err != nil {
			return err
		}
		unit := uint64(1)
		if m.fractional && !r.fractional {
			unit = perWhole
		}
		for i := start; i < len(cells); i++ {
			cells[i].Set, cells[i].Count = m.renumber[cells[i].Set], cells[i].Count*unit
		}
	}
	s.sorter.Sort(cells)
	s.cells = s.summer.Sum(cells[:0], cells, 0)
	return nil
}
