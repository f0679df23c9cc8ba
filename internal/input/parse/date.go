package parse

import "time"

// A Date is a date, a time of day or both, as it was written. Parts that it lacks
// are -1. With a Zone it is an instant, and without one a civil time: what some
// unknown place's calendar and clock showed.
type Date struct {
	Year, Month, Day     int
	Hour, Minute, Second int
	// Fraction is the part of a second, from 0 up to 1.
	Fraction float64

	Zone Zone
	// Offset is how many seconds the clock of an instant is ahead of UTC.
	Offset int

	// Implies is the only order that the text can be in: DayFirst for 31/01/2024. It
	// is AnyOrder if both are possible, or if the text has a form that needs no order.
	Implies DateOrder
	// ShortYear is true if the year had two digits, so that its century is a guess.
	ShortYear bool
}

// absent is the value of a part that a Date lacks.
const absent = -1

var noDate = Date{Year: absent, Month: absent, Day: absent, Hour: absent, Minute: absent, Second: absent}

// NoDate returns the Date that has no parts.
func NoDate() Date { return noDate }

// A DateOrder says whether 01/02/2024 is in January or in February.
type DateOrder uint8

// With AnyOrder such a date is Ambiguous.
const (
	AnyOrder DateOrder = iota
	DayFirst
	MonthFirst
)

// A Precision is the smallest part of a date that counts.
type Precision int

// Each precision is finer than those before it.
const (
	ToYear Precision = iota
	ToMonth
	ToDay
	ToHour
	ToMinute
	ToSecond
)

// parts returns the parts of d by their Precision.
func (d Date) parts() [ToSecond + 1]int {
	return [...]int{d.Year, d.Month, d.Day, d.Hour, d.Minute, d.Second}
}

// Has reports whether d was written with the part that a precision ends at.
func (d Date) Has(part Precision) bool { return d.parts()[part] != absent }

// Compare orders two dates as they are written, by their parts down to a precision.
// A part that either lacks is passed over, so May 2019 is neither before nor after 2019.
func (d Date) Compare(other Date, precision Precision) int {
	theirs := other.parts()
	for i, ours := range d.parts() {
		if Precision(i) <= precision && ours != absent && theirs[i] != absent && ours != theirs[i] {
			return ours - theirs[i]
		}
	}
	return 0
}

// Weekday returns the day of the week. The date must have a day.
func (d Date) Weekday() time.Weekday { return d.start(time.UTC).Weekday() }

// Seconds returns the seconds that d's calendar and clock show since the start
// of 1970, or since midnight if d has no year. Parts that it lacks are at their start.
func (d Date) Seconds() float64 {
	if d.Year == absent {
		d.Year = 1970
	}
	d.Month = max(d.Month, 1)
	d.Day = max(d.Day, 1)
	return float64(d.start(time.UTC).Unix()) + d.Fraction
}

// ForgetDay takes away the month and the day.
func (d *Date) ForgetDay() {
	d.Month = absent
	d.Day = absent
}

// SetClock replaces the time of day and the zone with those of another date.
func (d *Date) SetClock(clock Date) {
	d.Hour = clock.Hour
	d.Minute = clock.Minute
	d.Second = clock.Second
	d.Fraction = clock.Fraction
	d.Zone = clock.Zone
	d.Offset = clock.Offset
}

// start returns the first moment at which the clocks of a place show d, which must have a day.
func (d Date) start(place *time.Location) time.Time {
	const lastSecond = 59 // A leap second stays in its minute.
	second := min(max(d.Second, 0), lastSecond)
	return time.Date(d.Year, time.Month(d.Month), d.Day, max(d.Hour, 0), max(d.Minute, 0), second, 0, place)
}

// setTime sets all the parts to what the calendar and the clock of t show.
func (d *Date) setTime(t time.Time) {
	year, month, day := t.Date()
	d.Year = year
	d.Month = int(month)
	d.Day = day
	d.Hour, d.Minute, d.Second = t.Clock()
}

// status says whether the calendar and the clock have the parts that d has.
func (d *Date) status() Status {
	const shortestMonth = 28
	if d.Month == 0 || d.Month > 12 || d.Day == 0 || d.Hour > 23 || d.Minute > 59 || d.Second > 60 {
		return Invalid
	}
	// Day 0 of the next month is the last day of this one.
	if d.Day > shortestMonth && d.Day > time.Date(d.Year, time.Month(d.Month)+1, 0, 0, 0, 0, 0, time.UTC).Day() {
		return Invalid
	}
	return Valid
}
