package detail

import (
	"slices"
	"sort"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// A plan is the terms that add up to a range of time, in a window of one summary's tile.
type plan struct {
	terms []term
	cost  int // in blocks that are read
}

// A term is a summary or a snapshot, or else the finest rows of a range of time.
type term struct {
	page Ref
	time period.Range
	sign sign
}

func (t term) isPage() bool { return t.page != Ref{} }

func (p plan) plus(other plan) plan {
	return plan{terms: slices.Concat(p.terms, other.terms), cost: p.cost + other.cost}
}

func (p plan) negated() plan {
	terms := slices.Clone(p.terms)
	for i := range terms {
		terms[i].sign *= minus
	}
	return plan{terms: terms, cost: p.cost}
}

func cheaper(a, b plan) plan {
	if b.cost < a.cost {
		return b
	}
	return a
}

// A planner finds the cheapest plan for one window.
type planner struct {
	summary *summary
	// byTime are the segments that reach the window, and pageCost is the blocks of the summary that do.
	byTime   []page
	pageCost int
}

// planRange returns the plan for the scanner's range of time. It returns nil if it is cheaper to go through all the
// window's rows in order of place, as it is for a small window.
func (s *scanner) planRange(sum *summary, zoom int, window cell.Rect) (*plan, error) {
	whole, err := s.page(sum.Whole)
	if err != nil {
		return nil, err
	}
	finest := window.Finer(s.layout.MaxZoom - zoom)
	pl := planner{summary: sum, pageCost: whole.countBlocks(window, len(whole.index))}
	if pl.byTime, err = s.pagesByTime(finest); err != nil {
		return nil, err
	}
	r := s.cut.Time
	best := cheaper(pl.rows(r), pl.through(r.Last).plus(pl.through(r.First-1).negated()))

	// The ledger must also open its accounts from the summary.
	if isCheaper, err := s.fitsByPlace(finest, best.cost+pl.pageCost); isCheaper || err != nil {
		return nil, err
	}
	return &best, nil
}

// fitsByPlace reports whether the rows in a window of finest pixels lie in at most so many blocks, in order of place.
func (s *scanner) fitsByPlace(window cell.Rect, blocks int) (bool, error) {
	for _, seg := range s.dir.segmentsIn(spanOf(window)) {
		if !window.Overlaps(seg.Bounds) {
			continue
		}
		p, err := s.page(seg.ByPlace)
		if err != nil {
			return false, err
		}
		if blocks -= p.countBlocks(window, blocks+1); blocks < 0 {
			return false, nil
		}
	}
	return true, nil
}

// countBlocks returns how many of the page's blocks reach a window, up to a limit.
func (p *page) countBlocks(window cell.Rect, limit int) int {
	n := 0
	for i := 0; i < len(p.index) && n < limit; i++ {
		if window.Overlaps(p.index[i].bounds) {
			n++
		}
	}
	return n
}

// pagesByTime returns, in order of time within each, the segments that reach a window of finest pixels.
func (s *scanner) pagesByTime(window cell.Rect) ([]page, error) {
	var pages []page
	for _, seg := range s.dir.segmentsIn(spanOf(window)) {
		if window.Overlaps(seg.Bounds) {
			p, err := s.page(seg.ByTime)
			if err != nil {
				return nil, err
			}
			pages = append(pages, p)
		}
	}
	return pages, nil
}

// rows returns the plan that reads the finest rows of a range, which may be empty.
func (pl *planner) rows(r period.Range) plan {
	if r.First > r.Last {
		return plan{}
	}
	p := plan{terms: []term{{time: r, sign: plus}}}
	for i := range pl.byTime {
		from, to := pl.byTime[i].during(r)
		p.cost += to - from
	}
	return p
}

// through returns the cheapest plan for all the rows up to a slot, and in it. It starts from the snapshot before
// that slot or from the one after. Before the first snapshot there is nothing, and after the last is the summary.
func (pl *planner) through(slot period.Slot) plan {
	snapshots := pl.summary.Snapshots
	next := sort.Search(len(snapshots), func(i int) bool { return snapshots[i].Through > slot })

	forward := pl.rows(period.Range{First: period.Undated, Last: slot})
	if next > 0 {
		before := snapshots[next-1]
		forward = pl.page(before.Ref).plus(pl.rows(period.Range{First: before.Through + 1, Last: slot}))
	}
	after := snapshot{Through: period.Always.Last, Ref: pl.summary.Whole}
	if next < len(snapshots) {
		after = snapshots[next]
	}
	backward := pl.page(after.Ref).plus(pl.rows(period.Range{First: slot + 1, Last: after.Through}).negated())
	return cheaper(forward, backward)
}

func (pl *planner) page(ref Ref) plan {
	return plan{terms: []term{{page: ref, sign: plus}}, cost: pl.pageCost}
}

// fillLedger carries out a plan.
func (s *scanner) fillLedger(p *plan, sum *summary, zoom int, window cell.Rect) error {
	if err := s.openLedger(sum, window); err != nil {
		return err
	}
	for _, t := range p.terms {
		var err error
		if t.isPage() {
			err = s.eachSummedBlock(t.page, window, func(rows cell.Batch) { s.ledger.post(rows, 0, t.sign) })
		} else {
			err = s.postRows(t.time, t.sign, zoom, window)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// openLedger gives the ledger an empty account for each of a summary's cells in a window.
func (s *scanner) openLedger(sum *summary, window cell.Rect) error {
	s.ledger.reset(sum.pixels().First, len(s.cut.Measures))
	return s.eachSummedBlock(sum.Whole, window, s.ledger.open)
}

// postRows adds to the ledger, or subtracts from it, the finest rows of a range of time in a window of a zoom.
func (s *scanner) postRows(r period.Range, sign sign, zoom int, window cell.Rect) error {
	zoomsOut := s.layout.MaxZoom - zoom
	finest := window.Finer(zoomsOut)
	pages, err := s.pagesByTime(finest)
	want := sieveOf(finest, r)
	for i := 0; i < len(pages) && err == nil; i++ {
		from, to := pages[i].during(r)
		err = s.eachBlock(&pages[i], true, from, to, &want, func(rows cell.Batch) { s.ledger.post(rows, zoomsOut, sign) })
	}
	return err
}
