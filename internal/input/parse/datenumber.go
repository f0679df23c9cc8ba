package parse

import (
	"math"
	"time"
)

// A NumberForm says what the bare numbers of a column of dates are.
type NumberForm uint8

const (
	// BySize takes a number for a year, YYYYMMDD, YYYYMMDDHHMMSS, a spreadsheet's
	// count of days or a count from 1970, whichever has numbers of its size.
	BySize NumberForm = iota
	// Stamps is BySize, but 10 digits are YYYYMMDDHH and 12 are YYYYMMDDHHMM.
	Stamps
	// HH is an hour of the day.
	HH
	// HHMM is a time of day that may have lost its leading zeros, so that 5 is 00:05.
	HHMM
	// HHMMSS is likewise, with seconds.
	HHMMSS
)

// The years of a date that is written as one number.
const (
	firstBareYear  = 1000
	firstStampYear = 1800
	lastBareYear   = 2399
)

func (d *Date) readNumber(v float64, form NumberForm) Status {
	isWhole := v == math.Trunc(v)
	within := func(least, limit float64) bool { return v >= least && v < limit }
	size := math.Abs(v)
	switch {
	case form >= HH && isWhole && within(0, 1e6):
		d.setClock(int(v), ToHour+Precision(form-HH))
		if d.Hour == 24 && d.Minute <= 0 && d.Second <= 0 { // Timetables end the day at 2400.
			d.Hour = 0
		}
	case isWhole && within(firstBareYear, lastBareYear+1):
		d.Year = int(v)
	case isWhole && within(firstBareYear*1e4, (lastBareYear+1)*1e4):
		d.setDay(int(v))
	case isWhole && form == Stamps && within(1e9, 1e10):
		return d.readStamp(int64(v), 1e2, ToHour)
	case isWhole && form == Stamps && within(1e11, 1e12):
		return d.readStamp(int64(v), 1e4, ToMinute)
	case isWhole && within(1e13, 1e14):
		return d.readStamp(int64(v), 1e6, ToSecond)
	case within(10000, 80000): // 1927 to 2119
		d.setSpreadsheetDays(v)
	case within(1e8, 1e10): // seconds, from 1973 to 2286
		d.setUnix(v)
	case size >= 1e10 && size < 1e13: // milliseconds, which ArcGIS and pandas write for earlier years too
		d.setUnix(v / 1e3)
	case within(1e14, 1e16): // microseconds
		d.setUnix(v / 1e6)
	case within(1e17, 1e19): // nanoseconds
		d.setUnix(v / 1e9)
	default:
		return Invalid
	}
	return Valid
}

// setDay sets the date from a number such as 20240131.
func (d *Date) setDay(n int) {
	d.Year = n / 10000
	d.Month = n / 100 % 100
	d.Day = n % 100
}

// readStamp reads a day that is followed by a time of day, which is the remainder of n by clockSize.
func (d *Date) readStamp(n, clockSize int64, last Precision) Status {
	d.setDay(int(n / clockSize))
	d.setClock(int(n%clockSize), last)
	if d.Year < firstStampYear || d.Year > lastBareYear {
		return Invalid
	}
	return Valid
}

func (d *Date) setSpreadsheetDays(days float64) {
	const (
		unixEpoch     = 25569 // the number that a spreadsheet gives to 1970-01-01
		secondsPerDay = 24 * 60 * 60
	)
	d.setTime(time.Unix(int64(math.Round((days-unixEpoch)*secondsPerDay)), 0).UTC())
}

func (d *Date) setUnix(seconds float64) {
	whole := math.Floor(seconds)
	d.setTime(time.Unix(int64(whole), 0).UTC())
	d.Fraction = seconds - whole
	d.Zone = ImpliedUTC
}
