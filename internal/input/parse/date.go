package parse

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A DateOrder says whether 01/02/2024 is in January or in February.
type DateOrder int

// With AnyOrder such a date is Ambiguous.
const (
	AnyOrder DateOrder = iota
	DayFirst
	MonthFirst
)

// A Date is a time as it was written, whatever its zone. Parts that it lacks are -1.
type Date struct {
	Year, Month, Day, Hour int
	// Implies is the only order that the text can be in: DayFirst for 31/01/2024. It
	// is AnyOrder if both are possible, or if the text has a form that needs no order.
	Implies DateOrder
}

// absent is the value of a part that a Date lacks.
const absent = -1

var noDate = Date{Year: absent, Month: absent, Day: absent, Hour: absent}

// Weekday returns the day of the week. The date must have a year, a month and a day.
func (d Date) Weekday() time.Weekday {
	return time.Date(d.Year, time.Month(d.Month), d.Day, 0, 0, 0, 0, time.UTC).Weekday()
}

// status says whether the calendar and the clock have the parts that d has.
func (d Date) status() Status {
	// Day 0 of the next month is the last day of this one.
	lastDay := time.Date(d.Year, time.Month(d.Month)+1, 0, 0, 0, 0, 0, time.UTC).Day()
	if d.Hour > 23 || d.Month == 0 || d.Month > 12 || d.Day == 0 || d.Day > lastDay {
		return Invalid
	}
	return Valid
}

// longestDate bounds the work of matching a field.
const longestDate = 80

// Time reads a date, a time of day or both, in the usual forms. An Ambiguous date
// still has its year and hour. ISO dates and bare numbers are quick; other forms
// go through regular expressions.
func Time(text []byte, order DateOrder) (Date, Status) {
	if date, ok := isoDate(text); ok {
		return date, date.status()
	}
	if v, ok := Float(text); ok && !bytes.ContainsAny(text, "eE") {
		return numericDate(v)
	}
	if len(text) > longestDate {
		return noDate, Invalid
	}

	date := noDate
	var day string
	day, date.Hour = cutClock(string(text))
	if day == "" && date.Hour != absent {
		return date, date.status()
	}
	status := date.readDay(day, order)
	if date.status() == Invalid {
		return date, Invalid
	}
	return date, status
}

// isoDate is the fast path for 2024-01-31, alone or before a 24-hour time of day.
func isoDate(text []byte) (date Date, ok bool) {
	if len(text) < len("2024-01-31") || text[4] != '-' || text[7] != '-' {
		return noDate, false
	}
	year, isYear := wholeNumber(text[0:4])
	month, isMonth := wholeNumber(text[5:7])
	day, isDay := wholeNumber(text[8:10])
	if !isYear || !isMonth || !isDay {
		return noDate, false
	}
	date = Date{Year: year, Month: month, Day: day, Hour: absent}
	if len(text) == len("2024-01-31") {
		return date, true
	}

	hasClock := len(text) >= len("2024-01-31T15:04") && (text[10] == 'T' || text[10] == ' ') && text[13] == ':'
	if !hasClock || bytes.ContainsAny(text, "aApP") { // The general path reads AM and PM.
		return noDate, false
	}
	date.Hour, ok = wholeNumber(text[11:13])
	return date, ok
}

// wholeNumber reads a few digits, with no sign.
func wholeNumber(digits []byte) (n int, ok bool) {
	for _, c := range digits {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = 10*n + int(c-'0')
	}
	return n, true
}

// numericDate tells by its size what kind of date a bare number is.
func numericDate(v float64) (Date, Status) {
	const (
		spreadsheetEpoch = 25569 // the number that a spreadsheet gives to 1970-01-01
		secondsPerDay    = 24 * 60 * 60
	)
	isWhole := v == math.Trunc(v)
	switch {
	case isWhole && v >= 1000 && v < 2400: // 2024
		return Date{Year: int(v), Month: absent, Day: absent, Hour: absent}, Valid
	case isWhole && v >= 1000_00_00 && v < 2400_00_00: // 20240131
		n := int(v)
		date := Date{Year: n / 10000, Month: n / 100 % 100, Day: n % 100, Hour: absent}
		return date, date.status()
	case v >= 10000 && v < 80000: // a spreadsheet's days, from 1927 to 2119
		return unixDate(math.Round((v - spreadsheetEpoch) * secondsPerDay)), Valid
	case v >= 1e8 && v < 1e10: // Unix seconds, from 1973 to 2286
		return unixDate(v), Valid
	case v >= 1e11 && v < 1e13: // Unix milliseconds, over the same years
		return unixDate(v / 1000), Valid
	default:
		return noDate, Invalid
	}
}

func unixDate(seconds float64) Date {
	t := time.Unix(int64(seconds), 0).UTC()
	return Date{Year: t.Year(), Month: int(t.Month()), Day: t.Day(), Hour: t.Hour()}
}

// clockPattern matches a time of day at the end of text.
var clockPattern = regexp.MustCompile(`(?i)(?:^|T|[\s,]+)` +
	`(\d{1,2}):\d\d(?::\d\d(?:[.,]\d+)?)?` + // 3:04, 15:04:05 or 15:04:05.123
	`\s*([ap]\.?m\.?)?` + // PM or p.m.
	`\s*(?:[a-z]{1,5})?` + // Z or UTC
	`\s*(?:[-+]\d\d(?::?\d\d)?)?` + // +01 or +01:00
	`(?:\s+(\d{4})|\s+[a-z]{3,5})?$`) // a year, as the date command writes it, or a zone after its offset

// The groups of clockPattern.
const (
	clockHour = iota + 1
	clockHalfOfDay
	clockYear
)

// cutClock takes the time of day out of text. It returns what is left, and the hour from 0 to 23 or absent.
func cutClock(text string) (day string, hour int) {
	match := clockPattern.FindStringSubmatch(text)
	if match == nil {
		return text, absent
	}
	hour, _ = strconv.Atoi(match[clockHour])
	halfOfDay := strings.ToLower(match[clockHalfOfDay])
	if halfOfDay != "" && hour <= 12 {
		hour %= 12
		if halfOfDay[0] == 'p' {
			hour += 12
		}
	}
	day = strings.TrimSuffix(text, match[0])
	if match[clockYear] != "" {
		day += " " + match[clockYear]
	}
	return day, hour
}
