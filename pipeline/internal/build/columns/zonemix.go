package columns

import "github.com/densitile/densitile/internal/input/parse"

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
