package parse

import (
	"bytes"
	"time"
)

// longestDate bounds the work of reading a field.
const longestDate = 160

// A DateStyle is what must be known of a column to read its dates, since one
// value alone may not show it. The zero style suits most columns.
type DateStyle struct {
	Order   DateOrder
	Numbers NumberForm
	// InUTC says that times with no zone are in UTC.
	InUTC bool
	// Home, if it is known, settles abbreviations that several zones share, such as CST.
	Home *time.Location
}

// Time reads a date in the style that has only an order.
func Time(text []byte, order DateOrder) (Date, Status) {
	return DateStyle{Order: order}.Read(text)
}

// Read reads a date, a time of day or both, in the usual forms. An Ambiguous date
// still has its year and its time of day. A range is Invalid; see ReadRange.
func (s DateStyle) Read(text []byte) (Date, Status) {
	date := noDate
	if len(text) > longestDate {
		return date, Invalid
	}
	status := date.read(text, s)
	if status == Invalid || date.status() == Invalid {
		return date, Invalid
	}
	if s.InUTC && date.Zone == NoZone && date.Hour != absent {
		date.Zone = ImpliedUTC
	}
	return date, status
}

// read leaves checking the calendar to the caller.
func (d *Date) read(text []byte, style DateStyle) Status {
	if d.readISO(text, style.Home) {
		return Valid
	}
	*d = noDate
	if v, ok := Float(text); ok && !bytes.ContainsAny(text, "eE") {
		return d.readNumber(v, style.Numbers)
	}
	if _, _, isRange := cutRange(text); isRange {
		return Invalid
	}

	day, clock := cutClock(text)
	if len(clock) == 0 {
		return d.readDay(string(day), style.Order)
	}
	rest, ok := d.readClock(clock)
	if !ok {
		return Invalid
	}
	suffix, ok := readSuffix(rest)
	if !ok {
		return Invalid
	}
	status := Valid
	if len(day) > 0 || len(suffix.year) > 0 {
		status = d.readDay(string(day)+string(suffix.year), style.Order)
	}
	d.setZone(suffix, style.Home)
	return status
}

// readISO is the fast path, for 2024-01-31 or 20240131T, and whatever time of day follows.
func (d *Date) readISO(text []byte, home *time.Location) bool {
	rest, ok := d.readISODay(text)
	if !ok || len(rest) == 0 {
		return ok
	}
	if rest[0] != 'T' && rest[0] != ' ' {
		// XML Schema gives a zone to a date, as in 2024-01-31Z. It is the same day all the same.
		_, after, isOffset := cutOffset(rest)
		return string(rest) == "Z" || isOffset && len(rest) == len("+01:00") && len(after) == 0
	}

	rest, ok = d.readClock(rest[1:])
	if !ok || len(rest) == 0 {
		return ok
	}
	suffix, ok := readSuffix(rest)
	if ok && len(suffix.year) == 0 {
		d.setZone(suffix, home)
		return true
	}
	// Such a date and time are plain even before a remark that cannot be read.
	_, _, isRange := cutRange(text)
	isOpenRange := bytes.Contains(rest, []byte("/"))
	d.Zone = UnknownZone
	return d.Minute != absent && !isRange && !isOpenRange && !isDigit(rest[0])
}

// readISODay reads the day that text starts with. One with no hyphens must have a
// time of day after it, since it is otherwise a bare number.
func (d *Date) readISODay(text []byte) (rest []byte, ok bool) {
	var month, day []byte
	switch {
	case len(text) >= len("2024-01-31") && text[4] == '-' && text[7] == '-':
		month = text[5:7]
		day = text[8:10]
		rest = text[10:]
	case len(text) > len("20240131T") && (text[8] == 'T' || text[8] == ' '):
		month = text[4:6]
		day = text[6:8]
		rest = text[8:]
	default:
		return nil, false
	}
	d.Year = wholeNumber(text[:4])
	d.Month = wholeNumber(month)
	d.Day = wholeNumber(day)
	return rest, d.Year != absent && d.Month != absent && d.Day != absent
}

// wholeNumber returns the value of a few digits with no sign, or absent for any other text.
func wholeNumber(digits []byte) int {
	n := 0
	for _, c := range digits {
		if !isDigit(c) {
			return absent
		}
		n = 10*n + int(c-'0')
	}
	return n
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// cutDigits parts text after the digits that it starts with.
func cutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return text[:n], text[n:]
}
