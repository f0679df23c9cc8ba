package detail

import (
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// A sieve passes the rows that lie in a window, a span and a range of time.
type sieve struct {
	window cell.Rect
	span   span
	time   period.Range
}

// mayPass reports whether a block may have a row that passes. The corners of a rectangle are the ends of its span.
func (s *sieve) mayPass(b *block) bool {
	return s.window.Overlaps(b.bounds) && s.time.Overlaps(b.times) &&
		b.bounds.First <= s.span.last && s.span.first <= b.bounds.Last
}

// apply keeps those rows of a block that pass. Unless the rows are Timed, all their times do.
func (s *sieve) apply(rows *cell.Batch, b *block) {
	allInPlace := s.window.Covers(b.bounds) && s.span.first <= b.bounds.First && b.bounds.Last <= s.span.last
	if allInPlace && !rows.Timed {
		return
	}
	var passed [cell.BlockSize]int32
	n := 0
	if allInPlace {
		// Times come in no order, so a branch on them would be guessed wrong. This one compiles to none.
		first, length := s.time.First, s.time.Last-s.time.First
		for row, slot := range rows.Times {
			passed[n%len(passed)] = int32(row)
			if slot-first <= length { // A slot before the first wraps round to a large number.
				n++
			}
		}
	} else {
		for row := range rows.Cells {
			pos := rows.Cells[row].Pos
			isInPlace := s.window.Contains(pos) && s.span.first <= pos && pos <= s.span.last
			if isInPlace && (!rows.Timed || s.time.Holds(rows.Times[row])) {
				passed[n] = int32(row)
				n++
			}
		}
	}
	rows.Timed = false // The times have done their work, and need not be moved.
	rows.Pick(rows, passed[:n])
}

// A pixelSummer adds up rows that come in order of position, and hands on whole pixels.
type pixelSummer struct {
	visit  func(cell.Batch)
	summer cell.Summer
	// waiting has rows at the zoom that is handed on. isSummed is true if no two share a pixel and a set.
	waiting  cell.Batch
	isSummed bool
	// leftOver is how many rows had to wait last time. Waiting for more than that keeps a large pixel from being
	// added up again and again.
	leftOver int
	sums     cell.Batch
}

func (p *pixelSummer) start(measures int, visit func(cell.Batch)) {
	p.visit = visit
	p.waiting.Reset(cell.Shape{Measures: measures})
	p.isSummed = true
	p.leftOver = 0
}

// add takes some rows that are so many zooms finer than those handed on.
func (p *pixelSummer) add(rows cell.Batch, zoomsOut int) {
	first := p.waiting.Len()
	p.waiting.Append(rows)
	if zoomsOut > 0 {
		added := p.waiting.Cells[first:]
		for i := range added {
			added[i].Pos = added[i].Pos.Out(zoomsOut % 32)
		}
	}
	p.isSummed = false
	p.handOnIfFull()
}

// addSummed takes some rows that need no adding up.
func (p *pixelSummer) addSummed(rows cell.Batch) {
	p.waiting.Append(rows)
	p.handOnIfFull()
}

func (p *pixelSummer) handOnIfFull() {
	if p.waiting.Len() < cell.BlockSize+2*p.leftOver {
		return
	}
	p.sum()
	// The last pixel waits, since it may go on in the next rows.
	if complete := cell.StartOfLastPixel(p.waiting.Cells, 0); complete > 0 {
		p.visit(p.waiting.Slice(0, complete))
		p.waiting.DropFirst(complete)
	}
	p.leftOver = p.waiting.Len()
}

func (p *pixelSummer) sum() {
	if p.isSummed {
		return
	}
	p.sums.Reset(p.waiting.Shape)
	p.summer.SumBatch(&p.sums, p.waiting, 0)
	p.waiting, p.sums = p.sums, p.waiting
	p.isSummed = true
}

// flush hands on the last rows.
func (p *pixelSummer) flush() {
	p.sum()
	if p.waiting.Len() > 0 {
		p.visit(p.waiting)
	}
	p.waiting.Resize(0)
}
