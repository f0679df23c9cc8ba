package detail

import (
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// ScanTimes visits the finest rows that lie in a window and a range, and some that lie near those, for as long as visit
// returns true. They have their times, and no sums. Each batch is valid only during its visit.
func (r *Reader) ScanTimes(source Source, window cell.Rect, during period.Range, visit func(cell.Batch) bool) error {
	want := sieve{window: window, span: spanOf(window), time: during}
	return r.use(source, Cut{}, func(s *scanner) error {
		s.rowReader.Stored = r.layout.Shape
		s.rowReader.Measures = nil
		for _, seg := range r.dir.segmentsIn(want.span) {
			p, err := s.page(seg.ByPlace)
			if err != nil {
				return err
			}
			for i := range p.index {
				if !want.mayPass(&p.index[i]) {
					continue
				}
				s.rows.Reset(cell.Shape{Timed: true})
				if err := p.read(&s.rows, i, &s.rowReader); err != nil || !visit(s.rows) {
					return err
				}
			}
		}
		return nil
	})
}
