package detail

import (
	"sync"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// A Reader reads the details of one dataset. It is safe for concurrent use. It keeps the index of each page that it
// has used, which is an eighth of a byte for each of the page's rows.
type Reader struct {
	layout  Layout
	dir     *directory
	indexes sync.Map // from a page's key to its []block
}

// Open reads the directory.
func Open(source Source, dir Ref, layout Layout) (*Reader, error) {
	d, err := readDirectory(source, dir)
	if err != nil {
		return nil, err
	}
	return &Reader{layout: layout, dir: d}, nil
}

// A Cut is what is wanted of the rows.
type Cut struct {
	// Time is period.Always for every row, dated or not.
	Time period.Range
	// Measures lists, in rising order, those whose sums are wanted.
	Measures []int
}

// Scan visits the cells of a cut in a window of pixels at a zoom, added up over time, and ordered by position and then
// set. No pixel is split between two batches, and each is valid only during its visit.
func (r *Reader) Scan(source Source, cut Cut, zoom int, window cell.Rect, visit func(cell.Batch)) error {
	return r.use(source, cut, func(s *scanner) error {
		s.out.start(len(cut.Measures), visit)
		rest := spanOf(window)
		summaries := r.dir.summariesIn(zoom, rest)
		for i := range summaries {
			tile := summaries[i].pixels()
			if !tile.Overlaps(window) {
				continue
			}
			if rest.first < tile.First {
				if err := s.scanByPlace(zoom, window, span{first: rest.first, last: tile.First - 1}); err != nil {
					return err
				}
			}
			if err := s.scanSummary(&summaries[i], zoom, tile.Intersect(window)); err != nil {
				return err
			}
			rest.first = tile.Last + 1
		}
		err := s.scanByPlace(zoom, window, rest)
		s.out.flush()
		return err
	})
}

// ScanTimes visits the finest rows that lie in a window and a range, for as long as visit returns true. They have
// their times, and no sums. Each batch is valid only during its visit.
func (r *Reader) ScanTimes(source Source, window cell.Rect, during period.Range, visit func(cell.Batch) bool) error {
	want := sieveOf(window, during)
	want.keepsTimes = true
	return r.use(source, Cut{}, func(s *scanner) error {
		return s.eachByPlace(&want, func(rows cell.Batch) { want.closed = !visit(rows) })
	})
}

// A scanner is one use of a Reader, and the memory for it.
type scanner struct {
	*Reader
	source Source
	cut    Cut

	rowReader cell.RowReader
	rows      cell.Batch // of the latest block
	ledger    ledger
	out       pixelSummer
}

var scanners = pool.New[scanner]()

// use lends work a scanner.
func (r *Reader) use(source Source, cut Cut, work func(*scanner) error) error {
	s := scanners.Get()
	s.Reader = r
	s.source = source
	s.cut = cut
	if err := work(s); err != nil {
		return err // The scanner is dropped, since a summer that was interrupted may hold counts.
	}
	s.Reader = nil
	s.source = nil
	s.out.visit = nil
	scanners.Put(s)
	return nil
}

// page returns a stored page. It is valid for as long as the bytes of the source are.
func (s *scanner) page(ref Ref) (page, error) {
	stored, err := s.source(ref.Key)
	if err != nil {
		return page{}, err
	}
	if index, ok := s.indexes.Load(ref.Key); ok {
		return page{ref: ref, index: index.([]block), stored: stored}, nil
	}
	index, err := readIndex(stored, ref)
	if err != nil {
		return page{}, err
	}
	s.indexes.Store(ref.Key, index)
	return page{ref: ref, index: index, stored: stored}, nil
}

// scanByPlace sends out the finest rows that lie in both a window and a span of a zoom's pixels.
func (s *scanner) scanByPlace(zoom int, window cell.Rect, within span) error {
	if within.first > within.last {
		return nil
	}
	zoomsOut := s.layout.MaxZoom - zoom
	want := sieve{
		window: window.Finer(zoomsOut),
		span:   spanOf(cell.Rect{First: within.first, Last: within.last}.Finer(zoomsOut)),
		time:   s.cut.Time,
	}
	return s.eachByPlace(&want, func(rows cell.Batch) { s.out.add(rows, zoomsOut) })
}

// eachByPlace visits the finest rows that pass a sieve, in order of position.
func (s *scanner) eachByPlace(want *sieve, visit func(cell.Batch)) error {
	for _, seg := range s.dir.segmentsIn(want.span) {
		if want.closed || !want.window.Overlaps(seg.Bounds) {
			continue
		}
		p, err := s.page(seg.ByPlace)
		if err != nil {
			return err
		}
		if err := s.eachBlock(&p, s.layout.Timed, 0, len(p.index), want, visit); err != nil {
			return err
		}
	}
	return nil
}

// scanSummary sends out the cells of a window that lies within a summary's tile, by the cheapest way.
func (s *scanner) scanSummary(sum *summary, zoom int, window cell.Rect) error {
	if s.cut.Time == period.Always {
		return s.eachSummedBlock(sum.Whole, window, s.out.addSummed)
	}
	p, err := s.planRange(sum, zoom, window)
	if err != nil {
		return err
	}
	if p == nil {
		return s.scanByPlace(zoom, window, spanOf(window))
	}
	if err := s.fillLedger(p, sum, zoom, window); err != nil {
		return err
	}
	s.ledger.eachBatch(s.out.addSummed)
	return nil
}

// eachSummedBlock visits the rows of a summary or a snapshot that lie in a window.
func (s *scanner) eachSummedBlock(ref Ref, window cell.Rect, visit func(cell.Batch)) error {
	p, err := s.page(ref)
	if err != nil {
		return err
	}
	want := sieveOf(window, period.Always)
	return s.eachBlock(&p, false, 0, len(p.index), &want, visit)
}

// eachBlock visits the rows that pass a sieve, in some blocks of a page.
func (s *scanner) eachBlock(p *page, isTimed bool, from, to int, want *sieve, visit func(cell.Batch)) error {
	s.rowReader.Stored = cell.Shape{Timed: isTimed, Measures: s.layout.Measures}
	s.rowReader.Measures = s.cut.Measures
	for i := from; i < to && !want.closed; i++ {
		b := &p.index[i]
		if !want.mayPass(b) {
			continue
		}
		s.rows.Reset(cell.Shape{Timed: want.keepsTimes || !want.time.Covers(b.times), Measures: len(s.cut.Measures)})
		if err := p.read(&s.rows, i, &s.rowReader); err != nil {
			return err
		}
		want.apply(&s.rows, b)
		if s.rows.Len() > 0 {
			visit(s.rows)
		}
	}
	return nil
}
