package columns

import (
	"cmp"
	"math"
	"time"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/store/period"
)

// A TimeReader reads the times of one table's rows, on one goroutine.
type TimeReader struct {
	Time
	// met has, by month and day, the form of the last timestamp that went by the general path. Another
	// of that form can give no new grounds for a hint, so it goes by the fast path.
	met [13][32]metForm
}

type metForm struct {
	parse.TimestampForm
	valid bool
}

// NewReader returns a reader of the time.
func (t *Time) NewReader() *TimeReader { return &TimeReader{Time: *t} }

// Read returns the minute of a row. That is Undated if the time is missing, is
// beyond the years that a dataset keeps, or is a range that no one unit holds.
func (r *TimeReader) Read(fields [][]byte) (period.Slot, parse.Status) {
	stamp, ok := parse.ReadTimestamp(parse.Trim(fields[r.Date]))
	if !ok || r.Clock != None {
		return r.readAnyForm(fields)
	}
	met := &r.met[stamp.Month][stamp.Day]
	if form := (metForm{stamp.Form, true}); *met != form {
		*met = form
		return r.readAnyForm(fields)
	}

	seconds := stamp.Seconds
	if style := &r.dates.style; style.Home != nil && (stamp.Form.HasZone || stamp.Form.HasClock && style.InUTC) {
		seconds -= 60 * int64(stamp.Form.Offset)
		_, offset := time.Unix(seconds, 0).In(style.Home).Zone()
		if offset%60 != 0 { // Before zones, the seconds that the fast path drops could change the minute.
			return r.readAnyForm(fields)
		}
		seconds += int64(offset)
	}
	minute, _ := period.MinuteOfUnix(seconds)
	return minute, parse.Valid
}

// readAnyForm is the general path of Read.
func (t *Time) readAnyForm(fields [][]byte) (period.Slot, parse.Status) {
	field := parse.Trim(fields[t.Date])
	if parse.IsMissing(field) || t.dates.awaitsNumberForm(field) {
		return period.Undated, parse.Valid
	}
	date, status := t.dates.style.Read(field)
	if status == parse.Invalid {
		return t.readRange(field)
	}
	if t.Clock != None && !t.addClock(&date, parse.Trim(fields[t.Clock])) {
		return period.Undated, parse.Invalid
	}
	if status == parse.Ambiguous {
		if t.dates.needsOrder(date.IsInstant()) {
			return period.Undated, parse.Ambiguous
		}
		if t.dates.style.Home == nil {
			date.ForgetDay() // Only the year is wanted.
		}
	}
	return t.minuteOf(date)
}

// addClock gives a date the time of day that another field has, and reports whether that could be read.
func (t *Time) addClock(date *parse.Date, field []byte) (ok bool) {
	clock, ok := t.readClock(field)
	if !ok {
		return false
	}
	if parse.IsMissing(field) && !period.Day.Divides(cmp.Or(t.Unit, period.Minute)) {
		t.clocks.doubts.noteNoClock()
	}
	date.SetClock(clock)
	return true
}

// readClock reads a field of the Clock column. One that is missing has no parts.
func (t *Time) readClock(field []byte) (clock parse.Date, ok bool) {
	if parse.IsMissing(field) || t.clocks.awaitsNumberForm(field) {
		return parse.NoDate(), true
	}
	clock, status := t.clocks.style.Read(field)
	return clock, status != parse.Invalid && clock.Has(parse.ToHour)
}

// readRange takes a range for its start, if it lies within one unit. Without a stated unit, that is a day.
func (t *Time) readRange(field []byte) (period.Slot, parse.Status) {
	first, last, ok := t.dates.style.ReadRange(field)
	if !ok {
		return period.Undated, parse.Invalid
	}
	start, startStatus := t.minuteOf(first)
	end, endStatus := t.minuteOf(last)
	if startStatus != parse.Valid || endStatus != parse.Valid {
		return period.Undated, parse.Invalid
	}
	if unit := cmp.Or(t.Unit, period.Day); unit.Of(start) != unit.Of(end) {
		t.dates.doubts.noteWideTime(unit)
		return period.Undated, parse.Valid
	}
	return start, parse.Valid
}

// minuteOf returns the minute at which a date starts, in the zone of --time-zone.
// A year or a month with no day will do, unless a shorter unit was asked for.
func (t *Time) minuteOf(date parse.Date) (period.Slot, parse.Status) {
	if !date.Has(parse.ToYear) || t.Unit != "" && !date.Has(t.dates.part.precision) {
		return period.Undated, parse.Invalid
	}
	if t.Unit == "" {
		t.dates.doubts.notePrecision(&date)
	}
	if !t.dates.convert(&date) {
		return period.Undated, parse.Invalid
	}
	date.Fraction = 0
	minute, _ := period.MinuteOfUnix(int64(date.Seconds()))
	return minute, parse.Valid
}

// Microseconds returns the time since 1970 of a row that Read has given a minute. It is in UTC if the row
// states its zone, so that rows stay in order when the clocks go back.
func (t *Time) Microseconds(fields [][]byte) int64 {
	field := parse.Trim(fields[t.Date])
	date, status := t.dates.style.Read(field)
	if status == parse.Invalid {
		date, _, _ = t.dates.style.ReadRange(field)
	}
	if t.Clock != None {
		t.addClock(&date, parse.Trim(fields[t.Clock]))
	}
	seconds := date.Seconds()
	if date.IsInstant() {
		seconds -= float64(date.Offset)
	}
	return int64(math.Round(seconds * 1e6))
}

// UnreadableColumn returns the column to blame for a row whose time is Invalid.
func (t *Time) UnreadableColumn(fields [][]byte) int {
	if t.Clock != None {
		if _, ok := t.readClock(parse.Trim(fields[t.Clock])); !ok {
			return t.Clock
		}
	}
	return t.Date
}

// Wanted says, for a sentence, what one of the time's columns must hold.
func (t *Time) Wanted(column int) string {
	switch {
	case column == t.Clock:
		return "a time of day"
	case t.Unit == "" || t.Unit == period.Year:
		return "a date"
	case t.Unit == period.Month:
		return "a date with a month"
	}
	return "a date with a day"
}
