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
	// keepsTimes is true if the rows that pass are to have their times.
	keepsTimes bool
	// closed ends a scan early. A visit may set it.
	closed bool
}

func sieveOf(window cell.Rect, time period.Range) sieve {
	return sieve{window: window, span: spanOf(window), time: time}
}

// mayPass reports whether a block may have a row that passes. The corners of a rectangle are the ends of its span.
func (s *sieve) mayPass(b *block) bool {
	return s.window.Overlaps(b.bounds) && s.time.Overlaps(b.times) &&
		b.bounds.First <= s.span.last && s.span.first <= b.bounds.Last
}

// apply keeps those rows of a block that pass. Unless the rows are Timed, all their times do.
func (s *sieve) apply(rows *cell.Batch, b *block) {
	allInPlace := s.window.Covers(b.bounds) && s.span.first <= b.bounds.First && b.bounds.Last <= s.span.last
	if allInPlace && s.time.Covers(b.times) {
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
	rows.Timed = s.keepsTimes // Otherwise the times have done their work, and need not be moved.
	rows.Pick(rows, passed[:n])
}
