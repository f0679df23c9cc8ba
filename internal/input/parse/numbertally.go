package parse

import "bytes"

// A NumberTally judges the NumberForm of a column from its values, in any order.
type NumberTally struct {
	values int64

	// long counts the numbers of 10 or 12 digits, and stamps those of them that can be Stamps.
	long, stamps int64
	// firstYear and lastYear are those of the stamps.
	firstYear, lastYear int

	// clocks counts the numbers that can be a time of day, by the shortest form that holds them.
	clocks [HHMMSS + 1]int64
	// years and days count the short numbers that can be a recent year, or a spreadsheet's day.
	years, days int64
}

// Add takes a trimmed value.
func (t *NumberTally) Add(text []byte) {
	if IsMissing(text) {
		return
	}
	t.values++
	// pandas writes 945.0 in a column of whole numbers that has gaps.
	digits, rest := cutDigits(bytes.TrimSuffix(text, []byte(".0")))
	if len(digits) == 0 || len(rest) > 0 {
		return
	}
	if n := len(digits); n == len("2024013115") || n == len("202401311504") {
		t.addLong(digits)
	} else if n <= len("150405") {
		t.addShort(digits)
	}
}

func (t *NumberTally) addLong(digits []byte) {
	t.long++
	if date, status := (DateStyle{Numbers: Stamps}).Read(digits); status == Valid && !date.IsInstant() {
		t.Merge(&NumberTally{stamps: 1, firstYear: date.Year, lastYear: date.Year})
	}
}

func (t *NumberTally) addShort(digits []byte) {
	const (
		firstRecentYear = 1900
		lastRecentYear  = 2059
	)
	date, _ := Time(digits, AnyOrder)
	if date.Has(ToDay) && digits[0] != '0' {
		t.days++
	} else if date.Year >= firstRecentYear && date.Year <= lastRecentYear {
		t.years++
	}

	// Each form has two digits more than the one before it. 40 is too large for HH, but is 00:40.
	form := HH + NumberForm((len(digits)-1)/2)
	if form == HH && wholeNumber(digits) > 24 {
		form = HHMM
	}
	if _, status := (DateStyle{Numbers: form}).Read(digits); status == Valid {
		t.clocks[form]++
	}
}

// Merge adds the values that another tally has taken.
func (t *NumberTally) Merge(other *NumberTally) {
	if t.stamps == 0 || other.stamps > 0 && other.firstYear < t.firstYear {
		t.firstYear = other.firstYear
	}
	t.lastYear = max(t.lastYear, other.lastYear)
	t.values += other.values
	t.long += other.long
	t.stamps += other.stamps
	t.years += other.years
	t.days += other.days
	for form, n := range other.clocks {
		t.clocks[form] += n
	}
}

// DateForm chooses between Stamps and BySize. About one count from 1970 in a hundred
// looks like a stamp, so most of a column does not by chance, unless its values are
// nearly the same. That matters for stamps of one year of the 1800s, which are also
// the seconds of two days between 2027 and 2030.
func (t *NumberTally) DateForm() (form NumberForm, sure bool) {
	const firstSureYear = 1900
	others := t.long - t.stamps
	switch {
	case t.stamps == 0 || t.stamps < others:
		return BySize, true
	case t.stamps == others || t.firstYear == t.lastYear && t.lastYear < firstSureYear:
		return BySize, false
	}
	return Stamps, true
}

// ClockForm is DateForm for a column of which the time of day is wanted, and which
// may therefore hold nothing else.
func (t *NumberTally) ClockForm() (form NumberForm, sure bool) {
	const strayShare = 100 // One number in so many, such as a code for "unknown", decides nothing.
	clocks := t.clocks[HH] + t.clocks[HHMM] + t.clocks[HHMMSS]
	allAreClocks := clocks == t.values
	isCommon := func(form NumberForm) bool { return strayShare*t.clocks[form] > clocks }
	switch {
	case 2*clocks <= t.values:
		return t.DateForm()
	case t.days == t.values:
		return BySize, !allAreClocks
	case t.years == t.values && !allAreClocks:
		return BySize, true
	case isCommon(HHMMSS):
		return HHMMSS, true
	case isCommon(HHMM):
		return HHMM, t.years < t.values
	}
	return HH, t.clocks[HH] == clocks
}
