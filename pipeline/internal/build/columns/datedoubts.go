package columns

import (
	"cmp"
	"sync"
	"sync/atomic"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/hints"
)

// dateDoubts gives the hints of one date cut, or of --time, as its rows flow, on many goroutines.
// No hint quotes a row, and more rows never take back the grounds for one, so
// which are given does not depend on the order of the rows.
type dateDoubts struct {
	hints  *hints.List
	column string
	// part is what the dates are cut to, such as "hour".
	part string
	// needsCentury is true if the century of a date can change its part.
	needsCentury bool
	precision    parse.Precision
	// converts is true if --time-zone is given.
	converts bool

	// zones is replaced, and never changed, so that a row that shows nothing new takes no lock.
	zones atomic.Pointer[zoneMix]

	// precisions says, for a year, a month and a day, whether some date ends there.
	precisions [parse.ToDay + 1]atomic.Bool

	shortYear, guessedZone, unconverted, wideRange, noClock sync.Once
}

func newDateDoubts(list *hints.List, cut *Cut) *dateDoubts {
	d := &dateDoubts{
		hints:        list,
		column:       cut.column,
		part:         string(cut.kind),
		needsCentury: cut.kind == byYear || cut.kind == byWeekday,
		precision:    cut.dates.part.precision,
		converts:     cut.dates.style.Home != nil,
	}
	d.zones.Store(new(zoneMix))
	return d
}

func newTimeDoubts(list *hints.List, column string, unit period.Unit, dates *dateCut) *dateDoubts {
	d := newDateDoubts(list, &Cut{column: column, dates: *dates})
	d.part = string(cmp.Or(unit, period.Hour))
	d.needsCentury = true
	return d
}

// note takes a date as it was written.
func (d *dateDoubts) note(date *parse.Date) {
	if date.ShortYear && d.needsCentury {
		d.hintOnce(&d.shortYear, "%s has years of two digits; each is taken from the end of its date, "+
			"and read as one from %d to %d; write four digits for any other", parse.FirstShortYear, parse.LastShortYear)
	}
	if d.converts && date.Zone == parse.GuessedZone && isNearEdge(date, d.precision) {
		d.hintOnce(&d.guessedZone, "%s names a zone by letters that several share; "+
			"unless they are those of --time-zone, %s", parse.GuessedZones)
	}
	if !d.converts && date.Has(parse.ToHour) {
		d.noteZone(date)
	}
}

func (d *dateDoubts) noteZone(date *parse.Date) {
	for {
		known := d.zones.Load()
		mix := *known
		mix.add(date, d.precision)
		if mix == *known {
			return
		}
		if kept := mix; d.zones.CompareAndSwap(known, &kept) { // Only this copy is made on the heap.
			break
		}
	}
	if d.zones.Load().matters() {
		d.hints.Add("%s mixes time zones or forms of time, and each is cut as it is written, so one instant "+
			"can fall in different %ss; give --time-zone, such as UTC, to cut all in one", d.column, d.part)
	}
}

func (d *dateDoubts) noteUnconverted() {
	d.hintOnce(&d.unconverted, "%s has times that cannot be put in --time-zone, since their zone is unknown "+
		"or they have no day; their rows are skipped")
}

func (d *dateDoubts) noteWideRange() {
	d.hintOnce(&d.wideRange, "%s has ranges that span more than one %s; they are counted as %s", d.part, Missing)
}

func (d *dateDoubts) noteWideTime(unit period.Unit) {
	d.hintOnce(&d.wideRange, "%s has ranges that span more than one %s; their rows are kept with no time", unit)
}

func (d *dateDoubts) noteNoClock() {
	d.hintOnce(&d.noClock, "%s is empty in some rows; they are put at the start of their day")
}

// notePrecision warns if some dates stop at the year or the month, and others go on.
func (d *dateDoubts) notePrecision(date *parse.Date) {
	precision := parse.ToDay
	for precision > parse.ToYear && !date.Has(precision) {
		precision--
	}
	if d.precisions[precision].Load() {
		return
	}
	d.precisions[precision].Store(true)
	for other := range d.precisions {
		if other != int(precision) && d.precisions[other].Load() {
			d.hints.Add("some dates of %[1]s have only a year or a month, and are put at its start; "+
				"--time %[1]s:year keeps only what all have, and :day skips them", d.column)
		}
	}
}

// numberDoubts says how numbers in each form are read, and what else they could be.
var numberDoubts = map[parse.NumberForm]string{
	parse.BySize: "counts from 1970 or a spreadsheet's days, but could be digits such as YYYYMMDDHH or HHMMSS",
	parse.HH:     "hours, but could be HHMM without leading zeros",
	parse.HHMM:   "HHMM, but could be years",
}

func (d *dateDoubts) noteNumberForm(form parse.NumberForm) {
	d.hints.Add("the numbers of %s are read as %s; write them as 2024-01-31 15:04 to settle it",
		d.column, numberDoubts[form])
}

// hintOnce adds a hint whose format starts with the column.
func (d *dateDoubts) hintOnce(once *sync.Once, format string, args ...any) {
	once.Do(func() { d.hints.Add(format, append([]any{d.column}, args...)...) })
}

// A zoneMix is what some times show of whether all were read from the clocks of one place.
type zoneMix struct {
	hasCivil, hasImpliedUTC bool
	// The offsets of the instants: of all, and of those in the months named by the northern seasons.
	all, winter, summer offsetSpan
	// nearEdge is true if another zone could give some instant another label.
	nearEdge bool
}

// An offsetSpan is the least and the greatest of some offsets from UTC, in seconds.
type offsetSpan struct {
	hasAny bool
	lo, hi int
}

func (s *offsetSpan) add(offset int) {
	if !s.hasAny {
		*s = offsetSpan{hasAny: true, lo: offset, hi: offset}
	}
	s.lo = min(s.lo, offset)
	s.hi = max(s.hi, offset)
}

// add takes a time of day that is to be cut to a precision.
func (m *zoneMix) add(date *parse.Date, precision parse.Precision) {
	if !date.IsInstant() {
		m.hasCivil = true
		return
	}
	m.hasImpliedUTC = m.hasImpliedUTC || date.Zone == parse.ImpliedUTC
	m.nearEdge = m.nearEdge || isNearEdge(date, precision)
	m.all.add(date.Offset)

	// Hardly any place changes its clocks within these days, which are written as MMDD.
	switch day := 100*date.Month + date.Day; {
	case day >= 1108 || day >= 101 && day <= 214 || day >= 301 && day <= 307:
		m.winter.add(date.Offset)
	case day >= 501 && day <= 831:
		m.summer.add(date.Offset)
	}
}

// isNearEdge reports whether the day before a date, or the day after it, may have another label.
func isNearEdge(date *parse.Date, precision parse.Precision) bool {
	switch precision {
	case parse.ToYear:
		return date.Month == 1 && date.Day == 1 || date.Month == 12 && date.Day == 31
	case parse.ToMonth:
		return date.Day == 1 || date.Day >= 28
	}
	return true
}

// matters reports whether one instant could get two labels. The offsets of one
// place differ by no more than an hour, and not within a season.
func (m *zoneMix) matters() bool {
	const summerTime = 3600
	severalPlaces := m.all.hi-m.all.lo > summerTime || m.winter.lo != m.winter.hi || m.summer.lo != m.summer.hi
	severalForms := m.hasCivil || m.hasImpliedUTC && (m.all.lo != 0 || m.all.hi != 0)
	return m.nearEdge && (severalPlaces || severalForms)
}
